import pytest

from solver.inner import fewest_buses
from tests.support.scenarios import oddly_named, three_schools, three_schools_plan
from transfer_planner.base.core.maps import Place, arc, draw_map
from transfer_planner.base.core.templatetags.wording import clock, minutes
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.presentation import Routes, bus_colour


def test_a_journey_lights_only_the_legs_that_it_rides():
    lines = Routes(three_schools(), three_schools_plan()).lines()
    assert [line["properties"]["picks"] for line in lines] == [["bus-0", "pair-0"], ["bus-0", "pair-1"]]


def test_no_name_enters_foliums_script():
    drawn = Routes(oddly_named(), three_schools_plan()).map()
    assert "Arcy" in drawn.names
    assert "Arcy" not in drawn.script


def test_lines_between_the_same_two_schools_do_not_hide_each_other():
    a, b = Place("A", 35, -94), Place("B", 35.1, -94)
    middles = {
        tuple(line["geometry"]["coordinates"][6]) for line in (arc(a, b), arc(b, a), arc(a, b, lane=1))
    }
    assert len(middles) == 3


def test_tiles_send_a_referrer_and_can_be_turned_off(settings):
    places = [Place("A", 35, -94)]
    assert '"referrerPolicy": "strict-origin"' in draw_map(places).script
    settings.MAP_TILE_URL = ""
    assert "tileLayer" not in draw_map(places).script


@pytest.mark.parametrize(("floor", "shown"), [(3.5, "3.5 miles on route"), (1, None), (None, None)])
def test_a_bound_is_shown_only_when_it_is_close(floor, shown):
    assert wording.bound(three_schools_plan() | {"bound": floor}, 108) == shown


@pytest.mark.parametrize(
    ("least", "used", "strategy", "said"),
    [
        (5, 6, "mixed", "No plan can use fewer than 5 buses."),
        (6, 6, "hub", "No plan of this kind can use fewer than 6 buses."),
        *((least, used, "mixed", "") for least, used in [(5, 11), (1, 1), (5, 4), (None, 6)]),
    ],
)
def test_the_fewest_buses_are_named_only_where_that_says_something(least, used, strategy, said):
    document = {"totals": {"buses": used}, "options": {"strategy": strategy}}
    assert fewest_buses(document | ({"least_buses": least} if least else {})) == said


@pytest.mark.parametrize("options", [{"rules": {"max_hubs": 1}}, {"hub_departure": "together"}])
def test_a_floor_under_narrower_options_does_not_speak_of_every_plan(options):
    assert "of this kind" in fewest_buses({"totals": {"buses": 6}, "options": options, "least_buses": 5})


def test_each_bus_has_its_own_colour():
    assert len({bus_colour(index) for index in range(200)}) == 200


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (clock(0), "12:00 AM"),
        (clock(12 * 3600 + 59), "12:00 PM"),
        (clock(15 * 3600 + 300), "3:05 PM"),
        (minutes(0), "0 min"),
        (minutes(0.02), "< 0.1 min"),
        (minutes(7.96), "8 min"),
    ],
)
def test_times_read_plainly(text, expected):
    assert text.replace("\N{NO-BREAK SPACE}", " ") == expected
