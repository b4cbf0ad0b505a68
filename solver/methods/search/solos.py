"""The route on which a pair's children ride when they get a bus to themselves."""

from itertools import pairwise

import numpy as np

from solver.model.plan import Pair, Route
from solver.model.problem import Problem
from solver.model.travel import Table
from solver.model.units import NO_ROAD


def solo_route(problem: Problem, pair: Pair, is_late: bool = False) -> Route:
    """Empty where the strategy has no such route. The search then tries a bus by way of the hub."""
    origin, destination = pair[:2]
    if problem.strategy == "hub" or problem.quickest[origin, destination] == NO_ROAD:
        return ()
    routes: list[Route] = [(origin, destination)]
    if problem.strategy in ("circuit", "mixed"):
        shortest = _best_route(problem.roads.miles, 0, problem.shortest, origin, destination)
        quickest = _best_route(problem.roads.drive, problem.stop, problem.quickest, origin, destination)
        routes = [quickest] if problem.options.objective == "lateness" else [shortest, *routes, quickest]
    allowance = 0 if problem.options.objective == "on_time" and not is_late else problem.max_late
    route = next((route for route in routes if _is_in_time(problem, pair, route, allowance)), ())
    return _from_a_start(problem, route) if route and problem.strategy == "circuit" else route


def _is_in_time(problem: Problem, pair: Pair, route: Route, allowance: int | None) -> bool:
    ride = sum(problem.roads.drive.item(leg) + problem.stop for leg in pairwise(route)) - problem.stop
    arrive = problem.ready_of(pair) + ride
    within_ride_limit = problem.max_ride is None or ride <= problem.max_ride
    return within_ride_limit and arrive <= problem.deadline_of(pair, allowance)


def _best_route(legs: Table, at_each_stop: int, best: Table, origin: int, destination: int) -> Route:
    """A breadth-first walk along the legs that lose nothing, since legs of no length could form a loop."""
    left = best[:, destination]
    routes, seen = list[Route]([(origin,)]), {origin}
    for route in routes:
        here = route[-1]
        if legs[here, destination] <= left[here]:
            return (*route, destination)
        for there in np.flatnonzero(legs[here] + at_each_stop + left == left[here]).tolist():
            if there not in seen:
                seen.add(there)
                routes.append((*route, there))
    return origin, destination


def _from_a_start(problem: Problem, route: Route) -> Route:
    """Puts the nearest school where a circuit may start in front, by the fewest legs."""
    routes, seen = [route], set(route)
    for longer in routes:
        if problem.schools[longer[0]].circuit_start:
            return longer
        miles = problem.roads.miles[:, longer[0]]
        for before in np.argsort(miles, kind="stable").tolist():
            if miles[before] < NO_ROAD and before not in seen:
                seen.add(before)
                routes.append((before, *longer))
    return ()
