from playwright.sync_api import expect

from tests.support.director import SOLVE_MILLISECONDS


def test_from_the_example_to_a_decision(director):
    page = director.page
    director.follow("Special needs")
    director.press("Open the example")
    director.fill({"Seconds to search": 4})
    director.press("Find shorter rides")
    expect(page.get_by_role("heading", name="Suggested moves")).to_be_visible(timeout=SOLVE_MILLISECONDS)
    expect(page.locator(".rides tbody tr")).to_have_count(118)
    expect(page.locator(".rides tbody tr").first).to_contain_text("longer")
    assert page.evaluate("""async () => {
        const { SchoolMap } = await import("/static/core/map.js");
        const views = [...document.querySelectorAll(".map")].map(SchoolMap.of);
        return views.map(({ map }) => views.every((v) => map.getBounds().contains(v.lines.getBounds())));
    }""") == [True, True]
    director.check_accessibility()

    page.get_by_role("button", name="Reject").first.click()
    director.sees("Search again with these decisions")
    page.get_by_role("group", name="Chart: Average ride").get_by_role("link").first.click()
    expect(page.get_by_role("heading", name="With the existing classes")).to_be_visible()
