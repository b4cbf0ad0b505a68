"""Times given routes and riders.

The least times get every child to school as early as the routes allow. Paid buses then set out later where
that saves pay, and buses take turns where parking is short. Last, buses are held back as far as the arrivals
permit, so that children wait at their own school and not on a bus.
"""

from collections.abc import Iterator
from itertools import count, pairwise

from solver.judging.assigning import with_vehicles
from solver.judging.departures import Departures
from solver.model.parking import Stay, crowds
from solver.model.plan import Bus, Journey, Plan, Sketch, Stop
from solver.model.problem import Problem

_MOST_TURNS = 400


def timetable(problem: Problem, sketch: Sketch) -> Plan:
    """The best times for a sketch. A rule that no times can keep stays broken, for the evaluator."""
    departures = Departures(problem, with_vehicles(problem, sketch))
    times = _paid_least(departures)
    if problem.rules.keep_parking:
        times = _staggered(departures, times)
    stops = departures.stops(_held_back(departures, times))
    if problem.rules.keep_parking and any(crowds(problem, stops)):
        stops = departures.stops(times)
    return _numbered(departures, stops)


def _paid_least(departures: Departures) -> list[int]:
    """No paid bus ends later for it, and no child is late, or later still."""
    paid = {bus: vehicle for bus, vehicle in departures.vehicles.items() if vehicle.per_second}
    earliest = departures.earliest
    if not paid:
        return earliest
    ceilings, floors = departures.ceilings(0), list(earliest)
    for bus in paid:
        ceilings[departures.last(bus)] = earliest[departures.last(bus)]
    latest = departures.greatest(ceilings) or earliest
    for bus, vehicle in paid.items():
        first, last = departures.first[bus], departures.last(bus)
        out, back = vehicle.shift(
            departures.sketch.routes[bus], earliest[first], earliest[last] + departures.drive[last]
        )
        floors[first] += max(0, min(back - out - vehicle.paid_minimum, latest[first] - earliest[first]))
    return departures.least(floors) or earliest


def _staggered(departures: Departures, times: list[int]) -> list[int]:
    problem, sketch = departures.problem, departures.sketch
    latest = departures.greatest(departures.ceilings(problem.max_late)) or times
    known = [time for own in sketch.times for time in own]
    if len(known) == len(times) and (seen := departures.least(list(map(max, known, departures.earliest)))):
        times = seen if all(map(int.__le__, seen, latest)) else times
    feeds = {
        (off.bus, off.alight, on.bus) for journey in sketch.journeys for off, on in pairwise(journey.legs)
    }

    def turns(stays: list[Stay]) -> Iterator[tuple[int, int, int]]:
        """Ways for a bus to come when another has gone: the time to spare, the departure and its time."""
        for stay in stays:
            at = departures.first[stay.bus] + max(0, stay.stop - 1)
            for other in stays:
                later = times[at] + other.go - stay.come if at < departures.first[stay.bus + 1] else 0
                if (
                    later
                    and other != stay
                    and later <= latest[at]
                    and (stay.bus, stay.stop, other.bus) not in feeds
                ):
                    yield latest[at] - later, at, later

    for _ in range(_MOST_TURNS):
        floors, sites = list(times), set[int]()
        for site, stays in crowds(problem, departures.stops(times)):
            if site not in sites and (turn := max(turns(stays), default=None)):
                floors[turn[1]] = max(floors[turn[1]], turn[2])
                sites.add(site)
        if not sites:
            break
        times = departures.least(floors) or times
    return times


def _held_back(departures: Departures, times: list[int]) -> list[int]:
    journeys, ceilings = departures.sketch.journeys, list(map(max, departures.ceilings(None), times))
    paid = (departures.last(bus) for bus, vehicle in departures.vehicles.items() if vehicle.per_second)
    for at in *paid, *(departures.end_of(journey.legs[-1]) for journey in journeys):
        ceilings[at] = times[at]
    latest, floors = departures.greatest(ceilings) or times, list(times)
    for journey in journeys:
        # A bus that sets out empty follows its riders' times too.
        for at in departures.start_of(journey.legs[0]), *(departures.first[leg.bus] for leg in journey.legs):
            floors[at] = max(times[at], latest[at])
    return departures.least(floors) or times


def _names(problem: Problem, sketch: Sketch, stops: list[tuple[Stop, ...]]) -> dict[int, str]:
    """A bus keeps its name, unless that is another vehicle's. Others take their vehicle's, or a number."""
    owners = problem.vehicles_by_name
    ids = {
        bus: name
        for bus, name in sorted(sketch.ids.items())
        if (name or not problem.lists_vehicles)
        and (name not in owners or owners[name] == sketch.vehicles.get(bus))
    }
    unnamed = [bus for bus in range(len(stops)) if bus not in ids]
    unnamed.sort(key=lambda bus: ([stop.depart for stop in stops[bus][:1]], stops[bus]))
    taken = set(ids.values())
    numbers = (name for name in map(str, count(1)) if name not in taken and name not in owners)
    for bus in unnamed:
        vehicle = problem.vehicle(sketch.vehicles.get(bus))
        own = (name for name in vehicle.names() if name not in taken) if vehicle.id else iter(())
        ids[bus] = next(own, None) or next(numbers)
        taken.add(ids[bus])
    # Buses that all came with names keep their order too.
    return dict(sorted(ids.items())) if len(sketch.ids) == len(stops) else ids


def _numbered(departures: Departures, stops: list[tuple[Stop, ...]]) -> Plan:
    sketch = departures.sketch
    ids = _names(departures.problem, sketch, stops)
    position = {bus: at for at, bus in enumerate(ids)}
    merged: dict[tuple[object, ...], Journey] = {}
    for journey in sketch.journeys:
        legs = tuple(leg._replace(bus=position[leg.bus]) for leg in journey.legs)
        same = merged.get((*journey.key, legs), journey._replace(students=0, legs=legs, wheelchairs=0))
        merged[*journey.key, legs] = same._replace(
            students=same.students + journey.students, wheelchairs=same.wheelchairs + journey.wheelchairs
        )
    return Plan(
        hubs=departures.hubs,
        buses=tuple(
            Bus(name, departures.kinds[bus], stops[bus], sketch.vehicles.get(bus))
            for bus, name in ids.items()
        ),
        journeys=tuple(sorted(merged.values(), key=lambda journey: (journey.key, journey.legs))),
    )
