"""Times given routes and riders.

Every rule about time has the form "this departure is at least so long after that one". The least solution of
such a system gets every child to school as early as the routes allow. Buses are then held back as far as
those arrivals permit, so that children wait at their own school and not on a bus.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Bus, Journey, Kind, Leg, Plan, Route, Sketch, Stop
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD


class Gap(NamedTuple):
    """Departure `later` is at least `seconds` after departure `earlier`."""

    earlier: int
    later: int
    seconds: int


def timetable(problem: Problem, sketch: Sketch) -> Plan:
    """The best times for a sketch.

    A rule that no times can keep is left broken, for the evaluator to name.
    """
    hubs = _hubs_in_use(problem, sketch)
    kinds = _kinds(problem, sketch, hubs)
    departures = _Departures(problem, sketch)
    times = departures.held_back(*departures.earliest(hubs, kinds))
    stops = [departures.stops(bus, times) for bus in range(len(sketch.routes))]
    return _numbered(sketch, hubs, kinds, stops)


def departure_windows(problem: Problem, sketch: Sketch) -> list[list[tuple[int, int]]]:
    """For each bus and stop, the earliest that it could leave and the latest that it could arrive."""
    hubs, departures = _hubs_in_use(problem, sketch), _Departures(problem, sketch)
    earliest, gaps = departures.earliest(hubs, _kinds(problem, sketch, hubs))
    latest = [END_OF_DAY] * len(earliest)
    for journey in sketch.journeys:
        at = departures.end_of(journey.legs[-1])
        latest[at] = problem.deadline(journey.destination, problem.max_late) - departures.drive[at]
    latest = _greatest_times(latest, gaps) or earliest
    windows = []
    for start, end in pairwise(departures.first):
        leaves = earliest[start:end] + [
            earliest[at] + departures.drive[at] + problem.stop for at in range(start, end)[-1:]
        ]
        arrives = [time - problem.stop for time in latest[start:end][:1]] + [
            latest[at] + departures.drive[at] for at in range(start, end)
        ]
        windows.append(list(zip(leaves, arrives, strict=True)) or [(0, END_OF_DAY)])
    return windows


class _Departures:
    """Numbers every departure of every bus, and states the rules as gaps between them."""

    def __init__(self, problem: Problem, sketch: Sketch) -> None:
        self.problem, self.sketch = problem, sketch
        self.first = list(accumulate((max(0, len(route) - 1) for route in sketch.routes), initial=0))
        drives = (int(problem.travel.drive[leg]) for route in sketch.routes for leg in pairwise(route))
        self.drive = [0 if seconds == NO_ROAD else seconds for seconds in drives]
        self.fixed = {self.first[bus] + at: time for (bus, at), time in sketch.departures.items()}

    def start_of(self, leg: Leg) -> int:
        return self.first[leg.bus] + leg.board

    def end_of(self, leg: Leg) -> int:
        """The last departure within a leg."""
        return self.first[leg.bus] + leg.alight - 1

    def driving(self) -> Iterator[Gap]:
        for start, end in pairwise(self.first):
            for at in range(start, end - 1):
                yield Gap(at, at + 1, self.drive[at] + self.problem.stop)

    def changing(self) -> Iterator[Gap]:
        for journey in self.sketch.journeys:
            for before, after in pairwise(journey.legs):
                end = self.end_of(before)
                yield Gap(end, self.start_of(after), self.drive[end] + self.problem.transfer)

    def meeting(self, hubs: Sequence[int], kinds: list[Kind]) -> Iterator[Gap]:
        for hub in hubs if self.problem.together else ():
            leaving = [
                self.first[bus] + at
                for bus, route in enumerate(self.sketch.routes)
                for at, school in enumerate(route[:-1])
                if school == hub and kinds[bus] != "direct"
            ]
            for other in leaving[1:]:
                yield from (Gap(leaving[0], other, 0), Gap(other, leaving[0], 0))

    def riding(self) -> Iterator[Gap]:
        if self.problem.max_ride is not None:
            for journey in self.sketch.journeys:
                end = self.end_of(journey.legs[-1])
                yield Gap(end, self.start_of(journey.legs[0]), self.drive[end] - self.problem.max_ride)

    def earliest(self, hubs: Sequence[int], kinds: list[Kind]) -> tuple[list[int], list[Gap]]:
        """The least times, and the gaps that they keep."""
        ready = [0] * len(self.drive)
        for journey in self.sketch.journeys:
            ready[self.start_of(journey.legs[0])] = self.problem.ready[journey.origin]
        ridden = {leg.bus for journey in self.sketch.journeys for leg in journey.legs}
        for bus, route in enumerate(self.sketch.routes):
            if bus not in ridden and len(route) > 1:  # drawn by hand, and not yet given riders
                ready[self.first[bus]] = self.problem.ready[route[0]]
        gaps: list[Gap] = []
        earliest = floors = [self.fixed.get(at, time) for at, time in enumerate(ready)]
        for family in self.driving(), self.changing(), self.meeting(hubs, kinds), self.riding():
            further = [gap for gap in family if gap.later not in self.fixed]
            times = _least_times(floors, gaps + further) if further else None
            if times is not None:
                gaps, earliest = gaps + further, times
        return earliest, gaps

    def held_back(self, earliest: list[int], gaps: list[Gap]) -> list[int]:
        ceilings = [max(END_OF_DAY, time) for time in earliest]
        kept = [self.end_of(journey.legs[-1]) for journey in self.sketch.journeys] + list(self.fixed)
        for at in kept:
            ceilings[at] = earliest[at]
        into_fixed = [gap for gap in (*self.driving(), *self.changing()) if gap.later in self.fixed]
        latest = _greatest_times(ceilings, gaps + into_fixed)
        if latest is None:
            return earliest
        floors = list(earliest)
        for journey in self.sketch.journeys:
            # A bus that sets out empty follows its riders' times too.
            for at in self.start_of(journey.legs[0]), *(self.first[leg.bus] for leg in journey.legs):
                floors[at] = max(earliest[at], latest[at])
        return _least_times(floors, gaps) or earliest

    def stops(self, bus: int, times: list[int]) -> tuple[Stop, ...]:
        route, span = self.sketch.routes[bus], range(self.first[bus], self.first[bus + 1])
        departs = [min(END_OF_DAY, times[at]) for at in span]
        arrives = [min(END_OF_DAY, times[at] + self.drive[at]) for at in span]
        if not span:
            departs = arrives = [min(END_OF_DAY, self.problem.ready[school]) for school in route]
        return tuple(map(Stop, route, departs[:1] + arrives, departs + arrives[-1:]))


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


def _greatest_times(ceilings: list[int], gaps: list[Gap]) -> list[int] | None:
    backwards = [Gap(later, earlier, seconds) for earlier, later, seconds in gaps]
    mirrored = _least_times([-time for time in ceilings], backwards)
    return None if mirrored is None else [-time for time in mirrored]


def _direct_buses(problem: Problem, sketch: Sketch) -> set[int]:
    if problem.strategy in ("hub", "circuit"):
        return set()
    shared = {leg.bus for journey in sketch.journeys if len(journey.legs) > 1 for leg in journey.legs}
    return {bus for bus, route in enumerate(sketch.routes) if len(route) == 2 and bus not in shared}


def _hubs_in_use(problem: Problem, sketch: Sketch) -> tuple[int, ...]:
    used = {sketch.routes[leg.bus][leg.board] for journey in sketch.journeys for leg in journey.legs[1:]}
    if problem.strategy in HUB_STRATEGIES:
        direct = _direct_buses(problem, sketch)
        used = {school for bus, route in enumerate(sketch.routes) if bus not in direct for school in route}
    return tuple(sorted(used.intersection(sketch.hubs)))


def _kinds(problem: Problem, sketch: Sketch, hubs: tuple[int, ...]) -> list[Kind]:
    direct = _direct_buses(problem, sketch)

    def kind(bus: int, route: Route) -> Kind:
        if bus in direct:
            return "direct"
        return "hub" if problem.strategy in HUB_STRATEGIES or _is_hub_run(route, hubs) else "route"

    return [kind(bus, route) for bus, route in enumerate(sketch.routes)]


def _is_hub_run(route: Route, hubs: tuple[int, ...]) -> bool:
    calls = [at for at, school in enumerate(route) if school in hubs]
    return len(calls) == 1 and all(
        len(set(side)) == len(side) for side in (route[: calls[0]], route[calls[0] :])
    )


def _numbered(
    sketch: Sketch, hubs: tuple[int, ...], kinds: list[Kind], stops: list[tuple[Stop, ...]]
) -> Plan:
    """Buses with a name keep it and come first. The rest are numbered in the order that they set out."""
    unnamed = [bus for bus in range(len(stops)) if bus not in sketch.ids]
    unnamed.sort(key=lambda bus: ([stop.depart for stop in stops[bus][:1]], stops[bus]))
    taken = set(sketch.ids.values())
    free = (name for name in map(str, count(1)) if name not in taken)
    ids = {bus: sketch.ids[bus] for bus in sorted(sketch.ids)} | dict(zip(unnamed, free, strict=False))
    position = {bus: at for at, bus in enumerate(ids)}
    merged: dict[tuple[int, int, tuple[Leg, ...]], int] = {}
    for origin, destination, students, legs in sketch.journeys:
        way = origin, destination, tuple(leg._replace(bus=position[leg.bus]) for leg in legs)
        merged[way] = merged.get(way, 0) + students
    return Plan(
        hubs=hubs,
        buses=tuple(Bus(name, kinds[bus], stops[bus]) for bus, name in ids.items()),
        journeys=tuple(Journey(a, b, merged[a, b, legs], legs) for a, b, legs in sorted(merged)),
    )
