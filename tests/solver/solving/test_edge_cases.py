"""Small districts of the kinds that routing tools get wrong."""

import pytest

import solver
from solver.model.options import STRATEGIES
from tests.solver.districts import district, line


def solve(scenario, strategy, objective="miles", **options):
    options |= {"strategy": strategy, "objective": objective}
    plan = solver.solve(scenario, options, time_limit=60, iterations=2_000)
    assert "reasons" in plan or solver.verify(scenario, plan).faults == ()
    return plan


def routes(plan):
    return ["".join(stop["school"][0].upper() for stop in bus["stops"]) for bus in plan["buses"]]


def fixes(plan):
    return [reason["fix"] and reason["fix"]["rules"] | reason["fix"]["fleet"] for reason in plan["reasons"]]


@pytest.mark.parametrize("strategy", ["circuit", "mixed", "multi_stop", "hybrid"])
def test_children_get_off_before_others_get_on(strategy):
    plan = solve(district(line(0, 2, 4), {"AB": 10, "BC": 10}, buses=1, seats=10), strategy)
    assert (routes(plan), plan["totals"]["max_load"]) == (["ABC"], 10)


def test_a_mixed_bus_may_come_back_where_a_circuit_may_not():
    scenario = district(line(0, 2), {"AB": 3, "BA": 3}, buses=1)
    assert solve(scenario, "mixed")["totals"]["miles"] == 4
    circuit = solve(scenario, "circuit")
    assert (circuit["status"], fixes(circuit)) == ("infeasible", [{"buses": 2}])


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_schools_on_one_campus_are_no_distance_apart(strategy):
    plan = solve(district(line(0, 0, 3), {"AB": 2, "BC": 2}), strategy)
    assert (plan["totals"]["miles"], plan["status"]) == (3, "optimal")


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_afternoon_drives_the_other_way(strategy):
    scenario = district([[0, 2], [6, 0]], {"AB": 4})
    assert solve(scenario, strategy)["totals"]["miles"] == 2
    afternoon = solve(scenario, strategy, period="afternoon")
    assert (routes(afternoon), afternoon["totals"]["miles"]) == (["BA"], 6)
    assert afternoon["buses"][0]["stops"][0]["depart"] == "15:00:00"


@pytest.mark.parametrize("strategy", ["hub", "hybrid", "multi_stop", "circuit", "mixed"])
def test_a_detour_may_be_the_only_way_in_time(strategy):
    scenario = district(line(0, 3, 5), {"AC": 4}, [[0, 9, 50], [9, 0, 9], [50, 9, 0]], max_late_minutes=0)
    assert routes(solve(scenario, strategy)) == ["ABC"]


@pytest.mark.parametrize("strategy", ["circuit", "mixed", "multi_stop"])
def test_a_chain_of_detours_may_be_the_shortest_way(strategy):
    miles = [[1 if b == a + 1 else 9 for b in range(5)] for a in range(5)]
    assert routes(solve(district(miles, {"AE": 1}), strategy)) == ["ABCDE"]


def test_a_group_larger_than_a_bus_is_split_or_fetched_twice():
    scenario = district(line(0, 4), {"AB": 70}, buses=1, seats=50)
    assert routes(solve(scenario, "mixed")) == ["ABAB"]
    direct = solve(scenario, "direct")
    assert (direct["status"], fixes(direct)) == ("infeasible", [{"buses": 2}, {"seats": 70}])


@pytest.mark.parametrize("strategy", ["direct", "hybrid", "circuit", "mixed"])
def test_a_split_group_loads_its_buses_evenly(strategy):
    plan = solve(district(line(0, 4), {"AB": 70}, seats=50), strategy)
    assert [journey["students"] for journey in plan["journeys"]] == [35, 35]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_school_that_no_road_reaches_is_named(strategy):
    plan = solve(district([[0, 1, None], [1, 0, None], [1, 1, 0]], {"AB": 1, "AC": 2}, buses=3), strategy)
    assert (plan["status"], plan["buses"], fixes(plan)) == ("infeasible", [], [None])
    assert "Alder to Cedar" in plan["reasons"][0]["message"]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_trip_too_long_for_the_bell_gets_the_least_lateness(strategy):
    plan = solve(district(line(0, 10.5), {"AB": 3}, buses=5, max_late_minutes=0), strategy)
    assert plan["reasons"] == [
        {
            "message": "Alder to Birch (3 children) cannot arrive before 8:01:30 AM, and is due at 8:00 AM."
            " More buses will not help. Allow 2 minutes late.",
            "fix": {"rules": {"max_late_minutes": 2}, "fleet": {}},
        }
    ]


def test_where_no_one_limit_helps_one_reason_loosens_several():
    plan = solve(district(line(0, 12), {"AB": 3}, buses=4, max_late_minutes=0, max_ride_minutes=20), "mixed")
    assert fixes(plan) == [{"max_late_minutes": 6, "max_ride_minutes": 36}]


def test_each_limit_that_would_help_alone_is_a_reason():
    plan = solve(district(line(0, 8), {"AB": 3, "BA": 3}, buses=1, max_late_minutes=0), "mixed")
    assert (plan["status"], fixes(plan)) == ("infeasible", [{"max_late_minutes": 18}, {"buses": 2}])


def test_demand_across_separate_zones_is_explained():
    scenario = district(line(0, 1), {"AB": 1}, separate_zones=True)
    scenario["schools"][0]["zone"] = "east"
    assert fixes(solve(scenario, "mixed")) == [{"separate_zones": False}]


def test_loading_and_margin_take_time_from_both_ends():
    scenario = district(line(0, 8), {"AB": 3}, max_late_minutes=0, loading_minutes=4, margin_minutes=3)
    assert fixes(solve(scenario, "mixed")) == [{"max_late_minutes": 1}]


@pytest.mark.parametrize("strategy", ["circuit", "mixed"])
def test_a_stop_takes_its_time_once(strategy):
    scenario = district(
        line(0, 3, 6), {"AB": 1, "AC": 1, "BC": 1}, buses=1, max_late_minutes=0, stop_minutes=12
    )
    assert solve(scenario, strategy)["buses"][0]["stops"][-1]["arrive"] == "08:00:00"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_demand_needs_no_bus(strategy):
    plan = solve(district(line(0, 1), {"AB": 0}, buses=0), strategy)
    assert (plan["status"], plan["buses"], plan["totals"]["miles"], plan["bound"]) == ("optimal", [], 0, 0)


def test_each_travel_entry_is_rounded_once():
    miles, minutes = ([[value] * 3] * 3 for value in (1.004, 15.008))
    plan = solve(district(miles, {"AB": 1, "BC": 1}, minutes, buses=1, max_late_minutes=0), "circuit")
    assert (plan["totals"]["miles"], plan["buses"][0]["stops"][-1]["arrive"]) == (2, "08:00:00")


@pytest.mark.parametrize("strategy", ["hybrid", "circuit", "mixed"])
def test_a_tie_in_miles_goes_to_fewer_buses(strategy):
    assert routes(solve(district(line(0, 2, 4), {"AB": 1, "BC": 1}), strategy)) == ["ABC"]


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_largest_allowed_numbers_do_not_overflow(strategy):
    prices = {"cost_per_bus": 99_999.99, "cost_per_mile": 999.999}
    scenario = district(
        line(0, 1000), {"AB": 10_000}, [[0, 900], [900, 0]], seats=10**6, buses=10**6, **prices
    )
    assert solve(scenario, strategy, "cost")["totals"]["cost"] == 1_099_998.99


def test_a_trip_past_midnight_is_impossible():
    plan = solve(district(line(0, 1), {"AB": 1}, [[0, 1440], [1440, 0]]), "mixed")
    assert plan["status"] == "infeasible" and "midnight" in plan["reasons"][0]["message"]


def test_a_circuit_drives_in_from_where_it_may_start():
    scenario = district(line(0, 1, 2), {"BC": 1})
    scenario["schools"][1]["circuit_start"] = False
    [bus] = solve(scenario, "circuit")["buses"]
    assert [(stop["school"], stop["depart"]) for stop in bus["stops"][:2]] == [
        ("alder", "07:27:00"),
        ("birch", "07:30:00"),
    ]


def test_a_bus_leaves_later_rather_than_wait_with_children_aboard():
    scenario = district(line(0, 1, 2), {"AC": 5, "BC": 5}, buses=1)
    scenario["schools"][1]["ready"] = "07:50"
    plan = solve(scenario, "circuit")
    assert [stop["depart"] for stop in plan["buses"][0]["stops"]] == ["07:47:00", "07:50:00", "07:53:00"]


def test_names_and_ids_mean_nothing_to_the_solver():
    scenario = district(line(0, 2), {"AB": 1})
    odd = "</script>{{ 7*7 }} =1+1 Ñ"
    scenario["schools"][0] |= {"id": odd, "name": odd}
    scenario["demand"][0]["from"] = odd
    assert solve(scenario, "circuit")["journeys"][0]["from"] == odd
