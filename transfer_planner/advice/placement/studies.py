"""Asking for advice."""

from solver.inner import Document, OptionsDoc, read_seats
from transfer_planner.advice.placement.models import Proposal, Study
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.models import Scenario

JOB_KIND = "place"
DEFAULT_TIME_LIMIT = 30
DEFAULT_CLASS_SIZE = 22
MAX_CLASS_SIZE = 100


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


def placement_document(proposal: Proposal) -> Document:
    """As the `place` command writes it."""
    return {
        "format": 1,
        "demand": proposal.plan.snapshot.document["demand"],
        "unplaced": proposal.unplaced,
        "totals": proposal.totals,
        "plan": proposal.plan.document,
    }
