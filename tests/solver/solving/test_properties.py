"""Random districts under random rules. Set EXAMPLES in the environment for a longer hunt."""

import os
import random

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

import solver
from solver.model.options import STRATEGIES
from tests.solver import brute_force
from tests.solver.districts import random_districts

FIRST_TERMS = {"miles": "miles", "lateness": "max_late_minutes", "buses": "buses", "cost": "cost"}


def examples(count):
    return settings(
        max_examples=int(os.environ.get("EXAMPLES", count)),
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def solve(scenario, options, iterations=2_000):
    return solver.solve(scenario, options, time_limit=60, iterations=iterations, threads=1)


def first_term(plan):
    return plan["totals"][FIRST_TERMS[plan["options"]["objective"]]]


@pytest.mark.parametrize("strategy", STRATEGIES)
@examples(20)
@given(st.data())
def test_tiny_districts_match_brute_force(strategy, data):
    buses = st.integers(1, 2) if strategy in ("mixed", "multi_stop") else st.integers(2, 3)
    schools = st.just(3) if strategy == "mixed" else st.integers(3, 4)
    scenario, options = data.draw(
        random_districts(schools, st.integers(2, 3 if strategy == "mixed" else 4), buses)
    )
    options["strategy"] = strategy

    plan, best = solve(scenario, options), brute_force.best_value(scenario, options)

    if "reasons" in plan:
        assert best is None
        assert plan["status"] == "infeasible" or strategy in ("mixed", "multi_stop")
    elif max((len(bus["stops"]) for bus in plan["buses"]), default=0) <= brute_force.LONGEST_ROUTE:
        assert first_term(plan) == pytest.approx(best, abs=0.006)
        assert plan["status"] == "optimal" or strategy in ("mixed", "multi_stop", "hub", "hybrid")
    else:
        assert best is None or first_term(plan) <= best + 0.006
    assert best is None or (plan["bound"] or 0) <= best + 0.006


@pytest.mark.parametrize("strategy", STRATEGIES)
@examples(8)
@given(random_districts(st.integers(5, 8), st.integers(4, 12), st.sampled_from([None, None, 4, 7]), 15))
def test_every_plan_keeps_the_rules_and_every_fix_works(strategy, drawn):
    scenario, options = drawn
    options = options | {"strategy": strategy}

    plan = solve(scenario, options, iterations=600)

    if "reasons" not in plan:
        assert solver.verify(scenario, plan).faults == ()
        assert (plan["bound"] or 0) <= first_term(plan) + 0.006
        return
    assert plan["buses"] == [] and plan["reasons"]
    for fix in filter(None, (reason["fix"] for reason in plan["reasons"])):
        assert "reasons" not in solve(scenario, options | fix, iterations=3_000)


@pytest.mark.parametrize("strategy", ["hub", "hybrid", "circuit"])
@examples(10)
@given(random_districts(st.integers(4, 5), st.integers(3, 5), st.integers(2, 3)))
def test_a_looser_rule_never_gives_a_worse_proven_plan(strategy, drawn):
    scenario, options = drawn
    options = options | {"strategy": strategy}
    looser = {"fleet": {"buses": scenario["fleet"]["buses"] + 1}, "rules": {"max_ride_minutes": None}}

    tight, loose = solve(scenario, options), solve(scenario, options | looser)

    if "reasons" not in tight:
        assert loose["status"] != "infeasible"
        assert loose["status"] != "optimal" or first_term(loose) <= first_term(tight)


@pytest.mark.parametrize("strategy", ["hybrid", "circuit", "mixed"])
@examples(5)
@given(random_districts(st.integers(4, 6), st.integers(3, 6), st.none()))
def test_the_order_of_rows_does_not_matter(strategy, drawn):
    scenario, options = drawn
    options = options | {"strategy": strategy}
    order = random.Random(0).sample(range(len(scenario["schools"])), len(scenario["schools"]))
    shuffled = scenario | {
        "schools": [scenario["schools"][at] for at in order],
        "demand": scenario["demand"][::-1],
        "travel": {
            name: [[table[a][b] for b in order] for a in order] for name, table in scenario["travel"].items()
        },
    }

    assert solve(shuffled, options, 500) == solve(scenario, options, 500)
