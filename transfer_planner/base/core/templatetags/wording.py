"""How times and amounts read on every page."""

from datetime import time

from django import template
from django.template.defaultfilters import floatformat

from solver.inner import parse_clock, spoken_clock, spoken_dollars

register = template.Library()


@register.filter
def clock(value: int | time | str | None) -> str:
    """7:45 AM, to the minute that a watch would show, from seconds after midnight or a document's time."""
    seconds = value if isinstance(value, int) else parse_clock(str(value)[:8])
    if seconds is None:
        return ""
    return spoken_clock(seconds // 60 % (24 * 60) * 60).replace(" ", "\N{NO-BREAK SPACE}")


@register.filter
def minutes(amount: float) -> str:
    # Two seconds late must not read as on time.
    shown = "< 0.1" if 0 < amount < 0.05 else floatformat(round(amount, 1), "-1g")
    return f"{shown}\N{NO-BREAK SPACE}min"


@register.filter
def dollars(amount: float) -> str:
    return spoken_dollars(amount)


@register.filter
def whole_dollars(amount: float) -> str:
    """For a year's money, where cents would claim too much."""
    return spoken_dollars(amount, 0)


def rate(amount: float) -> str:
    """A price that someone set: $120, $4.50 or $0.655."""
    return spoken_dollars(
        amount, next((places for places in (0, 2, 3) if round(amount, places) == amount), 4)
    )
