"""Whole seconds and hundredths of a mile, and how they are written."""

import re

END_OF_DAY = 24 * 3600 - 1
# Longer than any day and any trip, so a missing road fails every time check without a special case.
NO_ROAD = 1_000_000
# Among equally good plans, a change of bus counts as this much more time on the way.
CHANGE_SECONDS = 300

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")


def to_seconds(minutes: float) -> int:
    return round(minutes * 60)


def parse_clock(text: str) -> int | None:
    """Seconds after midnight for HH:MM or HH:MM:SS, or None for anything else."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * 3600 + minutes * 60 + seconds


def format_clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def spoken_clock(seconds: int) -> str:
    """A time as people read it: 4:01 PM, or 4:01:24 PM when it is not on the minute."""
    days, hour = divmod(seconds // 3600, 24)
    text = f"{hour % 12 or 12}{format_clock(seconds % 3600)[2:].removesuffix(':00')}"
    return f"{text} {'AM' if hour < 12 else 'PM'}" + (f", {counted(days, 'day')} later" if days > 0 else "")


def spoken_dollars(amount: float, places: int = 2) -> str:
    return f"{'-' if round(amount, places) < 0 else ''}${abs(amount):,.{places}f}"


def counted(number: float, one: str, many: str | None = None) -> str:
    return f"{number:,g} {one if number == 1 else many or one + 's'}"


def spoken_minutes(seconds: int) -> str:
    if 0 < seconds < 60:
        return counted(seconds, "second")
    return counted(round(seconds / 60, 1), "minute")
