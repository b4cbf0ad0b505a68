"""The whole path, as a director who has only a spreadsheet takes it."""

from playwright.sync_api import expect

from tests.support import deciding
from tests.support.importing import import_messy_workbook

TODAY = ["Ash\nBirch Elem.\nCedar Hills\nDogwood", "cedar hills\nASH", "Dogwood\nAsh"]
GROUP = "Dogwood Elementary to Ash Elementary"


def enter_todays_routes(director):
    director.follow("Existing routes")
    for at, schools in enumerate(TODAY):
        director.page.get_by_label("Schools, one to a line").nth(at).fill(schools)
    director.press("Save existing routes")
    expect(director.page.locator("[data-total=buses]")).to_have_text("3")


def give_the_group_its_own_bus(director, its_bus, new_bus):
    page = director.page
    page.get_by_text("Add a bus", exact=True).click()
    page.get_by_label("First stop").select_option(label="Dogwood Elementary")
    page.get_by_label("Second stop").select_option(label="Ash Elementary")
    director.press("Add the bus")
    director.sees(f"Bus {new_bus} carries nobody.")
    page.get_by_role("link", name=f"Bus {its_bus}").click()
    director.follow(f"Move {GROUP}")
    page.get_by_label("Move to").select_option(label=f"Bus {new_bus}")
    director.press("Move them")
    director.sees(f"Put 3 children from {GROUP} on bus {new_bus}.")
    page.get_by_role("link", name=f"Bus {new_bus}").click()
    director.sees(f"Stops of bus {new_bus}")


def leave_dogwood_at(director, time):
    director.fill({"Leaves Dogwood Elementary at": time})
    director.press("Set the time at Dogwood Elementary")
    director.sees(f"now leaves Dogwood Elementary at {time.lstrip('0')}")


def test_from_a_messy_workbook_to_a_compared_edited_locked_and_solved_plan(director):
    page = director.page
    import_messy_workbook(director)
    enter_todays_routes(director)

    deciding.find_the_best_plan(director)
    today, cheapest, *_ = map(int, deciding.figures(director, "drivers"))
    assert cheapest < today == 3
    assert "the existing routes" in deciding.recommendation(director).lower()
    deciding.open_the_recommended_plan(director)
    found = director.download("Download plan")
    group = next(journey for journey in found["journeys"] if journey["from"].startswith("dogwood"))
    new_bus = str(len(found["buses"]) + 1)

    director.follow("Edit by hand")
    give_the_group_its_own_bus(director, group["legs"][0]["bus"], new_bus)
    leave_dogwood_at(director, "07:37")
    leave_dogwood_at(director, "07:05")
    expect(page.get_by_label(f"Lock bus {new_bus}")).to_be_disabled()
    director.check_accessibility()
    director.press("Undo")
    page.get_by_label(f"Lock bus {new_bus}").check()
    director.fill({"Seconds to search": 2})
    director.press("Plan the rest")
    director.wait_for_result()

    director.sees("Checked: all 30 children ride")
    solved = director.download("Download plan")
    kept = next(bus for bus in solved["buses"] if bus["id"] == new_bus)
    assert [stop["school"] for stop in kept["stops"]] == [group["from"], group["to"]]
    assert kept["stops"][0]["depart"] == "07:37:00"
    assert group | {"legs": [{"bus": new_bus, "board": 0, "alight": 1}]} in solved["journeys"]

    deciding.compare_with(director, "Existing routes")
    assert deciding.figures(director, "drivers")[:2] == [str(len(solved["buses"])), "3"]
    director.follow("Plans")
    expect(page.get_by_role("link", name="Edited by hand from")).to_have_count(1)
