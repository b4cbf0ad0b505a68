from playwright.sync_api import expect

from tests.support.scenarios import with_a_fleet


def test_a_fleets_plan_is_read_and_its_vehicles_exchanged(director):
    page, document = director.page, with_a_fleet()
    document["rules"] = {}
    document["fleet"]["cost_per_mile"] = 2
    document["schools"][2]["start"] = "08:45"
    director.upload(document)
    director.follow("Existing routes")
    for at, (vehicle, schools) in enumerate([("lift", "Ash\nBeech"), ("42", "Beech\nCherry")]):
        page.get_by_label("Schools, one to a line").nth(at).fill(schools)
        page.get_by_label("Vehicle").nth(at).select_option(vehicle)
    director.press("Save existing routes")
    director.follow("See the map and timetable")
    director.sees("Bus 42 brings 4 children to Cherry")
    expect(page.locator(".map path.route")).to_have_count(6)
    expect(page.locator(".timeline .empty-leg")).to_have_count(4)
    expect(page.locator(".timeline .limit")).to_have_count(2)
    director.check_accessibility()
    director.follow("Limit how early children arrive")
    expect(page.locator("#id_max_early_minutes")).to_be_visible()

    page.go_back()
    director.follow("Edit by hand")
    page.get_by_label("Lock bus 42").check()
    page.get_by_label("Vehicle", exact=True).select_option("42")
    director.press("Use this vehicle")
    expect(page.locator("#answer")).to_contain_text("The route of bus 42 now has vehicle lift.")
    expect(page.locator("#answer")).to_contain_text("wheelchair")
    expect(page.get_by_label("Lock bus lift")).to_be_checked()
    director.check_accessibility()
