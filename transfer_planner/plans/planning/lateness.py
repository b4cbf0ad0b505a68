"""The children whom no plan can bring on time. It imports no Django."""

import math
from collections import Counter
from typing import NamedTuple

from solver.inner import (
    MAX_MINUTES,
    OptionsDoc,
    ScenarioDoc,
    least_lateness,
    pose,
    read_options,
    read_scenario,
)


class LatePair(NamedTuple):
    """`minutes` is how late they are even on a bus of their own, rounded up. The ends are the trip's."""

    origin: str
    destination: str
    origin_name: str
    destination_name: str
    students: int
    minutes: int


def late_pairs(scenario: ScenarioDoc, options: OptionsDoc) -> list[LatePair]:
    """The latest first. A pair that no bus can carry at all is left to the solver's reasons."""
    problem = pose(read_scenario(scenario), read_options(options))
    found: dict[tuple[int, int], tuple[int, int]] = {}
    for pair, seconds in zip(problem.pairs, least_lateness(problem), strict=True):
        if 0 < seconds <= MAX_MINUTES * 60:
            students, worst = found.get(pair[:2], (0, 0))
            found[pair[:2]] = students + pair.students, max(worst, math.ceil(seconds / 60))
    sites = problem.schools
    pairs = [
        LatePair(sites[a].id, sites[b].id, sites[a].name, sites[b].name, *rest)
        for (a, b), rest in found.items()
    ]
    return sorted(pairs, key=lambda pair: (-pair.minutes, pair.origin_name, pair.destination_name))


def collected_pairs(scenario: ScenarioDoc) -> set[tuple[str, str]]:
    """The zoned and the attended school of those who are taken home some other way."""
    return {(row["from"], row["to"]) for row in scenario.get("remedies") or () if row["kind"] == "collect"}


def added_children(before: ScenarioDoc, after: ScenarioDoc) -> Counter[tuple[str, str]]:
    """By zoned and attended school."""
    added = Counter[tuple[str, str]]()
    for scenario, sign in (after, 1), (before, -1):
        for row in scenario["demand"]:
            added[row["from"], row["to"]] += sign * row["students"]
    return +added


def riders(scenario: ScenarioDoc, period: str) -> int:
    collected = collected_pairs(scenario) if period == "afternoon" else ()
    return sum(row["students"] for row in scenario["demand"] if (row["from"], row["to"]) not in collected)
