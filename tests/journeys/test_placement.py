from playwright.sync_api import expect

from tests.support.director import SOLVE_MILLISECONDS


def test_from_overflow_to_accepted_placements_and_one_more_child(director):
    page = director.page
    director.open_example("Fort Smith, with overflow")
    director.follow("Placement")
    director.sees("children to place")

    director.follow("Placement rules")
    page.get_by_label("Zoned school").select_option(label="Beard")
    director.fill({"Their grades": "K, 3"})
    director.press("Keep them together")
    director.sees("Family 1: Beard, grades K, 3")
    director.check_accessibility()

    director.follow("Overflow and seats")
    page.get_by_text("More options").click()
    director.fill({"Seconds to search": 3})
    director.press("Suggest placements")
    routes = page.get_by_role("region", name="Along the routes", exact=True)
    expect(routes).to_contain_text("Family 1", timeout=SOLVE_MILLISECONDS)
    page.set_viewport_size({"width": 360, "height": 640})
    last = routes.get_by_role("list", name="Suggestions").get_by_role("listitem").last
    last.get_by_role("button", name="Reject").click()
    expect(last.get_by_text("Rejected")).to_be_in_viewport(ratio=1)
    expect(last.get_by_role("button", name="Undo")).to_be_in_viewport(ratio=1)
    routes.get_by_role("button", name="Accept all undecided").click()
    director.sees("Accepted, and added to the transfers")
    expect(last).to_contain_text("Rejected")
    director.check_accessibility()
    director.follow("Overflow and seats")
    director.press("Undo")
    director.sees("The rejection is undone")

    director.follow("One new child")
    page.get_by_label("Zoned school").select_option(label="Beard")
    page.get_by_label("Grade", exact=True).select_option("K")
    director.press("Rank the schools")
    director.check_accessibility()
    director.press("Place the child")
    director.sees("Placed the child")
