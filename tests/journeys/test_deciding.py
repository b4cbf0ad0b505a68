from playwright.sync_api import expect

from tests.support import deciding
from tests.support.scenarios import three_schools


def test_from_one_button_past_a_fix_to_two_plans_on_maps(director):
    director.upload(three_schools(fleet={"buses": 0, "cost_per_bus": 100}))
    deciding.find_the_best_plan(director)
    director.press("Search again with at most 1 bus")
    expect(director.page.locator(".sentence")).to_contain_text("1 driver and $18,000 a year", timeout=60_000)
    assert deciding.figures(director, "drivers")[1:] == ["1", "1"]
    director.check_accessibility()

    deciding.open_the_recommended_plan(director)
    expect(director.page.locator(".timeline .lane")).to_have_count(1)
    deciding.compare_with(director, "From a search")

    assert deciding.figures(director, "drivers") == ["1", "1", "Same"]
    expect(director.page.locator(".side .line-tag")).to_have_text(["1", "1"])
