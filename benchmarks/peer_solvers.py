"""VROOM and PyVRP on a transfer problem, as pickups and deliveries on open routes.

Neither can hand a child from one bus to another. A stop's time is added to each leg between two schools, so
that it is paid once however many groups use the stop.
"""

import datetime
from itertools import groupby
from typing import Any

import numpy as np
import pyvrp
import vroom

from solver.model.plan import Leg, Sketch
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY

# A visit is a pair's position in the problem, and whether it is that pair's pickup.
Visit = tuple[int, bool]


def _tables(problem: Problem) -> tuple[Any, Any]:
    """Cents and seconds between the schools and a depot, last, that is no distance from any of them."""
    size = len(problem.schools)
    cents, seconds = np.zeros((2, size + 1, size + 1), np.int64)
    cents[:size, :size] = np.rint(problem.roads.miles * problem.fleet.cost_per_mile)
    seconds[:size, :size] = problem.roads.drive + problem.stop
    np.fill_diagonal(cents, 0)
    np.fill_diagonal(seconds, 0)
    return cents, seconds


def _latest(problem: Problem, school: int) -> int:
    """The peers' clocks read the end of a stop, not its start."""
    return problem.deadline(school, problem.max_late) + problem.stop


def _sketch(problem: Problem, tours: list[list[Visit]]) -> Sketch:
    routes, journeys = list[tuple[int, ...]](), []
    for tour in tours:
        stops = [
            (school, list(visits))
            for school, visits in groupby(tour, lambda visit: problem.pairs[visit[0]][:2][not visit[1]])
        ]
        place = {visit: at for at, (_, visits) in enumerate(stops) for visit in visits}
        journeys += [
            problem.pairs[pair].on(Leg(len(routes), place[pair, True], place[pair, False]))
            for pair, is_pickup in tour
            if is_pickup
        ]
        routes.append(tuple(school for school, _ in stops))
    return Sketch((), routes, journeys)


def vroom_plan(problem: Problem, seconds: float, buses: int) -> Sketch:
    cents, durations = _tables(problem)
    depot, task = len(problem.schools), vroom.Input()
    task.set_durations_matrix("car", durations.astype(np.uint32))
    task.set_costs_matrix("car", cents.astype(np.uint32))
    costs = vroom.VehicleCosts(fixed=round(problem.fleet.cost_per_bus * 100))
    seats = [problem.fleet.seats or problem.students]
    task.add_vehicle(
        [vroom.Vehicle(at, start=depot, end=depot, capacity=seats, costs=costs) for at in range(buses)]
    )
    for at, (origin, destination, students, *_) in enumerate(problem.pairs):
        task.add_shipment(
            vroom.ShipmentStep(
                at, origin, time_windows=[vroom.TimeWindow(problem.ready[origin], END_OF_DAY)]
            ),
            vroom.ShipmentStep(
                at, destination, time_windows=[vroom.TimeWindow(0, _latest(problem, destination))]
            ),
            amount=vroom.Amount([students]),
        )
    steps = task.solve(exploration_level=5, nb_threads=2, timeout=datetime.timedelta(seconds=seconds)).routes
    steps = steps[steps["type"].isin(["pickup", "delivery"])]
    tours = [
        [(int(pair), kind == "pickup") for pair, kind in zip(tour["id"], tour["type"], strict=True)]
        for _, tour in steps.groupby("vehicle_id")
    ]
    return _sketch(problem, tours)


def pyvrp_plan(problem: Problem, seconds: float, buses: int) -> Sketch:
    cents, durations = _tables(problem)
    depot = len(problem.schools)
    shipments = [
        pyvrp.Shipment(
            origin,
            destination,
            pickup_tw_early=problem.ready[origin],
            delivery_tw_late=_latest(problem, destination),
            amount=[students],
        )
        for origin, destination, students, *_ in problem.pairs
    ]
    seats = [problem.fleet.seats or problem.students]
    fleet = pyvrp.VehicleType(buses, capacity=seats, fixed_cost=round(problem.fleet.cost_per_bus * 100))
    places = [pyvrp.Location(0, 0) for _ in range(depot + 1)]
    data = pyvrp.ProblemData(places, [], [pyvrp.Depot(depot)], [fleet], [cents], [durations], [], shipments)
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=1).best
    tours = [
        [(step.idx, step.is_pickup()) for step in route if not step.is_depot()] for route in best.routes()
    ]
    return _sketch(problem, tours)
