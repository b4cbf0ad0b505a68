"""A plan to start from, and how firmly to hold on to it."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

from solver.formats.fields import shown
from solver.judging.evaluate import find_faults
from solver.model.errors import InputError
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Journey, Leg, Plan, Sketch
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
        before = Counter[tuple[int, int, str, str]]()
        for origin, destination, students, legs in self.sketch.journeys:
            before[origin, destination, self.sketch.ids[legs[0].bus], self.sketch.ids[legs[-1].bus]] += (
                students
            )
        for origin, destination, students, legs in plan.journeys:
            before[origin, destination, plan.buses[legs[0].bus].id, plan.buses[legs[-1].bus].id] -= students
        return sum((+before).values())


def start_from(problem: Problem, plan: Plan, locked_ids: Collection[str], move_price: float) -> Start:
    """Keeps as much of a plan as today's demand allows."""
    positions = {bus.id: at for at, bus in enumerate(plan.buses)}
    for name in locked_ids:
        if name not in positions:
            raise InputError("locked", f"the starting plan has no bus {shown(name)}")
    locked = frozenset(positions[name] for name in locked_ids)
    wanted = {(pair.origin, pair.destination): pair.students for pair in problem.pairs}
    journeys = []
    for journey in sorted(plan.journeys, key=lambda journey: not _rides_any(journey, locked)):
        pair = journey.origin, journey.destination
        students = min(journey.students, wanted.get(pair, 0))
        if students and _is_connected(problem, plan, journey):
            wanted[pair] -= students
            journeys.append(journey._replace(students=students))
    _refuse_broken_locks(problem, replace(plan, journeys=tuple(journeys)), set(locked_ids))
    departures = {
        (bus, at): stop.depart for bus in locked for at, stop in enumerate(plan.buses[bus].stops[:-1])
    }
    ids = {at: bus.id for at, bus in enumerate(plan.buses)}
    routes = [bus.route for bus in plan.buses]
    return Start(Sketch(plan.hubs, routes, journeys, ids, departures), locked, move_price)


def _rides_any(journey: Journey, buses: frozenset[int]) -> bool:
    return any(leg.bus in buses for leg in journey.legs)


def _is_connected(problem: Problem, plan: Plan, journey: Journey) -> bool:
    legs: tuple[Leg, ...] = journey.legs
    if not 1 <= len(legs) <= 2 or any(leg.board >= leg.alight for leg in legs):
        return False
    ons = [plan.boarding(leg).school for leg in legs]
    offs = [plan.alighting(leg).school for leg in legs]
    changes_well = len(legs) == 1 or (legs[0].bus != legs[1].bus and problem.schools[offs[0]].hub)
    return [journey.origin, *offs] == [*ons, journey.destination] and changes_well


def _refuse_broken_locks(problem: Problem, plan: Plan, locked_ids: set[str]) -> None:
    for fault in find_faults(problem, plan) if locked_ids else ():
        if fault.bus in locked_ids:
            raise InputError(
                f"locked bus {fault.bus}", f"breaks a rule, so it cannot be kept. {fault.message}"
            )
