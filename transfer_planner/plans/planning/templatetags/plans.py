from collections.abc import Iterable

from django import template

from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.presentation import Routes

register = template.Library()
register.filter("options_title", wording.title)
register.filter("options_conditions", wording.conditions)
register.filter("limit_phrases", wording.limits)


@register.filter
def plan_title(plan: Plan) -> str:
    return plan.label or wording.title(plan.document["options"])


@register.filter
def named_in(buses: str | Iterable[str], routes: Routes | None) -> str:
    """What people call these buses, given by their ids."""
    names = routes.bus_names if routes else {}
    return ", ".join(names.get(bus, bus) for bus in ([buses] if isinstance(buses, str) else buses))


@register.filter
def travel_words(plan: Plan) -> str:
    return wording.travel(plan.travel)
