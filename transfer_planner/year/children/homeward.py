"""What offices and families must know of the way home, beyond the buses and their times."""

from functools import cached_property
from typing import NamedTuple

from solver.inner import parse_clock, read_solved, spoken_clock
from transfer_planner.plans.planning.lateness import collected_pairs
from transfer_planner.plans.planning.models import Plan

Pair = tuple[str, str]
FOR_STAFF = {
    "release": "Leaves class early, at {time}",
    "hold": "Home buses are held until {time}",
    "miss": "Misses the home bus, which leaves at {time}",
    "no_seat": "Has no seat on a bus back",
    "collect": "No bus back: collected by the family",
}


class Note(NamedTuple):
    """`kind` is among FOR_STAFF. `time` is in seconds after midnight, to the minute."""

    kind: str
    time: int = 0

    def __str__(self) -> str:
        return FOR_STAFF[self.kind].format(time=spoken_clock(self.time))


class Homeward:
    """Of one plan. A morning's has nothing to say."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._scenario = plan, plan.snapshot.document
        self._is_afternoon = plan.document["options"].get("period") == "afternoon"

    @cached_property
    def collected(self) -> dict[Pair, int]:
        """How many children of each zoned and attended school take no bus back."""
        pairs, counts = collected_pairs(self._scenario) if self._is_afternoon else set(), dict[Pair, int]()
        for row in self._scenario["demand"]:
            if (pair := (row["from"], row["to"])) in pairs and row["students"]:
                counts[pair] = counts.get(pair, 0) + row["students"]
        return counts

    @cached_property
    def notes(self) -> list[tuple[Note, ...]]:
        """For each journey."""
        plan = self._plan
        if not (self._is_afternoon and (self._scenario.get("remedies") or plan.totals["late_students"])):
            return [()] * len(plan.document["journeys"])
        problem, routes = read_solved(self._scenario, plan.document)
        found = []
        for journey in routes.journeys:
            notes, leave = [], problem.due_of(journey) + problem.margin
            if (journey.origin, journey.destination) in problem.releases:
                notes.append(Note("release", (problem.ready_of(journey) - problem.loading) // 60 * 60))
            if journey.legs and routes.alighting(journey.legs[-1]).arrive > leave:
                notes.append(Note("miss", leave // 60 * 60))
            elif problem.schools[journey.destination].id in problem.scenario.remedies.holds:
                notes.append(Note("hold", leave // 60 * 60))
            found.append(tuple(notes))
        return found

    def without_a_ride(self, pair: Pair) -> tuple[Note, ...]:
        """For a child of this pair who is on no bus."""
        if pair in self.collected:
            return (Note("collect"),)
        return (Note("no_seat"),) if self._is_afternoon else ()

    def held_until(self, school: str) -> int | None:
        """When its home buses leave, if they are held."""
        remedies = self._scenario.get("remedies") or [] if self._is_afternoon else []
        if minutes := [row["minutes"] for row in remedies if row.get("school") == school]:
            usual = next(row.get("due_back") for row in self._scenario["schools"] if row["id"] == school)
            return (parse_clock(usual or "") or 0) + 60 * int(max(minutes))
        return None
