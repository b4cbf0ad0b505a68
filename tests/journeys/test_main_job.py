import pytest
from django.template.defaultfilters import floatformat
from playwright.sync_api import expect

import solver
from tests.support.scenarios import ODD_NAMES, oddly_named, three_schools


def lit_legs(page):
    return page.locator(".map path.route:not(.unlit)")


def assert_page_shows_a_checked_plan(director, scenario):
    page, plan = director.page, director.download("Download plan")
    assert not solver.verify(scenario, plan).faults
    expect(page.locator("[data-total=miles]")).to_have_text(floatformat(plan["totals"]["miles"], "1g"))
    expect(page.locator(".bus table")).to_have_count(len(plan["buses"]))
    expect(lit_legs(page)).to_have_count(sum(len(bus["stops"]) - 1 for bus in plan["buses"]))
    colours = lit_legs(page).evaluate_all("legs => legs.map(leg => leg.getAttribute('stroke'))")
    assert len(set(colours)) == len(plan["buses"])
    expect(page.locator(".map .arrow").first).to_be_visible()
    expect(page.locator(".map path.hub")).to_have_count(len(plan["hubs"]))
    return plan


@pytest.mark.parametrize("stack", ["sqlite", "postgres"])
def test_fort_smith_from_sign_in_to_routes_on_the_map(director, stack):
    page = director.page
    director.open_example("Fort Smith, the 2009 study")
    scenario = director.download("Download scenario")

    director.solve("Hub and direct", "Fewest miles", seconds=30)
    hybrid = assert_page_shows_a_checked_plan(director, scenario)
    director.sees("Proven best")
    assert len(hybrid["hubs"]) == 1

    director.solve("Circuits", "Fewest miles", seconds=3)
    circuit = assert_page_shows_a_checked_plan(director, scenario)
    director.sees("Nobody changes bus")
    assert circuit["totals"]["miles"] < hybrid["totals"]["miles"]

    director.follow("Plans")
    expect(page.locator(".plans tbody tr")).to_have_count(2)
    data = director.application.log.with_name("data")
    assert bool(list(data.glob("*.sqlite3"))) == (stack == "sqlite")


@pytest.mark.parametrize("stack", ["sqlite", "postgres"])
def test_stop_keeps_the_best_plan_so_far(director):
    director.open_example("Fort Smith")
    director.start_solving(seconds=600)
    director.wait_for_a_first_plan()
    expect(lit_legs(director.page).first).to_be_attached()
    director.check_accessibility()

    director.press("Stop")
    director.wait_for_result()

    director.sees("The search was stopped early")
    director.sees("all 185 children ride")


def test_one_bus_or_one_journey_can_be_picked_out(director):
    page = director.page
    director.open_example("Springdale")
    director.solve()
    scenario = director.download("Download scenario")
    plan = assert_page_shows_a_checked_plan(director, scenario)
    director.check_accessibility()

    bus = plan["buses"][1]
    director.press(f"Bus {bus['id']}")
    expect(lit_legs(page)).to_have_count(len(bus["stops"]) - 1)

    names = {school["id"]: school["name"] for school in scenario["schools"]}
    journey = max(plan["journeys"], key=lambda journey: len(journey["legs"]))
    page.get_by_label("Follow a journey").select_option(
        label=f"{names[journey['from']]} to {names[journey['to']]}"
    )
    expect(lit_legs(page)).to_have_count(sum(leg["alight"] - leg["board"] for leg in journey["legs"]))
    expect(page.locator("#pick-caption")).to_contain_text(f"{journey['students']} child")


def test_names_stay_text_and_the_morning_plays(director):
    page = director.page
    director.upload(oddly_named())
    director.solve("Circuits", seconds=30)  # it ends once the one bus is proven best

    expect(page.locator(".school-name")).to_have_text(ODD_NAMES)
    expect(page.locator(".bus tbody th")).to_have_text(ODD_NAMES)
    director.press("Bus 1")
    expect(page.locator("#pick-caption")).to_contain_text(ODD_NAMES[1])

    director.press("Play the morning")
    slider, bus = page.get_by_role("slider", name="Time"), page.locator(".token .running")
    places = []
    for keys, time in (["Home", "ArrowRight", "ArrowRight"], "7:31"), (["ArrowRight"], "7:32"):
        for key in keys:
            slider.press(key)
        expect(slider).to_have_attribute("aria-valuetext", f"{time}\N{NO-BREAK SPACE}AM")
        places.append(bus.bounding_box())
    assert places[0] != places[1]
    expect(bus.locator("span")).to_have_text(["1", "3"])
    expect(page.locator(".token .waiting")).to_have_text("4")
    director.sees("7 children: 0 not yet left, 4 waiting, 3 aboard, 0 arrived.")
    director.sees(f"4 from {ODD_NAMES[1]} to {ODD_NAMES[2]}, for bus 1 at 7:35")
    director.check_accessibility()
    expect(page.locator("b")).to_have_count(0)


def test_with_no_plan_a_button_applies_the_fix(director):
    director.upload(three_schools(fleet={"buses": 1}))
    director.solve("Direct only", "Fewest miles")
    director.sees("No plan of this kind can keep every rule")
    director.check_accessibility()

    director.press("Search again with at most 2 buses")

    expect(director.page.locator("[data-total=buses]")).to_have_text("2", timeout=60_000)
