"""The remedies that would bring each late pair home. It imports no Django."""

import math
from collections import Counter
from typing import NamedTuple

from solver.inner import (
    MAX_REMEDY_MINUTES,
    PERIODS,
    Document,
    ScenarioDoc,
    least_lateness,
    pose,
    read_options,
    read_scenario,
    read_seats,
    seat_balance,
)
from transfer_planner.plans.planning.lateness import LatePair, late_pairs
from transfer_planner.year.remedies.documents import chosen, subject

# Schools keep to round times, and a few minutes to spare let these children share a bus.
STEP_MINUTES = 5


class Offer(NamedTuple):
    """The trip is the afternoon's: from the attended school to the zoned one."""

    pair: LatePair
    remedies: list[Document]


def has_afternoon(scenario: ScenarioDoc) -> bool:
    return all(school.get("dismissal") and school.get("due_back") for school in scenario["schools"])


def offers(scenario: ScenarioDoc) -> list[Offer]:
    pairs = late_pairs(scenario, {"period": "afternoon"}) if has_afternoon(scenario) else []
    already = {subject(row): row.get("minutes", 0) for row in chosen(scenario)}
    rooms, found = _Rooms(scenario, pairs) if pairs else None, []
    for pair in pairs:
        ends = {"from": pair.destination, "to": pair.origin}
        remedies: list[Document] = []
        for remedy in {"kind": "hold", "school": pair.destination}, {"kind": "release"} | ends:
            minutes = STEP_MINUTES * math.ceil(
                (already.get(subject(remedy), 0) + pair.minutes) / STEP_MINUTES
            )
            if minutes <= MAX_REMEDY_MINUTES:
                remedies.append({**remedy, "minutes": minutes})
        remedies.append({"kind": "collect"} | ends)
        if rooms and (move := rooms.nearest(pair.destination, pair.origin)):
            remedies.append(move)
        found.append(Offer(pair, remedies))
    return found


def free_seats(scenario: ScenarioDoc) -> Counter[tuple[str, str | None]]:
    """By school and grade, and under None for the whole school, where children with no grade count too."""
    free = Counter[tuple[str, str | None]]()
    for (school, grade), over in seat_balance(scenario).items():
        free[school, grade] = max(0, -over)
        free[school, None] += max(0, -over)
    for row in scenario["demand"]:
        if not row.get("grade"):
            free[row["to"], None] -= row["students"]
    return free


def has_room(free: Counter[tuple[str, str | None]], school: str, rows: list[Document]) -> bool:
    wanted = Counter[str | None]()
    for row in rows:
        wanted.update(dict.fromkeys({None, row.get("grade") or None}, row["students"]))
    return all(free[school, grade] >= students for grade, students in wanted.items())


class _Rooms:
    """The schools that have seats, that the placement rules allow, and that are in reach both ways."""

    def __init__(self, scenario: ScenarioDoc, pairs: list[LatePair]) -> None:
        self.scenario, self.free = scenario, free_seats(scenario)
        self.schools = sorted({school for (school, _), seats in self.free.items() if seats > 0})
        if not self.schools:
            return
        self.seats = read_seats(scenario)
        groups = {(row["from"], row.get("grade")) for row in scenario["demand"]}
        late_zones = {pair.destination for pair in pairs}
        demand = [
            {"from": zoned, "to": school, "grade": grade, "students": 1}
            for zoned, grade in groups
            for school in self.schools
            if zoned in late_zones and school != zoned
        ]
        supposed = read_scenario({**scenario, "demand": demand})
        self.too_far: set[tuple[str, str]] = set(supposed.remedies.collected)
        for period in PERIODS:
            problem = pose(supposed, read_options({"period": period}))
            allowed = (problem.max_late or 0) if period == "morning" else 0
            for pair, late in zip(problem.pairs, least_lateness(problem), strict=True):
                a, b = (problem.schools[end].id for end in pair[:2])
                if late > allowed:
                    self.too_far.add((a, b) if period == "morning" else (b, a))

    def nearest(self, zoned: str, attended: str) -> Document | None:
        if not self.schools:
            return None
        rows: list[Document] = [
            {
                name: value
                for name, value in row.items()
                if name in ("students", "grade", "wheelchairs") and value
            }
            for row in self.scenario["demand"]
            if (row["from"], row["to"]) == (zoned, attended) and row["students"]
        ]
        at = self.seats.problem.positions
        fitting = [
            school
            for school in self.schools
            if school not in (zoned, attended)
            and (zoned, school) not in self.too_far
            and self.seats.permitted[at[zoned], at[school]]
            and has_room(self.free, school, rows)
        ]
        if not fitting:
            return None
        school = min(fitting, key=lambda school: self.seats.miles[at[zoned], at[school]])
        return {"kind": "move", "from": zoned, "to": attended, "new_to": school, "rows": rows}
