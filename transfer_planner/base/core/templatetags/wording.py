"""How times and amounts read on every page."""

from django import template
from django.template.defaultfilters import floatformat

register = template.Library()


@register.filter
def clock(seconds_after_midnight: int) -> str:
    """7:45 AM, to the minute that a watch would show."""
    hour, minute = divmod(seconds_after_midnight // 60 % (24 * 60), 60)
    return f"{hour % 12 or 12}:{minute:02}\N{NO-BREAK SPACE}{'AM' if hour < 12 else 'PM'}"


@register.filter
def minutes(amount: float) -> str:
    # Two seconds late must not read as on time.
    shown = "< 0.1" if 0 < amount < 0.05 else floatformat(round(amount, 1), "-1g")
    return f"{shown}\N{NO-BREAK SPACE}min"


@register.filter
def dollars(amount: float) -> str:
    return f"${amount:,.2f}"
