"""Plans that need no search."""

from collections import Counter
from itertools import zip_longest

from solver.methods.start import Start
from solver.model.plan import Leg, Pair, Route, Sketch
from solver.model.problem import Problem


def direct_sketch(problem: Problem, start: Start | None = None) -> Sketch:
    """A bus for each pair, or as many evenly loaded ones as the seats require.

    Locked buses stay as they are.
    """
    old = start.sketch if start else Sketch((), (), ())
    routes: list[Route] = []
    journeys, ids, departures = [], {}, {}
    for pair in problem.pairs:
        origin, destination, students, _, chairs = pair
        own = {
            j.legs[0].bus: j.students
            for j in old.journeys
            if old.routes[j.legs[0].bus] == (origin, destination)
        }
        locked = {bus: size for bus, size in own.items() if (bus, 0) in old.departures}
        rest = students - sum(locked.values())
        sizes = [*locked.values(), *(even_parts(rest, problem.busloads(rest)) if rest else ())]
        for size, bus in zip_longest(
            sizes, [*locked, *(bus for bus in own if bus not in locked)][: len(sizes)]
        ):
            if bus is not None:
                ids[len(routes)] = old.ids[bus]
            if bus in locked:
                departures[len(routes), 0] = old.departures[bus, 0]
            journeys.append(
                pair._replace(students=size, wheelchairs=min(size, chairs)).on(Leg(len(routes), 0, 1))
            )
            routes.append((origin, destination))
            chairs -= min(size, chairs)
    return Sketch((), routes, journeys, ids, departures)


def even_parts(students: int, parts: int) -> list[int]:
    return [(students + part) // parts for part in reversed(range(parts))]


def tour_sketch(problem: Problem) -> Sketch:
    """In each zone, one bus through every school, and a second for the pairs that run against it.

    It ignores seats and time. It gives the search a start where the fleet is too small to add pairs one by
    one.
    """
    routes: list[Route] = []
    journeys = []
    for pairs in problem.pairs_by_zone().values():
        for _ in range(2):
            if not pairs:
                break
            route = _tour(problem, pairs)
            place = {school: at for at, school in enumerate(route)}
            served = [pair for pair in pairs if place[pair.origin] < place[pair.destination]]
            journeys += [
                pair.on(Leg(len(routes), place[pair.origin], place[pair.destination])) for pair in served
            ]
            routes.append(route)
            pairs = [pair for pair in pairs if place[pair.origin] > place[pair.destination]]
    return Sketch((), routes, journeys)


def _tour(problem: Problem, pairs: list[Pair]) -> Route:
    """Always on to the nearest school among those that the fewest pairs have yet to be fetched for."""
    left = {school for pair in pairs for school in pair[:2]}
    awaited = Counter(pair.destination for pair in pairs)
    bound_for: dict[int, list[int]] = {school: [] for school in left}
    for pair in pairs:
        bound_for[pair.origin].append(pair.destination)
    route: list[int] = []
    while left:
        if route:
            effort = problem.roads.miles[route[-1]].tolist()
        else:
            effort = [not school.circuit_start for school in problem.schools]
        route.append(min(left, key=lambda school: (awaited[school], effort[school], school)))
        left.remove(route[-1])
        awaited.subtract(bound_for[route[-1]])
    return tuple(route)
