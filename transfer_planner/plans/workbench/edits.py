"""Editing a plan by hand. Each edit makes a new plan, so undoing one is opening its parent."""

from collections.abc import Collection

from solver import InputError
from solver.inner import Document, apply_edit
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.options import asked_for
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT, new_plan, start_run
from transfer_planner.plans.planning.streets import streets_of
from transfer_planner.plans.workbench.models import HandEdit
from transfer_planner.plans.workbench.wording import describe

LABEL = "Edited by hand"


def edit_plan(user: User, plan: Plan, edit: Document) -> Plan:
    """The edited plan, which may break rules. Raises InputError for an edit that cannot be made."""
    require_routes(plan)
    snapshot, earlier = plan.snapshot, last_edit(plan)
    document = apply_edit(snapshot.document, plan.document, edit)
    edited = new_plan(snapshot, document, seed=plan.seed, parent=plan, label=LABEL, allow_faults=True)
    summary = describe(edit, snapshot.document, plan.document, document)
    with locked(user):
        edited.save()
        HandEdit.objects.create(
            plan=edited,
            origin_id=earlier.origin_id if earlier else plan.pk,
            number=earlier.number + 1 if earlier else 1,
            summary=summary,
            user=user,
        )
        audit.record(user, "plan.edit", edited, summary)
    streets_of(edited, user)
    return edited


def solve_rest(
    user: User, plan: Plan, locked: Collection[str], *, time_limit: float = DEFAULT_TIME_LIMIT, seed: int = 0
) -> Run:
    """Plans afresh around the locked buses. Raises InputError if one of them breaks a rule."""
    require_routes(plan)
    snapshot = plan.snapshot
    return start_run(
        user,
        snapshot.scenario,
        asked_for(plan),
        time_limit=time_limit,
        seed=seed,
        variant=snapshot if snapshot.change else None,
        start=plan,
        locked=list(dict.fromkeys(locked)),
    )


def require_routes(plan: Plan) -> None:
    if not plan.has_routes:
        raise InputError("", "This plan has no routes to work on.")


def last_edit(plan: Plan) -> HandEdit | None:
    return HandEdit.objects.filter(plan=plan).first()


def next_edit(plan: Plan, user: User, undone: int | None = None) -> HandEdit | None:
    """What Redo goes to: a step towards the plan that was `undone`, or else towards the user's last edit."""
    earlier = last_edit(plan)
    edits = HandEdit.objects.filter(origin=earlier.origin_id if earlier else plan.pk, plan__gt=plan.pk)
    steps: dict[int, int] = {}
    own = None
    for made, parent, author in edits.order_by("plan").values_list("plan", "plan__parent", "user"):
        if step := made if parent == plan.pk else steps.get(parent):
            steps[made] = step
            own = step if author in (user.pk, None) else own
    step = steps.get(undone or 0, own)
    return edits.get(plan=step) if step else None
