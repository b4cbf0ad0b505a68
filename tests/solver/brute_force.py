"""The best plan of a tiny district, by trying every set of routes and vehicles, and every way to ride them.

It shares only the reading of documents with the solver: shapes, seats, times and bills are worked out afresh.
"""

import math
from collections import Counter
from itertools import combinations, combinations_with_replacement, pairwise, product

from solver.formats.documents import read_scenario
from solver.formats.settings import read_options
from solver.model.problem import pose
from solver.model.units import NO_ROAD
from solver.model.vehicles import PER_DOLLAR
from tests.solver.brute_times import Timing

LONGEST_ROUTE = 4


def best_value(scenario, options):
    """The objective's least first term among routes of up to LONGEST_ROUTE stops, or None with no plan."""
    problem, best = pose(read_scenario(scenario), read_options(options)), math.inf
    for floor, buses, hub_sets in sorted(_fleets(problem), key=lambda fleet: fleet[0]):
        for hubs in hub_sets:
            if floor >= best:
                return best
            best = _best_on(problem, buses, hubs, floor, best)
    return None if best == math.inf else best


def _fleets(problem):
    """Each set of buses, as (route, vehicle), with a floor under its value and the hubs that it fits."""
    hub_sets, needed = list(_hub_sets(problem)), {site for pair in problem.pairs for site in pair[:2]}
    fits = {
        route: {hubs for hubs in hub_sets if _has_shape(problem, route, hubs)} for route in _routes(problem)
    }
    runs = [
        (route, vehicle, _floor(problem, route, vehicle))
        for route, vehicle in product(filter(fits.get, fits), problem.vehicles)
        if max(vehicle.out.drive[route[0]], vehicle.back.drive[route[-1]]) < NO_ROAD
    ]
    for count in range(problem.most_buses + 1):
        for chosen in combinations_with_replacement(runs, count):
            ids = [vehicle.id for _, vehicle, _ in chosen]
            if needed.issubset(site for route, *_ in chosen for site in route) and all(
                ids.count(vehicle.id) <= vehicle.count for _, vehicle, _ in chosen
            ):
                own = [hubs for hubs in hub_sets if all(hubs in fits[route] for route, *_ in chosen)]
                yield sum(run[2] for run in chosen), [run[:2] for run in chosen], own


def _floor(problem, route, vehicle):
    """What a bus adds to the first term, with its pay at the minimum."""
    loaded = sum(problem.roads.miles.item(leg) for leg in pairwise(route))
    miles = max(0, vehicle.out.miles[route[0]] + loaded + vehicle.back.miles[route[-1]] - vehicle.anyway)
    price = vehicle.per_bus + vehicle.per_mile * miles + vehicle.per_second * vehicle.paid_minimum
    return {"miles": miles / 100, "buses": 1, "cost": price / PER_DOLLAR}.get(problem.options.objective, 0)


def _hub_sets(problem):
    eligible = [at for at, school in enumerate(problem.schools) if school.hub]
    for count in range(len(eligible) + 1):
        for hubs in combinations(eligible, count):
            if all(n <= problem.max_hubs for n in Counter(problem.zones[hub] for hub in hubs).values()):
                yield hubs


def _routes(problem):
    for length in range(2, LONGEST_ROUTE + 1):
        for route in product(range(len(problem.schools)), repeat=length):
            if all(problem.roads.drive[leg] < NO_ROAD for leg in pairwise(route)):
                yield route


def _has_shape(problem, route, hubs):
    strategy = problem.strategy
    if strategy == "circuit":
        return len(set(route)) == len(route) and problem.schools[route[0]].circuit_start
    if strategy == "mixed" or (len(route) == 2 and strategy != "hub"):
        return True
    calls = [at for at, school in enumerate(route) if school in hubs]
    if len(calls) != 1:
        return False
    sides = route[: calls[0]], route[calls[0] + 1 :]
    return all(len(side) == len(set(side)) <= (9 if strategy == "multi_stop" else 1) for side in sides)


def _legs(buses, origin, destination):
    return [
        (bus, board, alight)
        for bus, (route, _) in enumerate(buses)
        if origin in route and destination in route
        for board, alight in combinations(range(len(route)), 2)
        if (route[board], route[alight]) == (origin, destination)
    ]


def _ways(problem, buses, hubs, pair):
    ways = [(leg,) for leg in _legs(buses, *pair[:2])]
    pointless = pair[:1] if problem.opens_for(pair) else pair[:2]
    for hub in set(hubs) - set(pointless) if pair.grade not in problem.rules.no_change_grades else ():
        ways += product(_legs(buses, pair.origin, hub), _legs(buses, hub, pair.destination))
    return ways


def _splits(pair, ways, parts):
    """Every way to carry a pair in at most so many parts, each a list of (part, legs)."""
    for at, way in enumerate(ways):
        yield [(pair, way)]
        sizes = product(range(1, pair.students), range(pair.wheelchairs + 1)) if parts > 1 else ()
        for students, chairs in sizes:
            if chairs <= students and pair.wheelchairs - chairs <= pair.students - students:
                part = pair._replace(students=students, wheelchairs=chairs)
                for rest in _splits(pair.less(part), ways[at + 1 :], parts - 1):
                    yield [(part, way), *rest]


def _has_room(buses, journeys):
    seats, spaces = Counter(), Counter()
    for part, legs in journeys:
        for bus, board, alight in legs:
            for at in range(board, alight):
                seats[bus, at] += part.students
                spaces[bus, at] += part.wheelchairs
    return all(
        seats[bus, at] <= buses[bus][1].seats and spaces[bus, at] <= buses[bus][1].wheelchair_spaces
        for bus, at in seats
    )


def _best_on(problem, buses, hubs, floor, best):
    """More riders never make a timetable easier, so a branch ends as soon as it is no better than `best`."""
    choices = [_ways(problem, buses, hubs, pair) for pair in problem.pairs]
    if not all(choices):
        return best
    for pair, ways in zip(problem.pairs, choices, strict=True):
        one = pair._replace(students=1)
        ways[:] = [way for way in ways if Timing(problem, buses, (), [(one, way)]).floor() + floor < best]
        if not ways:
            return best
    smallest = min((vehicle.seats for vehicle in problem.vehicles), default=1)

    def carry(done, journeys, best):
        timing = Timing(problem, buses, hubs, journeys)
        if not _has_room(buses, journeys) or floor + timing.floor() >= best:
            return best
        if done == len(choices):
            everyone_works = len({leg[0] for _, legs in journeys for leg in legs}) == len(buses)
            return min(best, floor + timing.best()) if everyone_works else best
        pair = problem.pairs[done]
        for split in _splits(pair, choices[done], math.ceil(pair.students / smallest) + pair.wheelchairs):
            if floor < best:
                best = carry(done + 1, journeys + split, best)
        return best

    return carry(0, [], best)
