"""Counted, seeded runs with ceilings, so that a worse search fails. Lower them as the search improves."""

from statistics import mean

import pytest

import solver
from benchmarks.districts import load, synthetic


@pytest.mark.parametrize(
    ("scenario", "iterations", "ceiling"),
    [(load("fort-smith"), 2_000, 955), (synthetic(60, 600, hubs=3), 4_000, 3_290)],
    ids=["Fort Smith", "synthetic city"],
)
def test_the_mean_of_three_seeds_stays_under_its_ceiling(scenario, iterations, ceiling):
    plans = [solver.solve(scenario, seed=seed, iterations=iterations, time_limit=600) for seed in (1, 2, 3)]
    assert mean(plan["totals"]["cost"] for plan in plans) <= ceiling
