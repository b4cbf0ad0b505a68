from collections.abc import Iterable
from typing import cast

from django import template
from django.core.paginator import Paginator
from django.db.models import Max, Q

from solver.inner import OptionsDoc
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning import streets, titles, wording
from transfer_planner.plans.planning.lateness import late_pairs
from transfer_planner.plans.planning.listing import Lister, newest
from transfer_planner.plans.planning.models import Plan, Run, Snapshot
from transfer_planner.plans.planning.presentation import Routes
from transfer_planner.scenarios.district.models import Scenario

PLANS_A_PAGE = 20

register = template.Library()
register.filter("options_title", wording.title)
register.filter("options_conditions", wording.conditions)
register.filter("limit_phrases", wording.limits)
register.filter("fix_words", wording.fix)
register.filter("stranding", wording.stranding)
register.filter("has_unchecked_streets", streets.has_unchecked)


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
def run_title(run: Run) -> str:
    return run.origin or wording.asked(run.options)


@register.simple_tag(takes_context=True)
def plans_of(context: template.RequestContext, scenario: Scenario) -> dict[str, object]:
    """The leading plans, one page of the others, and the searches for one plan that have none to show."""
    lister = Lister(cast(User, context.request.user))
    plans = Plan.objects.filter(snapshot__scenario=scenario)
    leading = lister.leading(plans)
    page = Paginator(newest(plans, but=leading), PLANS_A_PAGE).get_page(context.request.GET.get("page"))
    runs = Run.objects.filter(snapshot__scenario=scenario, plan=None).select_related("job").defer("best")
    last_made = plans.filter(run__isnull=False).aggregate(run=Max("run"))["run"] or 0
    return {
        "leading": leading,
        "others": lister.entries(page),
        "page": page,
        "unfinished": runs.filter(Q(job__finished_at=None) | Q(pk__gt=last_made)).order_by("-pk")[
            :PLANS_A_PAGE
        ],
    }


@register.filter
def named_in(buses: str | Iterable[str], routes: Routes | None) -> str:
    """What people call these buses, given by their ids."""
    names = routes.bus_names if routes else {}
    return ", ".join(names.get(bus, bus) for bus in ([buses] if isinstance(buses, str) else buses))


@register.filter
def travel_words(plan: Plan) -> str:
    return wording.travel(plan.travel)
