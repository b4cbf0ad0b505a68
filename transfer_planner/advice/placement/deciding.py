"""Accepting, rejecting and reopening the moves that advice suggests."""

from collections.abc import Collection

from django.db.models import F

from solver import InputError
from transfer_planner.advice.placement import wishes
from transfer_planner.advice.placement.models import Decision, Study, Suggestion
from transfer_planner.advice.placement.standing import Ledger, Standing
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import Scenario

State = Suggestion.State
STATES = {
    "accept": State.ACCEPTED,
    "accept_undecided": State.ACCEPTED,
    "reject": State.REJECTED,
    "reopen": State.OPEN,
}
DECISIONS = tuple(STATES)
ACCEPTED = "That has been accepted already. To undo it, change the transfers."
REJECTED = "That move has been rejected. Undo the rejection first."


@writes
def decide(user: User, study: Study, decision: str, ids: Collection[int]) -> dict[int, str]:
    """Accepting adds the children to the transfers.

    `accept_undecided` takes the rows that it can, and returns why it left each of the others.
    The rest decide all the rows, or none and InputError says why.
    """
    ledger, wanted = Ledger(Scenario.objects.get(pk=study.snapshot.scenario_id)), set(ids)
    rows = [row for row in Suggestion.objects.filter(proposal__study=study) if row.pk in wanted]
    if not rows or len(rows) < len(wanted):
        raise InputError("", "Choose from the suggestions of this advice.")
    # Where both methods give one move, it is decided once, for the larger number.
    moves = {row.move: row for row in sorted(rows, key=lambda row: row.students)}
    chosen = [ledger.standing(row, study.snapshot.revision) for row in rows if moves[row.move] is row]
    left_out = {each.row.pk: why for each in chosen if (why := _refusal(ledger, each, decision))}
    if left_out and decision != "accept_undecided":
        raise InputError("", next(iter(left_out.values())))
    if chosen := [each for each in chosen if each.row.pk not in left_out]:
        if decision == "reject":
            _record(ledger.scenario, [each for each in chosen if not each.rejection], accepted=False)
        else:
            Decision.objects.filter(pk__in=[each.rejection.pk for each in chosen if each.rejection]).delete()
        if decision.startswith("accept"):
            _accept(user, ledger.scenario, chosen)
        Suggestion.objects.filter(pk__in=[each.row.pk for each in chosen]).update(state=STATES[decision])
        audit.record(user, f"placement.{decision.removesuffix('_undecided')}", study)
    return left_out


def _refusal(ledger: Ledger, standing: Standing, decision: str) -> str:
    if not standing.left:
        return ACCEPTED
    if not decision.startswith("accept"):
        return ""
    # `accept` on the very row that was rejected is a change of mind. Any other way round it is an oversight.
    if standing.rejection and (decision, standing.row.state) != ("accept", State.REJECTED):
        return REJECTED
    return ledger.accept(standing)


def _record(scenario: Scenario, chosen: list[Standing], *, accepted: bool) -> None:
    Decision.objects.bulk_create(
        Decision(
            scenario=scenario,
            revision=scenario.revision,
            accepted=accepted,
            origin=each.row.origin,
            destination=each.row.destination,
            grades=dict(each.left),
            siblings=each.row.siblings,
        )
        for each in chosen
    )


def _accept(user: User, scenario: Scenario, chosen: list[Standing]) -> None:
    with revising(scenario, user, "Accepted placements.", seen_revision=scenario.revision):
        asked = wishes.wishes_of(scenario)
        for each in chosen:
            for grade, students in each.left.items():
                add_transfers(scenario, each.row.origin, each.row.destination, grade, students)
        _record(scenario, chosen, accepted=True)
        if placed := {each.row.siblings for each in chosen if each.row.siblings}:
            waiting = [family for family in asked["siblings"] if family["id"] not in placed]
            wishes.store(scenario, asked | {"siblings": waiting})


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
