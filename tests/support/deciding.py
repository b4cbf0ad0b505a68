"""Browser steps for finding the best plan and comparing plans."""

from playwright.sync_api import expect

from tests.support.director import SOLVE_MILLISECONDS, Director


def find_the_best_plan(director: Director) -> None:
    """Ends on the result. A district of a few schools is proven in seconds; a large one takes 40."""
    director.follow("Plans")
    director.press("Find the best plan")
    wait_for_the_result(director)


def wait_for_the_result(director: Director) -> None:
    heading = director.page.get_by_role("heading", name="The best plan", exact=True)
    expect(heading).to_be_visible(timeout=SOLVE_MILLISECONDS)


def recommendation(director: Director) -> str:
    return director.page.locator(".sentence").inner_text()


def figures(director: Director, measure: str) -> list[str]:
    """A row of the page's first table, such as "drivers" or "dollars_a_year"."""
    return director.page.locator(f"[data-measure={measure}]").first.locator("td").all_inner_texts()


def open_the_recommended_plan(director: Director) -> None:
    director.follow("Open the recommended plan")
    director.sees("Download plan")


def compare_with(director: Director, name: str) -> None:
    """From a plan's page. The other plan is the newest whose name holds this text."""
    director.follow("Compare with another")
    director.follow("Offer the other plans too")
    director.page.wait_for_url("**all=1")
    picker = director.page.get_by_label("Plan B", exact=True)
    picker.select_option(picker.locator("option", has_text=name).first.get_attribute("value"))
    director.press("Compare")
    expect(director.page.locator(".side .map")).to_have_count(2)
