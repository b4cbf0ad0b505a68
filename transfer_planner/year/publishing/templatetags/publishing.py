from collections.abc import Mapping

from django import template
from django.utils import timezone

from solver.inner import counted
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.publishing import differences
from transfer_planner.year.publishing.service import Service, in_force, service_running

register = template.Library()
register.filter("what_differs", differences.summary)


@register.simple_tag
def in_force_today(user: User) -> Service | None:
    return in_force(user.district, timezone.localdate())


@register.inclusion_tag("publishing/bus_numbers.html")
def published_numbers(plan: Plan, shown: Mapping[str, str] | None = None) -> dict[str, object]:
    """Says what the district calls each bus, on a page that calls it by its id or its name in `shown`."""
    service = service_running(plan, timezone.localdate())
    if not service:
        return {}
    numbers = service.numbers(plan.document["options"].get("period", "morning"))
    is_by_id = all(bus == name for bus, name in (shown or {}).items())
    others = [(bus, number) for bus, number in numbers.items() if is_by_id and bus != number]
    return {"plan": plan, "publication": service.publication, "others": others}


@register.filter
def shift_words(minutes: int) -> str:
    return (
        f"{counted(abs(minutes), 'minute')} {'later' if minutes > 0 else 'earlier'}"
        if minutes
        else "as usual"
    )
