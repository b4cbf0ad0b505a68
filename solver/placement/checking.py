"""Judges any placement. Like the plan evaluator, it uses no model and no search."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.formats.documents import read_scenario, read_school_id
from solver.formats.fields import Field
from solver.judging.evaluate import Fault, verify
from solver.model.document import DemandDoc, Unchecked
from solver.placement.seats import Seats, read_seats

Rows = Counter[tuple[str, str, str | None]]


def verify_placement(scenario: Unchecked, placement: Unchecked) -> list[Fault]:
    """Faults in its seats, siblings and plan, and any change to an earlier placement."""
    root = Field(placement)
    after = {**scenario, "demand": root["demand"].sequence()}
    read_scenario(after)
    seats, old, rows = read_seats(scenario), _tally(scenario["demand"]), _tally(after["demand"])
    faults = [Fault("earlier", "A placement that was already made has been changed.")] if old - rows else []
    faults += _seat_faults(seats, rows - old, root["unplaced"])
    faults += _sibling_faults(seats, after["demand"])
    faults += _barred_faults(seats, rows - old, after["demand"])
    plan = root["plan"].mapping()
    return faults + ([] if "reasons" in plan else list(verify(after, plan).faults))


def _tally(demand: list[DemandDoc]) -> Rows:
    rows: Rows = Counter()
    for row in demand:
        rows[row["from"], row["to"], row.get("grade")] += row["students"]
    return rows


def _seat_faults(seats: Seats, new: Rows, unplaced: Field) -> Iterator[Fault]:
    problem, leaving, coming = seats.problem, Counter[tuple[int, str]](), Counter[tuple[int, str]]()
    for (origin, destination, grade), students in new.items():
        ends = problem.positions[origin], problem.positions[destination]
        leaving[ends[0], grade or ""] += students
        coming[ends[1], grade or ""] += students
        if not seats.permitted[ends]:
            yield Fault(
                "forbidden", f"{problem.trip_name(*ends)} is forbidden, or beyond the distance limit."
            )
    for row in unplaced.items():
        leaving[read_school_id(row["from"], problem.positions), row["grade"].text()] += row[
            "students"
        ].whole()
    for school, grade in sorted(leaving.keys() | seats.overflow.keys()):
        over, listed = seats.overflow.get((school, grade), 0), leaving[school, grade]
        if listed != over:
            yield Fault(
                "overflow",
                f"Grade {grade} at {problem.name(school)} is {over} over, and {listed} are accounted for.",
            )
    for (school, grade), students in (coming - Counter(seats.free)).items():
        yield Fault(
            "capacity", f"Grade {grade} at {problem.name(school)} would be {students} over its capacity."
        )


def _barred_faults(seats: Seats, new: Rows, demand: list[DemandDoc]) -> Iterator[Fault]:
    families = [row for row in demand if row.get("new") and row.get("siblings")]
    moves = [(origin, school, grade or "", "") for origin, school, grade in new - _tally(families)]
    moves += [(row["from"], row["to"], "", row["siblings"]) for row in families]
    for origin, school, grade, family in dict.fromkeys(moves):
        ends = seats.problem.positions[origin], seats.problem.positions[school]
        if (*ends, grade, family) in seats.barred:
            children = family or f"grade {grade}"
            yield Fault("forbidden", f"{seats.problem.trip_name(*ends)} is forbidden for {children}.")


def _sibling_faults(seats: Seats, demand: list[DemandDoc]) -> Iterator[Fault]:
    rows: defaultdict[str, list[DemandDoc]] = defaultdict(list)
    for row in demand:
        if row.get("new") and row.get("siblings"):
            rows[row["siblings"]].append(row)
    for family in seats.families:
        own = rows[family.id]
        if own and (
            len({row["to"] for row in own}) > 1 or sum(row["students"] for row in own) != len(family.grades)
        ):
            yield Fault(
                "siblings", f"Siblings from {seats.problem.name(family.origin)} are not kept together."
            )
