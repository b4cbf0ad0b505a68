"""Naming and starring plans. A name and a star are the district's, and every colleague sees them."""

import unicodedata

from solver import InputError
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import MAX_NAME, Plan, PlanMark


def mark_of(plan: Plan) -> PlanMark:
    """As it is stored now, or an empty one."""
    return PlanMark.objects.filter(plan=plan).first() or PlanMark(plan=plan)


@writes
def name_plan(user: User, plan: Plan, name: str) -> None:
    """An empty name brings the usual title back. Raises InputError."""
    name, mark = " ".join(name.split()), mark_of(plan)
    if len(name) > MAX_NAME:
        raise InputError("name", f"must have at most {MAX_NAME} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name):
        raise InputError("name", "must be plain text, with no control characters")
    if name == mark.name:
        return
    if name and (other := _namesake(plan, name)):
        raise InputError("name", f"Plan {other} has that name already. Choose one that tells them apart.")
    detail = " ".join(filter(None, [name and f"Now “{name}”.", mark.name and f"It was “{mark.name}”."]))
    mark.name = name
    mark.save()
    audit.record(user, "plan.name", plan, detail)


@writes
def star_plan(user: User, plan: Plan, starred: bool) -> None:
    """It takes the state that is wanted, so a second press, or a colleague's, does not undo the first."""
    mark = mark_of(plan)
    if mark.starred != starred:
        mark.starred = starred
        mark.save()
        audit.record(user, "plan.star" if starred else "plan.unstar", plan)


def _namesake(plan: Plan, name: str) -> int | None:
    """A morning and an afternoon may share a name, as may plans of two scenarios."""
    others = Plan.objects.filter(snapshot__scenario=plan.snapshot.scenario_id, mark__name__gt="")
    rows = others.exclude(pk=plan.pk).values_list("pk", "mark__name", "document__options__period")
    wanted = name.casefold(), plan.document["options"].get("period", "morning")
    return next((pk for pk, taken, period in rows if (taken.casefold(), period or "morning") == wanted), None)
