"""Random districts with vehicles and the children's rules. Set EXAMPLES for a longer hunt."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from solver.formats.documents import read_scenario
from solver.formats.settings import read_options
from solver.judging.bounds import find_obstacles
from solver.judging.evaluate import find_faults
from solver.judging.timetable import timetable
from solver.methods.budget import new_budget
from solver.methods.search.district import describe
from solver.methods.search.lane import Lane
from solver.model.objective import rank
from solver.model.options import STRATEGIES
from solver.model.problem import pose
from solver.model.totals import add_up
from solver.solving.run import Solving
from tests.solver import brute_force
from tests.solver.fleets import random_fleets
from tests.solver.solving.test_properties import FIRST_TERMS, examples, solve

CENT = 0.011


def first_term(plan):
    totals, objective = plan["totals"], plan["options"]["objective"]
    name = (FIRST_TERMS | {"on_time": "late_students"})[objective]
    return totals.get("full_cost", totals["cost"]) if name == "cost" else totals[name]


def posed(scenario, options):
    return pose(read_scenario(scenario), read_options(options))


@pytest.mark.parametrize("strategy", STRATEGIES)
@examples(6)
@given(random_fleets(st.just(3), st.integers(2, 3), st.just(2)))
def test_tiny_fleets_match_brute_force(strategy, drawn):
    scenario, options = drawn[0], drawn[1] | {"strategy": strategy}
    problem, best = posed(scenario, options), brute_force.best_value(scenario, options)

    plan = Solving(problem, None, new_budget(60, 0, 1, 1_000, None), explains=False).run()

    if "reasons" in plan:
        assert best is None
        assert (
            plan["status"] == "infeasible"
            or strategy in ("mixed", "multi_stop")
            or problem.rules.keep_parking
        )
        return
    assert solver.verify(scenario, plan).faults == ()
    if max((len(bus["stops"]) for bus in plan["buses"]), default=0) <= brute_force.LONGEST_ROUTE:
        assert first_term(plan) == pytest.approx(best, abs=CENT)
        assert (
            plan["status"] == "optimal" or strategy in ("mixed", "multi_stop") or problem.rules.keep_parking
        )
    assert best is None or max(plan["bound"] or 0, first_term(plan)) <= best + CENT


@pytest.mark.parametrize("strategy", STRATEGIES)
@examples(2)
@given(random_fleets(st.just(4), st.integers(2, 3), st.none()))
def test_every_fix_works_and_a_locked_bus_keeps_its_vehicle(strategy, drawn):
    scenario, options = drawn[0], drawn[1] | {"strategy": strategy}
    plan = solve(scenario, options, iterations=300)
    for fix in filter(None, (reason["fix"] for reason in plan.get("reasons", ()))):
        plan = solve(scenario, options | fix, iterations=1_000)
        assert "reasons" not in plan

    for bus in plan["buses"][:1]:
        again = solver.solve(
            scenario,
            plan["options"],
            start=plan,
            locked=[bus["id"]],
            time_limit=60,
            iterations=200,
            threads=1,
        )
        assert bus in again["buses"] and solver.verify(scenario, again).faults == ()
        assert first_term(again) <= first_term(plan) + CENT


@pytest.mark.parametrize("strategy", STRATEGIES)
@examples(15)
@given(random_fleets(st.integers(4, 6), st.integers(2, 6), st.none()))
def test_the_kernel_and_the_evaluator_agree_on_cost(strategy, drawn):
    scenario, options = drawn
    problem = posed(scenario, options | {"strategy": strategy, "rules": {"max_late_minutes": None}})
    if not problem.pairs or find_obstacles(problem):
        return
    hubs = [hub for zone in set(problem.zones) for hub in problem.hub_choices(zone)[: problem.max_hubs]]
    lane = Lane(describe(problem, None), hubs, seed=1)
    lane.set(ruin_size=5, base_penalty=1e12, temperature=lane.district.scale, vehicle_share=0.1)
    lane.run(200)

    if lane.has_best:
        plan = timetable(problem, lane.best())
        assert list(find_faults(problem, plan)) == []
        judged = rank(problem, add_up(problem, plan))[1]
        # The kernel rounds each child's seconds up.
        may_be_cheaper = problem.rules.keep_parking or problem.together or problem.rules.seconds_per_child % 1
        assert judged <= lane.best_rank[1] if may_be_cheaper else judged == lane.best_rank[1]
