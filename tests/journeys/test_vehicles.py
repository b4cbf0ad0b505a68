from tests.journeys.test_editing import PASTE
from tests.support.scenarios import three_schools

SHEET = (
    "Bus #,Seats,Lift,Yard,AM free at,Where,Next run at,Where\n41,65,Y,Barn,,,,\n42,71,,,7:10,Ash,8:40,Beech"
)


def test_a_preview_keeps_the_location_that_is_being_typed(director):
    page = director.page
    director.upload(three_schools())
    director.follow("Buses and rules")
    director.follow("list your vehicles")
    director.follow("Import your fleet sheet")
    director.fill({"Or paste cells": "Bus #,Yard\n41,Barn\n42,Shed"})
    page.get_by_label("“Barn” is a new place").fill("35.31, -94.41")
    held = []
    page.route("**/import/vehicles/", lambda route: held.append(route), times=1)
    page.get_by_label("“Shed” is a new place").fill("35.32, ")
    page.wait_for_selector("#review[aria-busy=true]")
    page.wait_for_timeout(100)
    held[0].continue_()
    page.wait_for_selector("#review[aria-busy=false]")
    page.keyboard.type("-94.42")
    page.keyboard.press("Tab")
    director.sees("A place at 35.32, -94.42")


def test_a_fleet_is_imported_and_added_to(director):
    page = director.page
    director.upload(three_schools())
    director.follow("Buses and rules")
    director.follow("list your vehicles")
    director.follow("Import your fleet sheet")
    director.fill({"Or paste cells": SHEET})
    page.get_by_label("is a new place").fill("35.31, -94.41")
    page.keyboard.press("Tab")
    director.sees("A place at 35.31, -94.41")
    director.press("Import")
    director.sees("Imported 2 vehicles")

    page.get_by_label("New vehicle 1, bus number").evaluate(PASTE, "van\t2\t9\n50\t\t48\n")
    page.get_by_label("New vehicle 2, yard").fill("barn")
    page.get_by_label("42, runs pm").uncheck()
    director.check_accessibility()
    director.press("Save changes")
    director.sees("Saved 7 changes")

    director.follow("Yards and places")
    director.follow("Add or move on the map")
    director.press("Add a yard or parking lot")
    page.keyboard.press("Enter")
    page.get_by_label("New place 1, name").fill("Car park")
    page.get_by_label("New place 1, may be a hub").check()
    director.press("Save changes")
    director.sees("Saved 4 changes")

    document = director.download("Download scenario")
    _, bus, van, new = document["fleet"]["vehicles"]
    assert (bus["afternoon"], van["count"], new["to"]) == (False, 2, "barn")
    assert [(place["id"], place.get("hub")) for place in document["places"]] == [
        ("barn", None),
        ("car-park", True),
    ]
