from collections.abc import Iterable

from django import template

from solver.inner import OptionsDoc
from transfer_planner.plans.planning import titles, wording
from transfer_planner.plans.planning.lateness import late_pairs
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.presentation import Routes

register = template.Library()
register.filter("options_title", wording.title)
register.filter("options_conditions", wording.conditions)
register.filter("limit_phrases", wording.limits)
register.filter("fix_words", wording.fix)
register.filter("stranding", wording.stranding)


@register.filter
def lifted(plan: Plan) -> str:
    return " and ".join(wording.LIFTED[name] for name in plan.lifted_limits)


@register.inclusion_tag("planning/late_pairs.html")
def cannot_be_on_time(snapshot: Snapshot, options: OptionsDoc) -> dict[str, object]:
    pairs = late_pairs(snapshot.document, options)
    rules = {**(snapshot.document.get("rules") or {}), **(options.get("rules") or {})}
    return {
        "pairs": pairs,
        "margin": rules.get("margin_minutes"),
        "children": sum(pair.students for pair in pairs),
        "period": options.get("period", "morning"),
        "scenario_id": snapshot.scenario_id,
    }


@register.filter
def plan_title(plan: Plan) -> str:
    return titles.title(plan)


@register.filter
def named_in(buses: str | Iterable[str], routes: Routes | None) -> str:
    """What people call these buses, given by their ids."""
    names = routes.bus_names if routes else {}
    return ", ".join(names.get(bus, bus) for bus in ([buses] if isinstance(buses, str) else buses))


@register.filter
def travel_words(plan: Plan) -> str:
    return wording.travel(plan.travel)
