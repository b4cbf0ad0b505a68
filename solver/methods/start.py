"""A plan to start from, and how firmly to hold on to it."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from solver.formats.fields import shown
from solver.judging.assigning import with_vehicles
from solver.judging.evaluate import find_faults
from solver.model.errors import InputError
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Journey, Key, Leg, Plan, Sketch
from solver.model.problem import Problem


@dataclass(frozen=True)
class Start:
    """`locked` buses keep their stops, times and riders.

    `move_price` is in the objective's own unit, per child.
    """

    sketch: Sketch
    locked: frozenset[int] = frozenset()
    move_price: float = 0

    @property
    def binds(self) -> bool:
        """Whether it changes the question, so that proofs about the plain problem do not carry over."""
        return bool(self.locked or self.move_price)

    def locked_hubs(self, problem: Problem) -> set[int]:
        """The hubs that the locked buses cannot do without."""
        routes = self.sketch.routes
        pinned = [journey for journey in self.sketch.journeys if _rides_any(journey, self.locked)]
        hubs = {routes[leg.bus][leg.board] for journey in pinned for leg in journey.legs[1:]}
        if problem.strategy in HUB_STRATEGIES:
            shortest = 2 if problem.strategy == "hub" else 3
            calls = (school for bus in self.locked if len(routes[bus]) >= shortest for school in routes[bus])
            hubs |= set(self.sketch.hubs).intersection(calls)
        return hubs

    def moved_students(self, plan: Plan) -> int:
        """Children who are still in the demand, but no longer on the buses that they had."""
        before, ids = Counter[tuple[Key, str, str]](), self.sketch.ids
        for journey in self.sketch.journeys:
            before[journey.key, ids[journey.legs[0].bus], ids[journey.legs[-1].bus]] += journey.students
        for journey in plan.journeys:
            first, last = plan.buses[journey.legs[0].bus], plan.buses[journey.legs[-1].bus]
            before[journey.key, first.id, last.id] -= journey.students
        return sum((+before).values())


def start_from(problem: Problem, plan: Plan, locked_ids: Collection[str], move_price: float) -> Start:
    """Keeps as much of a plan as today's demand allows."""
    positions = {bus.id: at for at, bus in enumerate(plan.buses)}
    for name in locked_ids:
        if name not in positions:
            raise InputError("locked", f"the starting plan has no bus {shown(name)}")
    locked = frozenset(positions[name] for name in locked_ids)
    walkers = Counter({pair.key: pair.students - pair.wheelchairs for pair in problem.pairs})
    chairs, journeys = Counter({pair.key: pair.wheelchairs for pair in problem.pairs}), []
    for journey in sorted(plan.journeys, key=lambda journey: not _rides_any(journey, locked)):
        walking = min(journey.students - journey.wheelchairs, walkers[journey.key])
        wheeling = min(journey.wheelchairs, chairs[journey.key])
        if walking + wheeling and _is_connected(problem, plan, journey):
            walkers[journey.key] -= walking
            chairs[journey.key] -= wheeling
            journeys.append(journey._replace(students=walking + wheeling, wheelchairs=wheeling))
    departures = {
        (bus, at): stop.depart for bus in locked for at, stop in enumerate(plan.buses[bus].stops[:-1])
    }
    vehicles = _vehicles_still_there(problem, plan, locked)
    sketch = with_vehicles(
        problem, replace(plan.sketch(), journeys=journeys, departures=departures, vehicles=vehicles)
    )
    buses = tuple(replace(bus, vehicle=sketch.vehicles.get(at)) for at, bus in enumerate(plan.buses))
    _refuse_broken_locks(problem, Plan(plan.hubs, buses, tuple(journeys)), set(locked_ids))
    return Start(sketch, locked, move_price)


def _vehicles_still_there(problem: Problem, plan: Plan, locked: frozenset[int]) -> dict[int, str]:
    """A bus that has none takes the vehicle that it is named after."""
    left, kept = Counter({vehicle.id: vehicle.count for vehicle in problem.vehicles}), {}
    for at, bus in sorted(
        enumerate(plan.buses), key=lambda each: (each[0] not in locked, not each[1].vehicle)
    ):
        if (name := bus.vehicle or problem.vehicles_by_name.get(bus.id)) and left[name]:
            kept[at], left[name] = name, left[name] - 1
    return kept


def _rides_any(journey: Journey, buses: frozenset[int]) -> bool:
    return any(leg.bus in buses for leg in journey.legs)


def _is_connected(problem: Problem, plan: Plan, journey: Journey) -> bool:
    legs: tuple[Leg, ...] = journey.legs
    if not 1 <= len(legs) <= 2 or any(leg.board >= leg.alight for leg in legs):
        return False
    ons = [plan.boarding(leg).school for leg in legs]
    offs = [plan.alighting(leg).school for leg in legs]
    changes_well = len(legs) == 1 or (
        legs[0].bus != legs[1].bus and problem.schools[offs[0]].hub and problem.may_change(journey)
    )
    return [journey.origin, *offs] == [*ons, journey.destination] and changes_well


def _refuse_broken_locks(problem: Problem, plan: Plan, locked_ids: set[str]) -> None:
    for fault in find_faults(problem, plan) if locked_ids else ():
        if fault.bus in locked_ids:
            raise InputError(
                f"locked bus {fault.bus}", f"breaks a rule, so it cannot be kept. {fault.message}"
            )
