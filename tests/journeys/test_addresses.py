from playwright.sync_api import expect

from tests.support.application import started
from tests.support.geocoder import SHEET, geocoder


def test_from_a_sheet_of_addresses_to_schools_on_the_map(visit, tmp_path):
    with (
        geocoder() as service,
        started(tmp_path, TRANSFER_PLANNER_GEOCODER=service.url) as application,
        visit(application) as director,
    ):
        page = director.page
        director.create_account()
        director.follow("Start from a spreadsheet")
        page.wait_for_load_state()
        director.fill({"Or paste cells": SHEET})
        director.press("Import")
        director.follow("Drop a pin: Gum")
        page.wait_for_load_state()
        page.locator(".map").click()
        director.sees("The pin is at")
        director.follow("Not now")

        director.press("Look up 3 addresses")
        director.sees("The last look-up placed 1 school.")
        director.check_accessibility()
        director.follow("Check on the map: Fir")
        director.sees("The pin is at 2 CLOSE ST")
        director.press("Confirm location")

        director.sees("Where is Gum?")
        page.wait_for_load_state()
        page.locator(".map").press("Enter")
        expect(page.get_by_label("Longitude")).to_have_value("-94.10000")
        page.get_by_label("Longitude").press("Enter")
        director.sees("No school is waiting")
        schools = director.download("Download scenario")["schools"]

    assert [(school["start"], school["latitude"]) for school in schools[:2]] == [
        ("08:00", 36.201),
        ("08:05", 36.202),
    ]
    assert 36.201 <= schools[2]["latitude"] <= 36.202
    assert "Exact St" not in application.log.read_text()
