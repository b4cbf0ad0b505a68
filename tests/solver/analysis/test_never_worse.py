"""Advice agrees with every plan that is known, however little search it had."""

from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.analysis import answering, point_scenario
from solver.analysis.findings import finding
from solver.analysis.pool import Pool, best_known
from solver.analysis.questions import Study
from solver.formats.settings import read_options
from solver.inner import plan_from_routes, pose, read_scenario
from solver.methods.incumbent import Incumbent
from tests.solver.districts import district, fleet_town, line, random_districts, town
from tests.support.scenarios import school


def hasty(scenario, kind, options=None, **more):
    return solver.analyse(scenario, kind, options, time_limit=600, iterations=5, **more)


def first_term(plan):
    """Lower is better, and no plan is worst."""
    return Study({"schools": [], "demand": []}, "strategies", read_options(plan["options"])).standing(plan)[
        :2
    ]


def by_value(analysis):
    return {point["value"]: first_term(point["plan"]) for point in analysis["points"]}


def assert_every_plan_counts_wherever_it_fits(scenario, analysis, known=()):
    """By the evaluator alone: a plan fits a point if it passes there just as it is."""
    plans = [
        plan for plan in (*known, *(point["plan"] for point in analysis["points"])) if "reasons" not in plan
    ]
    for point in analysis["points"]:
        there, options = point_scenario(scenario, analysis["kind"], point["value"]), point["plan"]["options"]
        for plan in plans:
            verdict = solver.verify(there, plan | {"options": options, "totals": None})
            if not verdict.faults:
                assert first_term(point["plan"]) <= first_term({"options": options, "totals": verdict.totals})
        assert "reasons" in point["plan"] or not solver.verify(there, point["plan"]).faults


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    random_districts(st.integers(7, 8), st.integers(8, 14), st.none()),
    st.sampled_from(["buses", "hubs", "ready", "changes"]),
)
def test_on_any_district_a_plan_counts_for_every_point_that_it_fits(case, kind):
    scenario, options = case
    known = [solver.solve(scenario, options, iterations=300, time_limit=600)]
    assert_every_plan_counts_wherever_it_fits(scenario, hasty(scenario, kind, options, known=known), known)


@pytest.mark.parametrize("seed", range(4))
def test_more_of_anything_never_looks_worse(seed):
    scenario = fleet_town(10, 18, seed)
    options = {"objective": "on_time" if seed % 2 else "cost"}
    analyses = {kind: hasty(scenario, kind, options) for kind in ("buses", "extra", "worth", "changes")}
    for analysis in analyses.values():
        assert_every_plan_counts_wherever_it_fits(scenario, analysis)
    buses, extra, worth, changes = map(by_value, analyses.values())
    assert all(more <= fewer for fewer, more in pairwise(buses.values())) and max(buses) <= 9
    assert max(extra.values()) == extra[""] and min(worth.values()) == worth[""]
    assert changes[""] <= changes["K"] <= changes["everyone"]


def test_a_known_plan_sets_the_number_of_buses_and_the_price_of_any_hub():
    scenario = town(16, 50)
    good = solver.solve(scenario, iterations=3_000, time_limit=600)
    fleet = good["totals"]["buses"]
    assert hasty(scenario, "strategies")["points"][-1]["plan"]["totals"]["buses"] > fleet
    assert hasty(scenario, "buses", known=[good])["finding"].startswith(f"With {fleet} buses, nobody is late")
    no_hub = solver.solve(scenario, {"rules": {"max_hubs": 0}}, iterations=3_000, time_limit=600)
    assert max(by_value(hasty(scenario, "hubs", known=[no_hub])).values()) <= first_term(no_hub)


def test_a_point_with_too_little_time_gives_no_price(monkeypatch):
    """The machine is so busy that the clock runs out before any search is done."""
    monkeypatch.setattr(answering, "_MOMENT_SECONDS", 0)
    monkeypatch.setattr(answering, "fair_work", lambda problem: 1e6)
    scenario = town(16, 50)
    analysis = solver.analyse(scenario, "hubs", time_limit=0.01)
    assert not analysis["complete"] and analysis["finding"].startswith(
        "There was too little time to tell for 16"
    )
    assert {point["plan"]["reasons"][0]["message"] for point in analysis["points"]} == {
        answering.TOO_LITTLE_TIME
    }
    good = solver.solve(scenario, iterations=500, time_limit=600)
    mixed = solver.analyse(scenario, "strategies", time_limit=0.01, known=[good])["points"][-1]
    assert (mixed["settled"], mixed["plan"]["totals"]) == (False, good["totals"])


def test_an_unfinished_sweep_names_the_fewest_buses_that_are_known_to_do(monkeypatch):
    monkeypatch.setattr("solver.analysis.finding", lambda study, answers, _: finding(study, answers, 1))
    scenario = district(line(0, 1, 3, 4), {"AB": 3, "CD": 2}, seats=10, cost_per_bus=100)
    analysis = hasty(scenario, "buses", known=[solver.solve(scenario, iterations=50, time_limit=600)])
    one, two = (point["plan"]["totals"] for point in analysis["points"][:2])
    assert two["miles"] < one["miles"]
    assert "The best plan so far, for “1 bus”, takes 1 bus" in analysis["finding"]


def test_a_plan_for_an_earlier_scenario_counts_only_while_it_carries_everyone():
    scenario = district(line(0, 2, 4), {"AB": 3, "AC": 2}, seats=10, cost_per_bus=100)
    known = [solver.solve(scenario, iterations=50, time_limit=600)]
    scenario["demand"][0]["students"] = 1
    assert best_known(scenario, None, known)["totals"]["students"] == 3
    scenario["demand"][0]["students"] = 4
    assert best_known(scenario, None, known) is None
    del scenario["schools"][1], scenario["demand"][0], scenario["travel"]
    assert best_known(scenario, None, known)["totals"]["students"] == 2


def test_a_known_plan_that_cannot_be_read_is_named():
    with pytest.raises(solver.InputError, match=r"known\[0\]"):
        hasty(town(4, 3), "buses", known=[{"options": {}, "buses": 3}])


def test_a_plan_that_is_dear_with_one_extra_vehicle_still_counts_with_another():
    def with_extra(cost):
        road = 0, 1, 16, 17
        miles = [[abs(a - b) for b in road] for a in road]
        vehicles = [{"id": "41", "cost_per_bus": 100}, {"id": "extra", "cost_per_bus": cost}]
        return {
            "schools": [school(name, 35.3 + at / 50) for at, name in enumerate("abcd")],
            "demand": [{"from": "a", "to": "b", "students": 3}, {"from": "c", "to": "d", "students": 3}],
            "travel": {"miles": miles, "minutes": [[each / 10 for each in row] for row in miles]},
            "fleet": {"cost_per_mile": 10, "vehicles": vehicles},
        }

    known = [
        plan_from_routes(with_extra(200), [{"schools": list(route)} for route in routes])
        for routes in (["abcd"], ["ab", "cd"])
    ]
    dear, cheap = (Incumbent(pose(read_scenario(with_extra(cost)), read_options({}))) for cost in (200, 10))
    pool = Pool(dear.problem, known)
    for incumbent in dear, cheap:
        pool.offer_to(incumbent)
    assert [len(each.best.plan.buses) for each in (dear, cheap)] == [1, 2]
