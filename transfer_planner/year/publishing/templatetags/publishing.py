from django import template
from django.utils import timezone

from solver.inner import counted
from transfer_planner.base.accounts.models import User
from transfer_planner.year.publishing import differences
from transfer_planner.year.publishing.service import Service, in_force

register = template.Library()
register.filter("what_differs", differences.summary)


@register.simple_tag
def in_force_today(user: User) -> Service | None:
    return in_force(user.district, timezone.localdate())


@register.filter
def shift_words(minutes: int) -> str:
    return (
        f"{counted(abs(minutes), 'minute')} {'later' if minutes > 0 else 'earlier'}"
        if minutes
        else "as usual"
    )
