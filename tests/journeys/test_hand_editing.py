from playwright.sync_api import expect

from tests.support.scenarios import three_schools


def hit(control):
    control.focus()
    control.press("Enter")


def tab_through(keys, *entries):
    """Types each entry into the next control, and presses the button that follows."""
    for entry in entries:
        keys.type(entry)
        keys.press("Tab")
    keys.press("Enter")


def test_todays_routes_are_entered_and_edited_from_the_keyboard(director):
    page, keys = director.page, director.page.keyboard
    answer, lines = page.locator("#announcement"), page.locator(".map path.route")
    director.upload(three_schools())
    director.follow("Existing routes")
    hit(page.get_by_role("button", name="Add another bus"))
    keys.type("12")
    page.get_by_label("Schools, one to a line").last.fill("Ash Elem.\nbeech\nCherry")
    hit(page.get_by_role("button", name="Save existing routes"))
    director.sees("every rule is kept")
    director.follow("See the map and timetable")
    director.follow("Edit by hand")
    page.get_by_label("Lock bus 12").press("Space")

    hit(page.get_by_role("button", name="Move Cherry earlier"))
    expect(answer).to_contain_text("Beech to Cherry has 4 children, and the plan carries 0")
    expect(page.get_by_role("button", name="Move Cherry earlier")).to_be_focused()
    keys.press("Control+z")
    expect(answer).to_contain_text("No changes yet")

    page.get_by_text("Add a bus", exact=True).press("Enter")
    tab_through(keys, "", "Beech", "Cherry")
    expect(answer).to_contain_text("Bus 1 carries nobody")
    expect(lines).to_have_count(3)
    hit(page.get_by_role("link", name="Bus 12"))
    hit(page.get_by_role("link", name="Move Beech to Cherry"))
    expect(page.get_by_label("Move to")).to_be_focused()
    director.check_accessibility()
    tab_through(keys, "Bus 1", "4")
    expect(answer).to_contain_text("Put 4 children from Beech to Cherry on bus 1.")

    hit(page.get_by_role("button", name="Remove Cherry"))
    expect(lines).to_have_count(2)
    page.get_by_label("Leaves Ash at").fill("07:40")
    keys.press("Enter")
    expect(answer).to_contain_text("Bus 12 now leaves Ash at 7:40 AM.")
    expect(page.get_by_label("Lock bus 12")).to_be_checked()
    page.get_by_label("New stop").focus()
    tab_through(keys, "Beech", "")
    expect(answer).to_contain_text("Nothing was changed. Bus 12 already stops at Beech there.")

    page.reload()
    director.sees("Arrives 7:45 AM")
