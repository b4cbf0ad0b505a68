from playwright.sync_api import expect


def test_a_district_is_typed_in_and_solved(director):
    page = director.page
    director.follow("New scenario")
    director.fill({"Name": "Typed in"})
    director.press("Create scenario")

    director.follow("Add a school")
    director.fill({"Name": "Ash", "Latitude": 35.3, "Longitude": -94.4})
    director.fill({"Ready to board": "07:30", "Morning bell": "08:00"})
    director.press("Save and add another")
    director.fill({"Name": "Beech", "Latitude": 35.33, "Longitude": 94.4})
    page.get_by_text("Capacity by grade").click()
    director.press("Save")
    director.sees("check the latitude and longitude")
    director.check_accessibility()
    director.fill({"Longitude": -94.4})
    director.press("Save")
    page.get_by_label("Ash may be a hub").uncheck()
    director.press("Save hubs and first stops")

    director.follow("Transfers")
    page.get_by_label("Zoned to").select_option(label="Ash")
    page.get_by_label("Attending").select_option(label="Beech")
    director.fill({"Children": 30})
    director.press("Add")

    director.follow("Buses and rules")
    director.fill({"Seats on a bus": 20})
    director.press("Save")

    director.solve("Direct only")
    expect(page.locator("[data-total=buses]")).to_have_text("2")
