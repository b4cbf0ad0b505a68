"""Asking for advice, and deciding on it."""

from collections import Counter
from collections.abc import Collection

from django.db.models import F

from solver import InputError
from solver.inner import Document, OptionsDoc, ScenarioDoc, read_seats
from transfer_planner.advice.placement import wishes
from transfer_planner.advice.placement.models import Proposal, Study, Suggestion
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import Scenario

JOB_KIND = "place"
DEFAULT_TIME_LIMIT = 30
DEFAULT_CLASS_SIZE = 22
MAX_CLASS_SIZE = 100
DECISIONS = ("accept", "reject")


@writes
def start_study(
    user: User,
    scenario: Scenario,
    kind: str,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    class_size: int = DEFAULT_CLASS_SIZE,
) -> Study:
    """Queues it. Raises InputError if the scenario's placement rules cannot be used."""
    snapshot = current_snapshot(scenario)
    read_seats(snapshot.document)
    study = Study.objects.create(
        district_id=scenario.district_id,
        job=queue.submit(JOB_KIND, user),
        snapshot=snapshot,
        kind=kind,
        options=OptionsDoc(strategy="mixed"),
        time_limit=time_limit,
        seed=seed,
        class_size=class_size,
    )
    audit.record(user, "placement.start", study)
    return study


@writes
def decide(user: User, study: Study, decision: str, ids: Collection[int]) -> None:
    """Accepting adds the children to the transfers. All are decided, or none and InputError says why."""
    scenario = Scenario.objects.get(pk=study.snapshot.scenario_id)
    wanted = set(ids)
    chosen = [row for row in Suggestion.objects.filter(proposal__study=study) if row.pk in wanted]
    if not chosen or len(chosen) < len(wanted):
        raise InputError("", "Choose from the suggestions of this advice.")
    if any(row.state == Suggestion.State.ACCEPTED for row in chosen):
        raise InputError("", "That has been accepted already. To undo it, change the transfers.")
    if decision == "accept":
        _accept(user, scenario, chosen)
    for row in chosen:
        row.state = Suggestion.State.ACCEPTED if decision == "accept" else Suggestion.State.REJECTED
    Suggestion.objects.bulk_update(chosen, ["state"])
    audit.record(user, f"placement.{decision}", study)


def _accept(user: User, scenario: Scenario, chosen: list[Suggestion]) -> None:
    _check_seats(scenario_document(scenario), chosen)
    with revising(scenario, user, "Accepted placements.", seen_revision=scenario.revision):
        for row in chosen:
            for grade, students in row.grades.items():
                add_transfers(scenario, row.origin, row.destination, grade, students)
        if placed := {row.siblings for row in chosen if row.siblings}:
            asked = wishes.wishes_of(scenario)
            waiting = [family for family in asked["siblings"] if family["id"] not in placed]
            wishes.store(scenario, asked | {"siblings": waiting})


def _check_seats(document: ScenarioDoc, chosen: list[Suggestion]) -> None:
    """Against the scenario as it is now, which other decisions and edits may have changed."""
    seats = read_seats(document)
    problem, overflow, free = seats.problem, Counter(seats.overflow), Counter(seats.free)
    for row in chosen:
        if not {row.origin, row.destination} <= problem.positions.keys():
            raise InputError("", "One of these schools is no longer in the scenario.")
        origin, destination = problem.positions[row.origin], problem.positions[row.destination]
        if not seats.permitted[origin, destination]:
            raise InputError("", f"The rules no longer allow {problem.trip_name(origin, destination)}.")
        for grade, students in row.grades.items():
            overflow[origin, grade] -= students
            free[destination, grade] -= students
            if overflow[origin, grade] < 0:
                raise InputError(
                    "", f"{problem.name(origin)} no longer has that many to place in grade {grade}."
                )
            if free[destination, grade] < 0:
                raise InputError("", f"{problem.name(destination)} no longer has the seats in grade {grade}.")


def add_transfers(scenario: Scenario, origin: str, destination: str, grade: str, students: int) -> None:
    """Always to a row with the grade, as only those count against seats. Call it inside `revising`."""
    place = {
        "origin": scenario.schools.get(school__key=origin),
        "destination": scenario.schools.get(school__key=destination),
        "grade": grade,
    }
    if row := scenario.transfers.filter(**place).first():
        scenario.transfers.filter(pk=row.pk).update(students=F("students") + students)
    else:
        scenario.transfers.create(**place, students=students)


def placement_document(proposal: Proposal) -> Document:
    """As the `place` command writes it."""
    return {
        "format": 1,
        "demand": proposal.plan.snapshot.document["demand"],
        "unplaced": proposal.unplaced,
        "totals": proposal.totals,
        "plan": proposal.plan.document,
    }
