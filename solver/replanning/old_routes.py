"""Gives a bus its old route back where the search only reordered it, with the same riders aboard."""

from collections import defaultdict
from dataclasses import replace

from solver.judging.evaluate import find_faults
from solver.judging.timetable import timetable
from solver.model.plan import Journey, Key, Leg, Plan
from solver.model.problem import Problem

# A pair of schools, and where its children get on and off one bus.
Ride = tuple[Key, int, int]
_MOST_SINGLE_TRIES = 60


def with_old_routes(problem: Problem, old: Plan, new: Plan) -> Plan:
    """A few cents' saving is no reason to change the times of children who have nothing to do with the
    change.
    """
    before, after = _rides(old), _rides(new)
    routes = {bus.id: bus.route for bus in old.buses}
    reordered = [
        bus.id
        for bus in new.buses
        if bus.route != routes.get(bus.id) and before[bus.id].keys() == after[bus.id].keys()
    ]
    if reordered and (restored := _restored(problem, old, new, set(reordered))):
        return restored
    for name in reordered[:_MOST_SINGLE_TRIES]:
        new = _restored(problem, old, new, {name}) or new
    return new


def _ride(plan: Plan, journey: Journey, leg: Leg) -> Ride:
    return journey.key, plan.boarding(leg).school, plan.alighting(leg).school


def _rides(plan: Plan) -> defaultdict[str, dict[Ride, Leg]]:
    rides: defaultdict[str, dict[Ride, Leg]] = defaultdict(dict)
    for journey in plan.journeys:
        for leg in journey.legs:
            rides[plan.buses[leg.bus].id][_ride(plan, journey, leg)] = leg
    return rides


def _restored(problem: Problem, old: Plan, new: Plan, names: set[str]) -> Plan | None:
    before, old_buses = _rides(old), {bus.id: bus for bus in old.buses}

    def leg_then(journey: Journey, leg: Leg) -> Leg:
        name = new.buses[leg.bus].id
        return before[name][_ride(new, journey, leg)]._replace(bus=leg.bus) if name in names else leg

    routes = [(old_buses[bus.id] if bus.id in names else bus).route for bus in new.buses]
    journeys = [
        journey._replace(legs=tuple(leg_then(journey, leg) for leg in journey.legs))
        for journey in new.journeys
    ]
    plan = timetable(problem, replace(new.sketch(), routes=routes, journeys=journeys))
    return None if next(find_faults(problem, plan), None) else plan
