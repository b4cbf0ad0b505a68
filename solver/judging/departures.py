"""The rules of time, each of the form "this departure is at least so long after that one"."""

from collections import deque
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from solver.judging.shapes import bus_kinds, hubs_in_use
from solver.model.plan import Leg, Sketch, Stop
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD


class Gap(NamedTuple):
    """Departure `later` is at least `seconds` after departure `earlier`."""

    earlier: int
    later: int
    seconds: int


class Departures:
    """Numbers every departure of every bus. `earliest` has their least times, which keep `gaps`.

    A family of gaps that no times can keep is left out, for the evaluator to name.
    """

    def __init__(self, problem: Problem, sketch: Sketch) -> None:
        self.problem, self.sketch = problem, sketch
        self.hubs = hubs_in_use(problem, sketch)
        self.kinds = bus_kinds(problem, sketch, self.hubs)
        self.first = list(accumulate((max(0, len(route) - 1) for route in sketch.routes), initial=0))
        self.drive = [
            problem.travel.drive.item(leg) % NO_ROAD for route in sketch.routes for leg in pairwise(route)
        ]
        self.fixed = {self.first[bus] + at: time for (bus, at), time in sketch.departures.items()}
        self.vehicles = {
            bus: problem.vehicle(sketch.vehicles.get(bus))
            for bus, route in enumerate(sketch.routes)
            if len(route) > 1
        }
        self.gaps: list[Gap] = []
        self.earliest = floors = [self.fixed.get(at, time) for at, time in enumerate(self._floors())]
        ahead = [*self._driving()], [*self._changing()]
        self._into_fixed = [gap for family in ahead for gap in family if gap.later in self.fixed]
        for family in *ahead, self._meeting(), self._riding(), self._waiting():
            further = [gap for gap in family if gap.later not in self.fixed]
            times = _least_times(floors, self.gaps + further) if further else None
            if times is not None:
                self.gaps, self.earliest = self.gaps + further, times

    def start_of(self, leg: Leg) -> int:
        return self.first[leg.bus] + leg.board

    def end_of(self, leg: Leg) -> int:
        """The last departure within a leg."""
        return self.first[leg.bus] + leg.alight - 1

    def last(self, bus: int) -> int:
        return self.first[bus + 1] - 1

    def least(self, floors: list[int]) -> list[int] | None:
        return _least_times(floors, self.gaps)

    def greatest(self, ceilings: list[int]) -> list[int] | None:
        backwards = [Gap(later, earlier, seconds) for earlier, later, seconds in self.gaps + self._into_fixed]
        mirrored = _least_times([-time for time in ceilings], backwards)
        return None if mirrored is None else [-time for time in mirrored]

    def ceilings(self, allowance: int | None) -> list[int]:
        """The last times for the bells and the vehicles' next runs, but none before its earliest."""
        latest = [END_OF_DAY] * len(self.drive)
        for journey in self.sketch.journeys:
            at = self.end_of(journey.legs[-1])
            latest[at] = min(latest[at], self.problem.deadline_of(journey, allowance) - self.drive[at])
        for bus, vehicle in self.vehicles.items():
            at, back = self.last(bus), vehicle.back.drive[self.sketch.routes[bus][-1]]
            latest[at] = min(latest[at], vehicle.due - back - self.drive[at])
        return [
            self.fixed.get(at, max(ends)) for at, ends in enumerate(zip(latest, self.earliest, strict=True))
        ]

    def stops(self, times: list[int]) -> list[tuple[Stop, ...]]:
        buses = []
        for route, (start, end) in zip(self.sketch.routes, pairwise(self.first), strict=True):
            departs = [min(END_OF_DAY, time) for time in times[start:end]]
            arrives = [min(END_OF_DAY, times[at] + self.drive[at]) for at in range(start, end)]
            if start == end:
                departs = arrives = [min(END_OF_DAY, self.problem.ready[school]) for school in route]
            buses.append(tuple(map(Stop, route, departs[:1] + arrives, departs + arrives[-1:])))
        return buses

    def _floors(self) -> list[int]:
        problem, floors = self.problem, [0] * len(self.drive)
        for journey in self.sketch.journeys:
            start, end = self.start_of(journey.legs[0]), self.end_of(journey.legs[-1])
            floors[start] = max(floors[start], problem.ready_of(journey))
            floors[end] = max(floors[end], problem.opens_for(journey) - self.drive[end])
        ridden = {leg.bus for journey in self.sketch.journeys for leg in journey.legs}
        for bus, vehicle in self.vehicles.items():
            at, site = self.first[bus], self.sketch.routes[bus][0]
            if bus not in ridden:  # drawn by hand, and not yet given riders
                floors[at] = problem.ready[site]
            floors[at] = max(floors[at], vehicle.free + vehicle.out.drive[site] % NO_ROAD)
        return floors

    def _driving(self) -> Iterator[Gap]:
        for (start, end), doors in zip(pairwise(self.first), self.sketch.through_doors(), strict=True):
            for at in range(start, end - 1):
                yield Gap(at, at + 1, self.drive[at] + self.problem.dwell(doors[at + 1 - start]))

    def _changes(self) -> Iterator[tuple[int, int]]:
        for journey in self.sketch.journeys:
            yield from ((self.end_of(off), self.start_of(on)) for off, on in pairwise(journey.legs))

    def _changing(self) -> Iterator[Gap]:
        return (Gap(end, start, self.drive[end] + self.problem.transfer) for end, start in self._changes())

    def _waiting(self) -> Iterator[Gap]:
        if (most := self.problem.max_wait) is not None:
            yield from (Gap(start, end, -self.drive[end] - most) for end, start in self._changes())

    def _meeting(self) -> Iterator[Gap]:
        for hub in self.hubs if self.problem.together else ():
            leaving = [
                self.first[bus] + at
                for bus, route in enumerate(self.sketch.routes)
                for at, school in enumerate(route[:-1])
                if school == hub and self.kinds[bus] != "direct"
            ]
            for other in leaving[1:]:
                yield from (Gap(leaving[0], other, 0), Gap(other, leaving[0], 0))

    def _riding(self) -> Iterator[Gap]:
        if self.problem.max_ride is not None:
            for journey in self.sketch.journeys:
                end = self.end_of(journey.legs[-1])
                yield Gap(end, self.start_of(journey.legs[0]), self.drive[end] - self.problem.max_ride)


def departure_windows(problem: Problem, sketch: Sketch) -> list[list[tuple[int, int]]]:
    """For each bus and stop, the earliest that it could leave and the latest that it could arrive."""
    departures = Departures(problem, sketch)
    earliest, drive, stop = departures.earliest, departures.drive, problem.stop
    latest = departures.greatest(departures.ceilings(problem.max_late)) or earliest
    windows = []
    for start, end in pairwise(departures.first):
        leaves = earliest[start:end] + [earliest[at] + drive[at] + stop for at in range(start, end)[-1:]]
        arrives = [time - stop for time in latest[start:end][:1]] + [
            latest[at] + drive[at] for at in range(start, end)
        ]
        windows.append(list(zip(leaves, arrives, strict=True)) or [(0, END_OF_DAY)])
    return windows


def _least_times(floors: list[int], gaps: list[Gap]) -> list[int] | None:
    """Bellman and Ford's method. None if the gaps chase each other round a cycle."""
    times, chain = list(floors), [0] * len(floors)
    after: list[list[Gap]] = [[] for _ in floors]
    for gap in gaps:
        after[gap.earlier].append(gap)
    queue, queued = deque(range(len(floors))), [True] * len(floors)
    while queue:
        at = queue.popleft()
        queued[at] = False
        for _, later, seconds in after[at]:
            if times[at] + seconds > times[later]:
                times[later], chain[later] = times[at] + seconds, chain[at] + 1
                if chain[later] >= len(floors):
                    return None
                if not queued[later]:
                    queued[later] = True
                    queue.append(later)
    return times
