"""The best plan of a tiny district, by trying every set of routes and every way to ride them.

It shares only the reading of documents with the solver: shapes, seats and times are worked out afresh here.
"""

from collections import Counter
from itertools import combinations, combinations_with_replacement, pairwise, product

from solver.formats.documents import read_scenario
from solver.formats.settings import read_options
from solver.model.problem import pose
from solver.model.units import END_OF_DAY, NO_ROAD

LONGEST_ROUTE = 4


def best_value(scenario, options):
    """The objective's least first term among routes of up to LONGEST_ROUTE stops, or None with no plan."""
    problem = pose(read_scenario(scenario), read_options(options))
    objective, fleet, best = problem.options.objective, problem.fleet, None
    for hubs in _hub_sets(problem):
        routes = [route for route in _all_routes(problem) if _has_shape(problem, route, hubs)]
        for count in range(fleet.buses + 1):
            for buses in combinations_with_replacement(routes, count):
                miles = sum(_miles(problem, route) for route in buses) / 100
                cost = count * fleet.cost_per_bus + miles * fleet.cost_per_mile
                value = {"miles": miles, "buses": count, "cost": cost, "lateness": 0}[objective]
                if best is not None and value >= best:
                    continue
                ways = _latenesses(problem, buses, hubs)
                late = min(ways, default=None) if objective == "lateness" else next(ways, None)
                if late is not None:
                    value = late / 60 if objective == "lateness" else value
                    best = value if best is None else min(best, value)
    return best


def _miles(problem, route):
    return sum(problem.roads.miles.item(leg) for leg in pairwise(route))


def _hub_sets(problem):
    eligible = [at for at, school in enumerate(problem.schools) if school.hub]
    for count in range(len(eligible) + 1):
        for hubs in combinations(eligible, count):
            if all(n <= problem.max_hubs for n in Counter(problem.zones[hub] for hub in hubs).values()):
                yield hubs


def _all_routes(problem):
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
        for bus, route in enumerate(buses)
        if origin in route and destination in route
        for board, alight in combinations(range(len(route)), 2)
        if (route[board], route[alight]) == (origin, destination)
    ]


def _splits(problem, buses, hubs, pair):
    """Every way to carry one pair, each a list of (pair, students, legs)."""
    ways = [(leg,) for leg in _legs(buses, *pair[:2])]
    for hub in set(hubs) - set(pair[:2]):
        ways += product(_legs(buses, pair.origin, hub), _legs(buses, hub, pair.destination))
    ways = [way for way in ways if _least_lateness(problem, buses, (), [(pair, 1, way)]) is not None]
    splits = [[(pair, pair.students, way)] for way in ways] if problem.parts(pair.students) == 1 else []
    if problem.parts(pair.students) > 1:
        assert problem.parts(pair.students) == 2
        sizes = range(pair.students - problem.fleet.seats, problem.fleet.seats + 1)
        for first, second in combinations(ways, 2):
            splits += [[(pair, some, first), (pair, pair.students - some, second)] for some in sizes]
    return splits


def _latenesses(problem, buses, hubs):
    choices = []
    for pair in problem.pairs:
        choices.append(_splits(problem, buses, hubs, pair))
        if not choices[-1]:
            return
    for chosen in product(*choices):
        journeys = [journey for split in chosen for journey in split]
        load = Counter()
        for _, students, legs in journeys:
            for bus, board, alight in legs:
                load.update(dict.fromkeys(((bus, at) for at in range(board, alight)), students))
        if len({bus for bus, _ in load}) == len(buses) and max(load.values(), default=0) <= (
            problem.fleet.seats or NO_ROAD
        ):
            late = _least_lateness(problem, buses, hubs, journeys)
            if late is not None:
                yield late


def _least_lateness(problem, buses, hubs, journeys):
    """Holds departures back until every rule is kept, or the day runs out."""
    depart = {(bus, at): 0 for bus, route in enumerate(buses) for at in range(len(route) - 1)}
    changers = {leg[0] for *_, legs in journeys if len(legs) > 1 for leg in legs}
    exempt = {
        bus
        for bus, route in enumerate(buses)
        if len(route) == 2 and bus not in changers and problem.strategy != "hub"
    }

    def arrive(bus, at):
        return depart[bus, at - 1] + problem.roads.drive.item(buses[bus][at - 1], buses[bus][at])

    def needs():
        yield from (((bus, at), arrive(bus, at) + problem.stop) for bus, at in depart if at)
        for pair, _, legs in journeys:
            yield legs[0][:2], problem.ready[pair.origin]
            if len(legs) > 1:
                yield legs[1][:2], arrive(legs[0][0], legs[0][2]) + problem.transfer
            if problem.max_ride is not None:
                yield legs[0][:2], arrive(legs[-1][0], legs[-1][2]) - problem.max_ride
        for hub in hubs if problem.together else ():
            leaving = [(bus, at) for bus, at in depart if buses[bus][at] == hub and bus not in exempt]
            yield from ((stop, max(depart[other] for other in leaving)) for stop in leaving)

    for _ in range(len(depart) + 2):
        before = dict(depart)
        for stop, time in needs():
            depart[stop] = max(depart[stop], time)
        if depart == before and max(depart.values(), default=0) <= END_OF_DAY:
            late = max(
                [
                    0,
                    *(
                        arrive(legs[-1][0], legs[-1][2]) - problem.due[pair.destination]
                        for pair, _, legs in journeys
                    ),
                ]
            )
            return late if problem.max_late is None or late <= problem.max_late else None
    return None
