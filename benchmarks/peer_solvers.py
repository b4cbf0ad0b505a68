"""VROOM's and PyVRP's routes for a transfer problem."""

import datetime
import time
from collections import Counter
from math import gcd, inf
from typing import Any

import numpy as np
import pyvrp
import vroom

from benchmarks.peer_problem import PeerProblem, Tour
from solver.model.units import END_OF_DAY
from solver.model.vehicles import PER_DOLLAR

_CENT = PER_DOLLAR // 100


def vroom_tours(peer: PeerProblem, seconds: float, threads: int) -> list[Tour]:
    """VROOM fills large vehicles first and may finish early, so spare time goes to smaller fleets."""
    deadline, most = time.monotonic() + seconds, len(peer.groups)
    best, least = list[Tour](), inf
    while most and (left := deadline - time.monotonic()) > seconds / 10:
        tours = _vroom_once(peer, most, left, threads)
        cost = peer.cost(tours)
        if cost is None:
            break
        if cost < least:
            best, least = tours, cost
        most = max(Counter(tour.vehicle.id for tour in tours).values()) - 1
    return best


def _vroom_once(peer: PeerProblem, most_of_a_kind: int, seconds: float, threads: int) -> list[Tour]:
    """VROOM prices legs, not shifts, so it sees a paid minimum or, without one, the pay for driving."""
    task, profiles = vroom.Input(), set[str]()
    fleet = [
        (vehicle, depot)
        for vehicle, depot in zip(peer.vehicles, peer.depots, strict=True)
        for _ in range(min(vehicle.count, most_of_a_kind))
    ]
    for at, (vehicle, depot) in enumerate(fleet):
        per_second = 0 if vehicle.paid_minimum else vehicle.per_second
        profile = f"{vehicle.per_mile} {per_second}"
        if profile not in profiles:
            profiles.add(profile)
            prices = peer.miles * vehicle.per_mile + np.minimum(peer.seconds, END_OF_DAY) * per_second
            task.set_durations_matrix(profile, peer.seconds.astype(np.uint32))
            task.set_costs_matrix(profile, np.rint(prices / _CENT).astype(np.uint32))
        task.add_vehicle(
            vroom.Vehicle(
                at,
                start=depot,
                end=depot,
                profile=profile,
                capacity=peer.capacity(vehicle),
                time_window=vroom.TimeWindow(*peer.shift(vehicle)),
                costs=vroom.VehicleCosts(fixed=round(peer.fixed_price(vehicle) / _CENT)),
            )
        )
    for at, group in enumerate(peer.groups):
        pickup, delivery = peer.windows(group)
        task.add_shipment(
            vroom.ShipmentStep(at, group.origin, time_windows=[vroom.TimeWindow(*pickup)]),
            vroom.ShipmentStep(at, group.destination, time_windows=[vroom.TimeWindow(*delivery)]),
            amount=vroom.Amount(peer.load(group.students, group.wheelchairs)),
        )
    limit = datetime.timedelta(seconds=seconds)
    steps = task.solve(exploration_level=5, nb_threads=threads, timeout=limit).routes
    return [
        Tour(
            fleet[at][0],
            [(int(group), kind == "pickup") for group, kind in zip(tour["id"], tour["type"], strict=True)],
        )
        for at, tour in steps[steps["type"].isin(["pickup", "delivery"])].groupby("vehicle_id")
    ]


def pyvrp_tours(peer: PeerProblem, seconds: float, seed: int) -> list[Tour]:
    """The paid minimum is a fixed cost, and the rest of a shift is overtime."""
    prices = (price for each in peer.vehicles for price in (each.per_bus, each.per_mile, each.per_second))
    unit = gcd(_CENT, *prices)
    fleet = [
        pyvrp.VehicleType(
            vehicle.count,
            capacity=peer.capacity(vehicle),
            start_depot=at,
            end_depot=at,
            tw_early=peer.shift(vehicle)[0],
            tw_late=peer.shift(vehicle)[1],
            fixed_cost=peer.fixed_price(vehicle) // unit,
            unit_distance_cost=vehicle.per_mile // unit,
            shift_duration=vehicle.paid_minimum + peer.problem.stop,
            max_overtime=2 * END_OF_DAY,
            unit_overtime_cost=vehicle.per_second // unit,
        )
        for at, vehicle in enumerate(peer.vehicles)
    ]
    shipments = [
        pyvrp.Shipment(
            group.origin,
            group.destination,
            pickup_tw_early=pickup[0],
            pickup_tw_late=pickup[1],
            delivery_tw_early=delivery[0],
            delivery_tw_late=delivery[1],
            amount=peer.load(group.students, group.wheelchairs),
        )
        for group, (pickup, delivery) in zip(peer.groups, map(peer.windows, peer.groups), strict=True)
    ]
    places, depots = [pyvrp.Location(0, 0) for _ in peer.miles], [pyvrp.Depot(at) for at in peer.depots]
    tables: list[Any] = [peer.miles, peer.seconds]  # PyVRP's stubs give an array's shape as `int`.
    data = pyvrp.ProblemData(places, [], depots, fleet, tables[:1], tables[1:], [], shipments)
    # Its penalties keep the weight that they have against cents, however fine the unit of money is.
    usual, scale = pyvrp.PenaltyParams(), _CENT // unit
    penalty = pyvrp.PenaltyParams(
        min_penalty=usual.min_penalty * scale, max_penalty=usual.max_penalty * scale
    )
    stop = pyvrp.stop.MaxRuntime(seconds)
    best = pyvrp.solve(data, stop, seed, collect_stats=False, params=pyvrp.SolveParams(penalty=penalty)).best
    return [
        Tour(
            peer.vehicles[route.vehicle_type()],
            [(step.idx, step.is_pickup()) for step in route if not step.is_depot()],
        )
        for route in best.routes()
    ]
