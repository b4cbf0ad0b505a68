"""Where a plan's travel times came from: the roads, an estimate, or a person."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from solver.inner import DEPOT, Field, PlanDoc, ScenarioDoc, estimate_leg, read_estimate
from transfer_planner.plans.planning.sites import sites_of

SOURCES = {"r": "road", "e": "estimated", "t": "typed", "x": "forbidden"}

Pair = tuple[str, str]


def driven(plan: PlanDoc) -> Iterator[Pair]:
    """The two schools of every leg of every bus."""
    for bus in plan.get("buses") or []:
        yield from pairwise(stop["school"] for stop in bus["stops"])


class Sources:
    """`letters` is a snapshot's `travel_sources`."""

    def __init__(self, scenario: ScenarioDoc, letters: list[str] | None) -> None:
        self._scenario, self._letters = scenario, letters
        self._sites = sites_of(scenario)
        self._positions = {site["id"]: at for at, site in enumerate(self._sites)}

    def of(self, origin: str, destination: str) -> str:
        if DEPOT in (origin, destination):
            return "estimated"
        row, column = self._positions[origin], self._positions[destination]
        return SOURCES[self._letters[row][column]] if self._letters else self._deduce(row, column)

    def count(self, plan: PlanDoc, empty_trips: Iterable[Pair] = ()) -> dict[str, int]:
        """The depot's trips are left out: they are always estimates, and no time depends on them."""
        found = Counter(self.of(*pair) for pair in (*driven(plan), *empty_trips) if DEPOT not in pair)
        return {source: found[source] for source in SOURCES.values()}

    def _deduce(self, row: int, column: int) -> str:
        """For a snapshot from before there were road times, when a time was either the estimate or typed."""
        travel = self._scenario.get("travel") or {}
        if "minutes" not in travel:
            return "estimated"
        given = travel["miles"][row][column], travel["minutes"][row][column]
        if None in given:
            return "forbidden"
        a, b = (self._sites[at] for at in (row, column))
        pace = read_estimate(Field(self._scenario.get("estimate") or {}, "estimate"))
        estimate = estimate_leg(a["latitude"], a["longitude"], b["latitude"], b["longitude"], *pace)
        return "estimated" if given == tuple(estimate) else "typed"


def label(counts: dict[str, int]) -> str:
    """The one source of every leg, or "mixed", or "none" for a plan that drives nowhere."""
    used = [source for source, legs in counts.items() if legs]
    return "mixed" if len(used) > 1 else next(iter(used), "none")
