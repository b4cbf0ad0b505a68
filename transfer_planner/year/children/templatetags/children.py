from django import template

from solver.inner import parse_clock
from transfer_planner.base.core.templatetags.wording import clock

register = template.Library()


@register.filter
def plan_time(text: str) -> str:
    """A plan's 07:45:00 as 7:45 AM."""
    seconds = parse_clock(text)
    return text if seconds is None else clock(seconds)
