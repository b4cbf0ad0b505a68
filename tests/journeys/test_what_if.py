import re

from playwright.sync_api import expect

from tests.support.director import SOLVE_MILLISECONDS


def wait_for_finding(page):
    expect(page.locator(".finding")).to_be_visible(timeout=SOLVE_MILLISECONDS)


def test_from_a_question_to_a_points_plan_and_on_to_another_question(director):
    page = director.page
    director.open_example("Fort Smith")
    director.follow("What if")
    page.get_by_text("More options").click()
    director.fill({"Seconds to search": 2})
    director.press("Compare numbers of buses")
    wait_for_finding(page)
    director.check_accessibility()

    miles = page.locator("tbody tr").last.locator("td.number").nth(1).inner_text()
    page.get_by_role("group", name="Chart: Miles driven").get_by_role("link").last.click()
    expect(page.locator("[data-total=miles]")).to_have_text(miles)
    director.sees("This is the choice")

    director.press("Rank the hubs")
    # A fifth of the way along, some hubs have been tried.
    expect(page.get_by_role("progressbar")).to_have_attribute(
        "value", re.compile(r"[2-9]\d"), timeout=SOLVE_MILLISECONDS
    )
    director.press("Stop")
    wait_for_finding(page)
    director.sees("This was stopped early")
    page.locator("tbody th a").first.click()
    director.sees("is the only place that may be a hub")

    director.follow("Plans")
    expect(page.get_by_role("table", name="Main plans")).to_have_count(0)
