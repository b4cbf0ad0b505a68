"""The hybrid model with its hub and deadline fixed, without seats or a ride limit.

What remains is small: which schools send a bus in, which get one out, and which pairs go direct. One trip
each way is enough for a school, since it can come in as early and go out as late as possible. Trips in and
out share a bus when their times allow, which takes one count for each time of leaving.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from ortools.graph.python import max_flow, min_cost_flow
from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.running import run
from solver.model.objective import Weights
from solver.model.plan import Journey, Leg, Pair, Route, Sketch
from solver.model.problem import Problem
from solver.model.units import CHANGE_SECONDS, NO_ROAD


class OutOfTimeError(Exception):
    """The budget ended before a proof did."""


class Network(NamedTuple):
    buses: int
    miles: int
    sketch: Sketch


class HubScene:
    """`meeting` is when every hub bus leaves, if they leave together. With no hub, every pair goes direct."""

    def __init__(
        self, problem: Problem, pairs: list[Pair], hub: int | None, deadlines: list[int], meeting: int | None
    ) -> None:
        self.problem, self.hub, self.pairs = problem, hub, pairs
        drive, ready = problem.roads.drive, problem.ready
        self.direct = {
            pair
            for pair in (pairs if problem.strategy == "hybrid" else ())
            if ready[pair.origin] + drive[pair[:2]] <= deadlines[pair.destination]
        }
        # Pairs that can go by the hub, and those that can only if they stay on one bus.
        self.by_hub: set[Pair] = set()
        self.aboard: set[Pair] = set()
        if hub is None:
            return
        self.miles_in, self.miles_out = (
            problem.roads.miles[:, hub].tolist(),
            problem.roads.miles[hub].tolist(),
        )
        self.arrive = (np.array(ready) + drive[:, hub]).tolist()
        self.leave_by = (np.array(deadlines) - drive[hub]).tolist()
        if meeting is not None:
            self.leave_by = [meeting if meeting <= time else -NO_ROAD for time in self.leave_by]
        for pair in pairs:
            if pair.origin == hub:
                slack = self.leave_by[pair.destination] - ready[hub]
            elif pair.destination == hub:
                slack = deadlines[hub] - self.arrive[pair.origin]
            else:
                slack = self.leave_by[pair.destination] - self.arrive[pair.origin] - problem.transfer
                if problem.stop - problem.transfer <= slack < 0:
                    self.aboard.add(pair)
            if slack >= 0:
                self.by_hub.add(pair)

    @property
    def serves_everyone(self) -> bool:
        return len(self.direct | self.by_hub | self.aboard) == len(self.pairs)

    def _trips(self, pair: Pair) -> Iterator[tuple[int, int]]:
        """The hub trips that a pair needs, as (from, to)."""
        assert self.hub is not None
        if pair.origin != self.hub:
            yield pair.origin, self.hub
        if pair.destination != self.hub:
            yield self.hub, pair.destination

    def lower_bound(self, weights: Weights) -> int:
        """A minimum cut, which takes a hub trip to need half a bus."""
        miles, forced = self.problem.roads.miles, 0
        source, sink = 0, 1
        trips: dict[tuple[int, int], int] = {}
        arcs: list[tuple[int, int, int]] = []
        plenty = 2**62 // (len(self.pairs) + 1)
        for node, pair in enumerate(self.pairs, 2):
            alone = 2 * weights.of(1, int(miles[pair[:2]])) if pair in self.direct else plenty
            if pair not in self.by_hub and pair not in self.aboard:
                forced += alone
                continue
            arcs.append((source, node, alone))
            arcs += [
                (node, trips.setdefault(trip, 2 + len(self.pairs) + len(trips)), plenty)
                for trip in self._trips(pair)
            ]
        if not arcs:
            return forced // 2
        arcs += [(node, sink, weights.of(1, 2 * int(miles[trip]))) for trip, node in trips.items()]
        cut = max_flow.SimpleMaxFlow()
        cut.add_arcs_with_capacity(*np.array(arcs).T)
        cut.solve(source, sink)
        return int(forced + cut.optimal_flow() + 1) // 2

    def solve(self, weights: Weights, most_buses: int, below: int | None, budget: Budget) -> Network | None:
        """The least network within a fleet, if it weighs less than `below`."""
        model, miles = cp_model.CpModel(), self.problem.roads.miles
        usable = sorted(self.by_hub | self.aboard)
        trips = {trip: model.new_bool_var("") for pair in usable for trip in self._trips(pair)}
        direct = {pair: model.new_bool_var("") for pair in sorted(self.direct)}
        through = {pair: model.new_bool_var("") for pair in sorted(self.aboard)}
        ways = {trip: [chosen] for trip, chosen in trips.items()}
        for pair, chosen in through.items():
            for trip in self._trips(pair):
                ways[trip].append(chosen)
        for pair in self.pairs:
            alone = [option[pair] for option in (direct, through) if pair in option]
            for others in [ways[trip] for trip in self._trips(pair)] if pair in self.by_hub else [[]]:
                model.add_bool_or(alone + others)
        buses = self._count_hub_buses(model, trips) + sum(direct.values()) + sum(through.values())
        driven = [(trip, way) for trip in trips for way in ways[trip]]
        driven += [((pair.origin, pair.destination), chosen) for pair, chosen in direct.items()]
        distance = sum(int(miles[trip]) * chosen for trip, chosen in driven)
        model.add(buses <= most_buses)
        if below is not None:
            model.add(weights.bus * buses + weights.mile * distance < below)
        model.minimize(weights.bus * buses + weights.mile * distance)
        status, solver = run(model, budget, small=True)
        if status == int(cp_model.INFEASIBLE):
            return None
        if status != int(cp_model.OPTIMAL):
            raise OutOfTimeError
        sketch = self._sketch(
            [trip for trip, chosen in trips.items() if solver.value(chosen)],
            [pair for pair, chosen in through.items() if solver.value(chosen)],
            {pair for pair, chosen in direct.items() if solver.value(chosen)},
        )
        return Network(len(sketch.routes), solver.value(distance), sketch)

    def _count_hub_buses(
        self, model: cp_model.CpModel, trips: dict[tuple[int, int], cp_model.IntVar]
    ) -> cp_model.IntVar:
        """Hall's condition: trips that come in after a time and trips that leave by it need a bus each."""
        buses = model.new_int_var(0, len(trips), "")
        inward = [
            (self.arrive[a] + self.problem.stop, trip) for (a, b), trip in trips.items() if b == self.hub
        ]
        outward = [(self.leave_by[b], trip) for (a, b), trip in trips.items() if a == self.hub]
        times = sorted({time for time, _ in outward})
        last_in = max((time for time, _ in inward), default=0)
        for moment in -NO_ROAD, *(time for time in times if time < last_in), 2 * NO_ROAD:
            apart = [trip for time, trip in inward if time > moment] + [
                trip for time, trip in outward if time <= moment
            ]
            model.add(sum(apart) <= buses)
        return buses

    def _sketch(self, trips: list[tuple[int, int]], through: list[Pair], direct: set[Pair]) -> Sketch:
        routes: list[Route] = [pair[:2] for pair in sorted(direct)]
        journeys = [pair.on(Leg(bus, 0, 1)) for bus, pair in enumerate(sorted(direct))]
        if self.hub is None:
            return Sketch((), routes, journeys)
        riders = [pair for pair in self.pairs if pair not in direct]
        hub_routes = [(pair.origin, self.hub, pair.destination) for pair in through] + self._pair_up(
            trips, riders
        )
        legs: dict[tuple[int, int], Leg] = {}
        for bus, route in enumerate(hub_routes, len(routes)):
            for board, alight in (0, 1), (1, 2), (0, 2):
                if alight < len(route):
                    legs[route[board], route[alight]] = Leg(bus, board, alight)
        for pair in riders:
            ends = pair.origin, pair.destination
            journeys.append(
                Journey(
                    *pair[:3],
                    (legs[ends],) if ends in legs else tuple(legs[trip] for trip in self._trips(pair)),
                )
            )
        return Sketch((self.hub,), routes + hub_routes, journeys)

    def _pair_up(self, trips: list[tuple[int, int]], riders: list[Pair]) -> list[Route]:
        """As few buses as possible, and among those the least waiting and changing for children."""
        assert self.hub is not None
        origins, destinations = [a for a, b in trips if b == self.hub], [b for a, b in trips if a == self.hub]
        students = {pair[:2]: pair.students for pair in riders}
        leave, aboard = dict.fromkeys(destinations, 0), dict.fromkeys(destinations, 0)
        for origin, destination, count, *_ in riders:
            if destination in leave:
                there = self.problem.ready[origin] if origin == self.hub else self.arrive[origin]
                leave[destination], aboard[destination] = (
                    max(leave[destination], there),
                    aboard[destination] + count,
                )
        flow, links = min_cost_flow.SimpleMinCostFlow(), {}
        for i, origin in enumerate(origins):
            flow.set_node_supply(i, 1)
            free = self.arrive[origin] + self.problem.stop
            for j, destination in enumerate(destinations, len(origins)):
                flow.set_node_supply(j, -1)
                if free <= self.leave_by[destination]:
                    waiting = aboard[destination] * max(0, free - leave[destination])
                    cost = waiting - CHANGE_SECONDS * students.get((origin, destination), 0)
                    links[origin, destination] = flow.add_arc_with_capacity_and_unit_cost(i, j, 1, cost)
        if links:
            flow.solve_max_flow_with_min_cost()
        joined = dict(ends for ends, arc in links.items() if flow.flow(arc))
        routes: list[Route] = [(a, self.hub, joined[a]) if a in joined else (a, self.hub) for a in origins]
        return routes + [(self.hub, b) for b in destinations if b not in joined.values()]
