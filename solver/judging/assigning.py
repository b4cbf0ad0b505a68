"""Gives vehicles to routes that have none: the cheapest way, among those that break the fewest rules."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from solver.judging.departures import departure_windows
from solver.model.objective import in_dollars
from solver.model.plan import Sketch
from solver.model.problem import Problem
from solver.model.vehicles import PER_DOLLAR, Vehicle

# In dollars or miles: beyond any route's cost, and below any real difference in it.
_BROKEN_RULE, _TIE = 1e7, 1e-5


def with_vehicles(problem: Problem, sketch: Sketch) -> Sketch:
    """Each route is timed apart from the others' vehicles. One is left without only when none remain."""
    buses = [bus for bus, route in enumerate(sketch.routes) if bus not in sketch.vehicles and route]
    if not (problem.lists_vehicles and buses):
        return sketch
    taken, windows = Counter(sketch.vehicles.values()), departure_windows(problem, sketch)
    spare = [vehicle for vehicle in problem.vehicles if vehicle.count > taken[str(vehicle.id)]]
    loads, chairs = sketch.peaks()
    costs = np.full((len(buses), len(spare) + 1), 10 * _BROKEN_RULE)
    for row, bus in enumerate(buses):
        for column, vehicle in enumerate(spare):
            broken = (loads[bus] > vehicle.seats) + (chairs[bus] > vehicle.wheelchair_spaces)
            # Having too little room is worse than being late.
            costs[row, column] = 2 * broken * _BROKEN_RULE + _cost(
                problem, vehicle, sketch.routes[bus], windows[bus]
            )
    counts = [vehicle.count - taken[str(vehicle.id)] for vehicle in spare]
    chosen = zip(buses, _cheapest(costs, [*counts, len(buses)]), strict=True)
    given = {bus: str(spare[column].id) for bus, column in chosen if column < len(spare)}
    return replace(sketch, vehicles={**sketch.vehicles, **given})


def _cost(
    problem: Problem, vehicle: Vehicle, route: tuple[int, ...], windows: list[tuple[int, int]]
) -> float:
    drives = [problem.travel.drive.item(leg) for leg in pairwise(route)]
    work = sum(drives) + problem.stop * (len(route) - 2)
    depart, latest = (
        max(windows[0][0], vehicle.free + vehicle.out.drive[route[0]]),
        windows[0][1] + problem.stop,
    )
    arrive = max(windows[-1][0] - problem.stop, depart + work)
    broken = (depart > max(latest, windows[0][0])) + (arrive + vehicle.back.drive[route[-1]] > vehicle.due)
    bill = vehicle.bill(problem.travel.miles, route, max(depart, min(latest, arrive - work)), arrive)
    dollars = bill.total / PER_DOLLAR
    cost = dollars + _TIE * bill.miles if in_dollars(problem) else bill.miles + 10 * _TIE * dollars
    return broken * _BROKEN_RULE + cost + _TIE / 2 * (vehicle.id not in problem.options.prefer_vehicles)


def _cheapest(costs: NDArray[np.float64], counts: list[int]) -> list[int]:
    """A column for each row, each used at most its count. Rows join by shortest augmenting paths."""
    chosen, prices = np.full(len(costs), -1), np.zeros(len(counts))
    for row in range(len(costs)):
        distance, mover, is_open = costs[row] + prices, np.full(len(counts), row), np.ones(len(counts), bool)
        while True:
            column = int(np.where(is_open, distance, np.inf).argmin())
            members = np.flatnonzero(chosen == column)
            if len(members) < counts[column]:
                break
            is_open[column] = False
            moves = (
                costs[members]
                + prices
                - (costs[members, column] + prices[column] - distance[column])[:, None]
            )
            shorter = is_open & (moves.min(axis=0) < distance)
            distance[shorter], mover[shorter] = (
                moves.min(axis=0)[shorter],
                members[moves.argmin(axis=0)][shorter],
            )
        prices[~is_open] += distance[column] - distance[~is_open]
        while column >= 0:
            chosen[mover[column]], column = column, int(chosen[mover[column]])
    return list(chosen.tolist())
