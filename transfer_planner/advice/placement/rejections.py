"""The moves that staff have rejected. They hold for all of a scenario's advice until they are undone."""

from typing import cast

from django.db.models import QuerySet

from solver.inner import ScenarioDoc, Unchecked
from transfer_planner.advice.placement.models import Decision
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Snapshot
from transfer_planner.scenarios.district.models import Scenario


def in_force(scenario: Scenario) -> QuerySet[Decision]:
    keys = scenario.schools.values("school__key")
    return Decision.objects.filter(scenario=scenario, accepted=False, origin__in=keys, destination__in=keys)


def forbidding(snapshot: Snapshot) -> ScenarioDoc:
    """The snapshot's document, with each rejected move forbidden."""
    document: Unchecked = snapshot.document
    keys, rules = {school["id"] for school in document["schools"]}, document.get("placement") or {}
    rejected = [
        {"from": row.origin, "to": row.destination}
        | ({"siblings": row.siblings} if row.siblings else {"grade": row.move.grade})
        for row in in_force(snapshot.scenario).filter(origin__in=keys, destination__in=keys)
    ]
    forbidden = [*(rules.get("forbidden") or []), *rejected]
    return cast(ScenarioDoc, {**document, "placement": rules | {"forbidden": forbidden}})


@writes
def undo(user: User, scenario: Scenario, rejection_id: int) -> bool:
    """False if there is no such rejection, as when it has been undone already."""
    found, _ = in_force(scenario).filter(pk=rejection_id).delete()
    if found:
        audit.record(user, "placement.undo_rejection", scenario)
    return bool(found)


def copy(original: Scenario, copy: Scenario, **_: object) -> None:
    """Acceptances need no copy, as they are in the transfers."""
    Decision.objects.bulk_create(
        Decision(scenario=copy, accepted=False, revision=copy.revision, **row)
        for row in in_force(original).values("origin", "destination", "grades", "siblings")
    )
