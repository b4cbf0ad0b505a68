"""One new child who needs a seat, and children who could go back to their zoned school."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import F

from solver import InputError
from solver.inner import Opening, SchoolChoice, rank_schools, returns, seat_balance
from transfer_planner.advice.placement.deciding import add_transfers
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import GradeCapacity, Scenario
from transfer_planner.year.children import privacy, roll
from transfer_planner.year.children.models import Child
from transfer_planner.year.replanning.models import Replan
from transfer_planner.year.replanning.replans import replan_gently, version_to_change


@dataclass(frozen=True)
class Ranking:
    """`plan` is the one that the child was fitted into."""

    choices: list[SchoolChoice]
    plan: Plan | None
    free_at_zoned: int

    @property
    def room_at_zoned(self) -> bool:
        return self.free_at_zoned > 0


def rank(scenario: Scenario, zoned: str, grade: str) -> Ranking:
    """The schools for one new child, fitted into the published plan or else the latest."""
    document = current_snapshot(scenario).document
    over = seat_balance(document).get((zoned, grade))
    if over is None:
        raise InputError("grade", "has no capacity recorded at that school")
    plan = _published_plan(scenario) or _latest_plan(scenario)
    return Ranking(rank_schools(document, plan.document if plan else None, zoned, grade), plan, max(0, -over))


def _published_plan(scenario: Scenario) -> Plan | None:
    version = version_to_change(scenario.district)
    return version.plans["morning"] if version and version.scenario_id == scenario.pk else None


def _latest_plan(scenario: Scenario) -> Plan | None:
    plans = Plan.objects.filter(snapshot__scenario=scenario, snapshot__change="")
    mornings = plans.filter(status__in=("optimal", "feasible"), document__options__period="morning")
    return mornings.order_by("-pk").first()


@writes
def admit(
    user: User,
    scenario: Scenario,
    *,
    zoned: str,
    grade: str,
    attending: str,
    name: str = "",
    student_id: str = "",
    already_enrolled: bool = False,
    seen_revision: int | None = None,
) -> Replan | None:
    """Counts the child, lists them if named, and queues a gentle replan if these routes are published.

    A child who takes a seat at the zoned school rides no transfer bus, and so is only counted.
    """
    scenario = Scenario.objects.get(pk=scenario.pk)
    if seen_revision not in (None, scenario.revision):
        raise InputError("", "The scenario has just changed. Check that this child is not placed already.")
    ranking, stays = rank(scenario, zoned, grade), attending == zoned
    if not (ranking.room_at_zoned if stays else attending in (choice.school for choice in ranking.choices)):
        raise InputError("attending", "is not among the schools with a seat for this child")
    if bool(name) != bool(student_id) and not stays:
        raise InputError("", "Give both a name and a student ID, or neither.")
    with revising(scenario, user, "Placed a new child.", seen_revision=scenario.revision):
        if not already_enrolled:
            counts = GradeCapacity.objects.filter(school__scenario=scenario, school__school__key=zoned)
            counts.filter(grade=grade).update(enrolled=F("enrolled") + 1)
        if stays:
            return None
        # The roll counts a named child itself, in the row that this makes ready.
        add_transfers(scenario, zoned, attending, grade, 0 if name else 1)
    if name:
        roll.add_child(
            user, scenario, zoned=zoned, attending=attending, grade=grade, name=name, student_id=student_id
        )
    return replan_gently(user) if _published_plan(scenario) else None


def open_seats(scenario: Scenario) -> list[Opening]:
    return returns(scenario_document(scenario, with_travel=False))


def queues_for(user: User, found: Sequence[Opening]) -> list[tuple[Opening, list[Child]]]:
    """Each with its named children in the order they registered, if this user may see names."""
    queues: dict[tuple[str, str], list[Child]] = {}
    rows = [(opening, queues.setdefault((opening.school, opening.grade), [])) for opening in found]
    away = Child.objects.visible_to(user).filter(withdrawn=False).select_related("zoned", "attending")
    for child in away.filter(zoned__key__in={opening.school for opening in found}).order_by(
        "registered_on", "pk"
    ):
        if (child.zoned.key, child.grade) in queues:
            queues[child.zoned.key, child.grade].append(child)
    privacy.record(user, (child for queue in queues.values() for child in queue), "Who can return")
    return rows
