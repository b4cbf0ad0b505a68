"""A transfer problem as other solvers know it: pickups and deliveries, with no change of bus.

Their clocks read the end of a stop. Its time is added to each leg between two schools, so that it is paid
once however many groups use it. A shift so ends one stop later than ours, and is allowed that much longer.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.methods.incumbent import Incumbent
from solver.model.document import Document
from solver.model.plan import Leg, Pair, Route, Sketch
from solver.model.problem import Problem
from solver.model.units import NO_ROAD
from solver.model.vehicles import Vehicle

# The rules that the peers are not given, each with the value that turns it off.
_UNSTATED = {
    "keep_parking": False,
    "max_early_minutes": None,
    "max_ride_minutes": None,
    "seconds_per_child": 0,
}


class Tour(NamedTuple):
    """A visit is a group's position, and whether it is that group's pickup."""

    vehicle: Vehicle
    visits: list[tuple[int, bool]]


def left_out(problem: Problem) -> Document:
    """The settings that take from a problem what the peers cannot state."""
    settings: Document = {name: off for name, off in _UNSTATED.items() if getattr(problem.rules, name) != off}
    if problem.lists_vehicles and problem.most_buses < sum(vehicle.count for vehicle in problem.vehicles):
        settings["buses"] = None
    return settings


class PeerProblem:
    """Each kind of vehicle has a depot after the sites: its row is the way out, its column the way back."""

    def __init__(self, problem: Problem, most_buses: int) -> None:
        self.problem = problem = problem.changed(left_out(problem))
        self.groups = [group for pair in problem.pairs for group in _split(pair, problem.least_seats)]
        most = min(most_buses, problem.most_buses, len(self.groups))
        self.vehicles = [replace(vehicle, count=min(vehicle.count, most)) for vehicle in problem.vehicles]
        sites = len(problem.schools)
        self.depots = range(sites, sites + len(self.vehicles))
        self.miles, self.seconds = np.zeros((2, self.depots.stop, self.depots.stop), np.int64)
        self.miles[:sites, :sites] = problem.roads.miles
        self.seconds[:sites, :sites] = problem.roads.drive + problem.stop
        for depot, vehicle in zip(self.depots, self.vehicles, strict=True):
            self.miles[depot, :sites], self.seconds[depot, :sites] = vehicle.out
            self.miles[:sites, depot], self.seconds[:sites, depot] = vehicle.back
        # A missing road is ruled out by its time. Its miles could only overflow a price.
        self.miles %= NO_ROAD
        np.fill_diagonal(self.miles, 0)
        np.fill_diagonal(self.seconds, 0)

    def windows(self, group: Pair) -> tuple[tuple[int, int], tuple[int, int]]:
        """For the pickup and the delivery, as narrow as the ride allows: the searches steer by them."""
        problem = self.problem
        ready, due = problem.ready_of(group), problem.deadline_of(group, problem.max_late) + problem.stop
        ride = problem.quickest.item(group.origin, group.destination) + problem.stop
        spare = max(0, due - ready - ride)
        return (ready, ready + spare), (due - spare, due)

    def shift(self, vehicle: Vehicle) -> tuple[int, int]:
        return max(0, vehicle.free), vehicle.due + self.problem.stop

    def capacity(self, vehicle: Vehicle) -> list[int]:
        return self.load(min(vehicle.seats, self.problem.students), vehicle.wheelchair_spaces)

    def load(self, students: int, wheelchairs: int) -> list[int]:
        return [students, wheelchairs] if "wheelchairs" in self.problem.extras else [students]

    @staticmethod
    def fixed_price(vehicle: Vehicle) -> int:
        """With the paid minimum, and less the miles driven anyway. Neither peer takes a price below 0."""
        return max(0, vehicle.stake - vehicle.anyway * vehicle.per_mile)

    def cost(self, tours: Iterable[Tour]) -> float | None:
        """By our timetable and cost function. None if the evaluator finds a fault."""
        checked = Incumbent(self.problem).check(self._sketch(tours))
        return checked.totals.document(self.problem)["cost"] if checked else None

    def _sketch(self, tours: Iterable[Tour]) -> Sketch:
        routes, journeys, vehicles = list[Route](), [], {}
        for bus, (vehicle, visits) in enumerate(tours):
            calls = groupby(visits, lambda visit: self.groups[visit[0]][:2][not visit[1]])
            stops = [(school, list(own)) for school, own in calls]
            place = {visit: at for at, (_, own) in enumerate(stops) for visit in own}
            journeys += [
                self.groups[group].on(Leg(bus, place[group, True], place[group, False]))
                for group, is_pickup in visits
                if is_pickup
            ]
            routes.append(tuple(school for school, _ in stops))
            if vehicle.id is not None:
                vehicles[bus] = vehicle.id
        return Sketch((), routes, journeys, vehicles=vehicles)


def _split(pair: Pair, seats: int) -> list[Pair]:
    """Each wheelchair, and loads of the smallest vehicle: as far as our own plans may split a pair."""
    walking = pair.students - pair.wheelchairs
    loads = [pair._replace(students=min(seats, left), wheelchairs=0) for left in range(walking, 0, -seats)]
    return loads + [pair._replace(students=1, wheelchairs=1)] * pair.wheelchairs
