"""A day type's bells, and routes moved to suit them."""

from typing import cast

from solver import InputError, inner
from transfer_planner.sheets.clocks import spoken
from transfer_planner.year.publishing.models import DayType

BELLS = {"morning": ("ready", "start"), "afternoon": ("dismissal", "due_back")}


def with_bells(scenario: inner.ScenarioDoc, day_type: DayType, period: str) -> inner.ScenarioDoc:
    """The scenario with that day's bells for one period. The demand is the same."""
    schools = [
        cast(inner.SchoolDoc, {**school, **_bells_of(school, day_type, period)})
        for school in scenario["schools"]
    ]
    return scenario | {"schools": schools}


def shifted(plan: inner.PlanDoc, minutes: int) -> inner.PlanDoc:
    """The same routes at other times. Nothing is claimed of them until they are checked."""
    buses = [
        bus | {"stops": [_shifted_stop(stop, minutes) for stop in bus["stops"]]} for bus in plan["buses"]
    ]
    kept = {name: part for name, part in plan.items() if name not in ("totals", "changes")}
    return cast(inner.PlanDoc, kept | {"status": "feasible", "bound": None, "buses": buses})


def _bells_of(school: inner.Unchecked, day_type: DayType, period: str) -> inner.Document:
    own, minutes = day_type.bells.get(school["id"], {}), day_type.shift(period)
    bells = {bell: school[bell] for bell in BELLS[period] if school.get(bell)}
    moved = {bell: _later(time, minutes) for bell, time in bells.items() if minutes and bell not in own}
    return moved | {bell: own[bell] for bell in BELLS[period] if bell in own}


def _shifted_stop(stop: inner.StopDoc, minutes: int) -> inner.StopDoc:
    return stop | {"arrive": _later(stop["arrive"], minutes), "depart": _later(stop["depart"], minutes)}


def _later(time: str, minutes: int) -> str:
    seconds = (inner.parse_clock(time) or 0) + minutes * 60
    if not 0 <= seconds <= inner.END_OF_DAY:
        raise InputError("", f"Moving {spoken(time)} by {minutes} minutes takes it past midnight.")
    return inner.format_clock(seconds)
