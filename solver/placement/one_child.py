"""Ranks the schools for one new child, by fitting the child into the plan in force. It needs no search."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from solver.formats.documents import read_school_id
from solver.formats.fields import Field
from solver.judging.departures import departure_windows
from solver.judging.evaluate import find_faults
from solver.judging.timetable import timetable
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.plan import Journey, Leg, Plan, Sketch
from solver.model.problem import Problem
from solver.model.units import NO_ROAD
from solver.placement.seats import Seats, read_seats
from solver.replanning.remains import remains_of

_MOST_SCHOOLS = 12
_MOST_CHECKS = 3


class SchoolChoice(NamedTuple):
    """Times are seconds after midnight.

    `buses` are the ids that the child would ride; none with `new_bus`.
    """

    school: str
    free_seats: int
    miles: float
    added_cost: float
    added_miles: float
    new_bus: bool
    buses: tuple[str, ...]
    depart: int
    arrive: int


class _Fit(NamedTuple):
    """A leg on one bus, with new stops before `board` and `alight` unless the bus calls there already."""

    miles: int
    arrive: int
    bus: int
    board: int
    alight: int
    origin: int
    destination: int


def rank_schools(
    scenario: ScenarioDoc, plan: PlanDoc | None, origin_id: str, grade: str
) -> list[SchoolChoice]:
    """The nearest schools with a seat, the cheapest first and then the earliest."""
    seats = read_seats(
        scenario,
        {name: plan["options"].get(name) for name in ("rules", "fleet", "hub_departure")} if plan else None,
    )
    origin = read_school_id(Field(origin_id, "school"), seats.problem.positions)
    fitter = Fitter(seats.problem, remains_of(seats.problem, plan, (), 0) if plan else Plan())
    choices = [
        _choice(seats, fitter, origin, school, grade)
        for school in seats.schools_for(origin, grade)[:_MOST_SCHOOLS]
    ]
    return sorted(
        choices, key=lambda choice: (choice.added_cost, choice.new_bus, choice.added_miles, choice.arrive)
    )


def _choice(seats: Seats, fitter: "Fitter", origin: int, school: int, grade: str) -> SchoolChoice:
    problem, miles = seats.problem, seats.miles.item(origin, school)
    depart = problem.ready[origin]
    alone = miles, (), depart, depart + problem.quickest.item(origin, school)
    added, buses, depart, arrive = fitter.best_way(origin, school) or alone
    cost = added / 100 * problem.fleet.cost_per_mile + (0 if buses else problem.fleet.cost_per_bus)
    return SchoolChoice(
        problem.schools[school].id,
        seats.free[school, grade],
        miles / 100,
        round(cost, 2),
        added / 100,
        not buses,
        buses,
        depart,
        arrive,
    )


class Fitter:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = replace(problem, options=replace(problem.options, split_pairs=True)), plan
        self.windows, self.loads = departure_windows(problem, plan.sketch()), plan.loads()
        self.miles, self.drive = problem.roads.miles.tolist(), problem.roads.drive.tolist()
        self.faults = self._count_faults(timetable(problem, plan.sketch()))

    def _count_faults(self, plan: Plan) -> int:
        """The plan may break rules already, and its demand is not the scenario's once the child is added."""
        return sum(fault.kind != "demand" for fault in find_faults(self.problem, plan))

    def best_way(self, origin: int, school: int) -> tuple[int, tuple[str, ...], int, int] | None:
        problem, due = self.problem, self.problem.deadline(school, self.problem.max_late)
        ways: list[tuple[_Fit, ...]] = [
            (fit,) for fit in self._fits(origin, school, problem.ready[origin], due)
        ]
        for hub in set(self.plan.hubs) - {origin, school}:
            by = due - problem.quickest.item(hub, school) - problem.transfer
            for first in sorted(self._fits(origin, hub, problem.ready[origin], by))[:_MOST_CHECKS]:
                onward = self._fits(hub, school, first.arrive + problem.transfer, due)
                ways += [(first, second) for second in onward if second.bus != first.bus]
        ways.sort(key=lambda way: (sum(fit.miles for fit in way), len(way), way[-1].arrive))
        for way in islice(ways, _MOST_CHECKS):
            if times := self._checked_times(way):
                return (
                    sum(fit.miles for fit in way),
                    tuple(self.plan.buses[fit.bus].id for fit in way),
                    *times,
                )
        return None

    def _fits(self, origin: int, destination: int, ready: int, due: int) -> Iterator[_Fit]:
        stop, quickest = self.problem.stop, self.problem.quickest.item(origin, destination)
        for bus, windows in enumerate(self.windows):
            route = self.plan.buses[bus].route
            for board in range(len(route) + 1):
                time, miles = ready, 0
                if board and route[board - 1] == origin:
                    time = max(ready, windows[board - 1][0])
                elif board:
                    time = max(ready, windows[board - 1][0] + self.drive[route[board - 1]][origin] + stop)
                    miles = self.miles[route[board - 1]][origin]
                if time + quickest <= due:
                    yield from self._alightings(
                        _Fit(miles, time, bus, board, board, origin, destination), due
                    )

    def _alightings(self, start: _Fit, due: int) -> Iterator[_Fit]:
        """Rides on from where the child boards. `start.arrive` is when the bus leaves there."""
        route, windows, stop = self.plan.buses[start.bus].route, self.windows[start.bus], self.problem.stop
        here, time, miles, goal = start.origin, start.arrive, start.miles, start.destination
        for at in range(start.board, len(route) + 1):
            if at and self.loads[start.bus][at - 1] >= (self.problem.fleet.seats or NO_ROAD):
                return
            arrive = time + self.drive[here][goal]
            if at == len(route):
                yield from [
                    start._replace(miles=miles + self.miles[here][goal], arrive=arrive, alight=at)
                ] * (arrive <= due)
                return
            there, latest = route[at], windows[at][1]
            miles -= self.miles[route[at - 1]][there] if at else 0
            onward = (0, 0) if there == goal else (self.miles[goal][there], stop + self.drive[goal][there])
            if arrive <= due and arrive + onward[1] <= latest:
                yield start._replace(
                    miles=miles + self.miles[here][goal] + onward[0], arrive=arrive, alight=at
                )
            if there == goal or time + self.drive[here][there] > min(latest, due):
                return
            miles, time = (
                miles + self.miles[here][there],
                max(time + self.drive[here][there] + stop, windows[at][0]),
            )
            here = there

    def _checked_times(self, way: tuple[_Fit, ...]) -> tuple[int, int] | None:
        routes, journeys, legs = [bus.route for bus in self.plan.buses], list(self.plan.journeys), []
        for fit in way:
            route, board, alight = list(routes[fit.bus]), fit.board, fit.alight
            if route[alight : alight + 1] != [fit.destination]:
                route.insert(alight, fit.destination)
                journeys = _shifted(journeys, fit.bus, alight)
            if board and route[board - 1] == fit.origin:
                board -= 1
            else:
                route.insert(board, fit.origin)
                journeys, alight = _shifted(journeys, fit.bus, board), alight + 1
            routes[fit.bus] = tuple(route)
            legs.append(Leg(fit.bus, board, alight))
        journeys.append(Journey(way[0].origin, way[-1].destination, 1, tuple(legs)))
        ids = {at: bus.id for at, bus in enumerate(self.plan.buses)}
        plan = timetable(self.problem, Sketch(self.plan.hubs, routes, journeys, ids))
        if self._count_faults(plan) > self.faults:
            return None
        return plan.boarding(legs[0]).depart, plan.alighting(legs[-1]).arrive


def _shifted(journeys: list[Journey], bus: int, new_stop: int) -> list[Journey]:
    def shifted(leg: Leg) -> Leg:
        return (
            Leg(bus, leg.board + (leg.board >= new_stop), leg.alight + (leg.alight >= new_stop))
            if leg.bus == bus
            else leg
        )

    return [journey._replace(legs=tuple(map(shifted, journey.legs))) for journey in journeys]
