"""Where every bus and child of a plan is at each moment, for the API and static/planning/playback.js.

Each has steps in order of time, in seconds after midnight. A step lasts until the next, so whoever plays
them only looks up the last one that has begun.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from solver.inner import (
    BusDoc,
    Document,
    Group,
    PlanDoc,
    ScenarioDoc,
    Shift,
    StopRow,
    bus_shifts,
    bus_tables,
    travelling_groups,
)
from transfer_planner.plans.planning.selection import Selection
from transfer_planner.plans.planning.sites import places_and_depot

BusState = Literal["not_started", "standing", "driving", "driving_empty", "finished"]
GroupState = Literal["not_left", "waiting", "aboard", "arrived"]


@dataclass(frozen=True)
class BusStep:
    """`site` is where it stands, or where it is driving to."""

    time: int
    state: BusState
    site: str


@dataclass(frozen=True)
class GroupStep:
    """`bus` is the one that they ride or wait for, and `site` where they are or will get off."""

    time: int
    state: GroupState
    site: str
    bus: str | None = None


def playback(scenario: ScenarioDoc, plan: PlanDoc, selection: Selection | None = None) -> Document:
    """With a `selection`, it has only those buses, and the whole way of each child who rides one."""
    tables, shifts = bus_tables(scenario, plan), bus_shifts(scenario, plan)
    shown = [plan["buses"][at] for at in selection.buses] if selection else plan["buses"]
    ids = {bus["id"] for bus in shown}
    buses = [_bus(bus, tables[bus["id"]], shifts.get(bus["id"])) for bus in shown]
    groups = [
        _group(group, tables)
        for group in travelling_groups(scenario, plan)
        if not selection or any(leg["bus"] in ids for leg in group.legs)
    ]
    moments = [step["time"] for each in (*buses, *groups) for step in each["steps"][1:]] or [0]
    return {
        "period": plan["options"].get("period", "morning"),
        "start": max(0, (min(moments) - 1) // 60 * 60),
        "end": -(-max(moments) // 60) * 60,
        "sites": [{"id": site, "name": place.name} for site, place in places_and_depot(scenario).items()],
        "buses": buses,
        "groups": groups,
    }


def _bus(bus: BusDoc, stops: list[StopRow], shift: Shift | None) -> Document:
    return {"id": bus["id"], "steps": _in_order(_bus_steps(stops, shift)) if stops else []}


def _bus_steps(stops: list[StopRow], shift: Shift | None) -> Iterator[BusStep]:
    first, last = stops[0], stops[-1]
    out, back = (shift.out, shift.back) if shift else (None, None)
    yield BusStep(0, "not_started", out.origin if out else first.school)
    if out:
        yield BusStep(out.depart, "driving_empty", first.school)
    yield BusStep(out.arrive if out else first.arrive, "standing", first.school)
    for here, there in pairwise(stops):
        yield BusStep(here.depart, "driving", there.school)
        if there is not last:
            yield BusStep(there.arrive, "standing", there.school)
    if back:
        yield BusStep(back.depart, "driving_empty", back.destination)
        yield BusStep(back.arrive, "finished", back.destination)
    else:
        yield BusStep(last.arrive, "finished", last.school)


def _group(group: Group, tables: dict[str, list[StopRow]]) -> Document:
    steps = _in_order(_group_steps(group, tables))
    return {
        "from": group.origin,
        "to": group.destination,
        "grade": group.grade,
        "children": group.students,
        "late": steps[-1]["state"] == "arrived" and steps[-1]["time"] > group.due,
        "steps": steps,
    }


def _group_steps(group: Group, tables: dict[str, list[StopRow]]) -> Iterator[GroupStep]:
    """Routes made by hand may give children no bus, or one that goes without them. They wait for none."""
    time, site = group.out_of_class, group.origin
    yield GroupStep(0, "not_left", site)
    for leg in group.legs:
        on, off = (tables[leg["bus"]][at] for at in (leg["board"], leg["alight"]))
        if on.school != site or on.depart < time:
            break
        yield GroupStep(time, "waiting", site, leg["bus"])
        yield GroupStep(on.depart, "aboard", off.school, leg["bus"])
        time, site = off.arrive, off.school
    yield GroupStep(time, "arrived" if site == group.destination else "waiting", site)


def _in_order(steps: Iterator[BusStep] | Iterator[GroupStep]) -> list[Document]:
    """The times of a plan that breaks a rule may run backwards."""
    ordered, time = [], 0
    for step in steps:
        time = max(time, step.time)
        ordered.append(vars(step) | {"time": time})
    return ordered
