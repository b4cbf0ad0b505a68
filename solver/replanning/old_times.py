"""Keeps as many of an old plan's times as a new plan's routes allow."""

from collections import Counter
from dataclasses import replace
from difflib import SequenceMatcher

from solver.judging.evaluate import find_faults
from solver.judging.timetable import timetable
from solver.model.plan import Bus, Plan
from solver.model.problem import Problem

_MOST_TRIES = 12


def with_old_times(problem: Problem, old: Plan, new: Plan) -> Plan | None:
    """Starts with every old departure fixed, and frees more wherever a rule breaks. None if no times work."""
    before = {bus.id: bus for bus in old.buses}
    choices = [_departures_to_keep(before.get(bus.id), bus) for bus in new.buses]
    number, given_up = {bus.id: at for at, bus in enumerate(new.buses)}, Counter[int]()
    for _ in range(_MOST_TRIES):
        kept = {
            (bus, at): time
            for bus, own in enumerate(choices)
            if given_up[bus] < len(own)
            for at, time in own[given_up[bus]].items()
        }
        plan = _timed(problem, new, kept)
        faults = list(find_faults(problem, plan))
        if not faults:
            return plan
        blamed = {number[fault.bus] for fault in faults if fault.bus is not None}
        freeable = {bus for bus in blamed if given_up[bus] < len(choices[bus])}
        freeable = freeable or {bus for bus in _connected(new, blamed) if given_up[bus] < len(choices[bus])}
        if not freeable:
            break
        given_up.update(freeable)
    plan = _timed(problem, new, {})
    return None if next(find_faults(problem, plan), None) else plan


def _timed(problem: Problem, plan: Plan, departures: dict[tuple[int, int], int]) -> Plan:
    return timetable(problem, replace(plan.sketch(), departures=departures))


def _departures_to_keep(old: Bus | None, new: Bus) -> list[dict[int, int]]:
    """From most to fewest: all the stops that the two routes share, the last run of them, and the first."""
    if old is None:
        return []
    runs = [
        {
            start + step: old.stops[old_start + step].depart
            for step in range(size)
            if start + step < len(new.stops) - 1
        }
        for old_start, start, size in SequenceMatcher(
            None, old.route[:-1], new.route[:-1], autojunk=False
        ).get_matching_blocks()
        if size
    ]
    everything = {at: time for run in runs for at, time in run.items()}
    return [everything, runs[-1], runs[0]] if len(runs) > 1 else runs


def _connected(plan: Plan, buses: set[int]) -> set[int]:
    ways = [{leg.bus for leg in journey.legs} for journey in plan.journeys]
    return {bus for way in ways if way & buses for bus in way}
