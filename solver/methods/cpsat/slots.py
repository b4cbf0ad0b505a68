"""A model of any strategy under every rule, for districts of a few schools: each bus is a row of slots.

It is what proves a tiny request impossible, or its plan optimal, when no faster model applies.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.parts import Arrivals, dwell, limit_vehicles, sketch, sums
from solver.methods.cpsat.running import Sum, Sums, minimise_in_order
from solver.methods.cpsat.sizing import (
    MOST_SCHOOLS_FOR_SLOTS,
    ends_gain_by_detours,
    fleet_fits,
    most_useful_buses,
)
from solver.methods.cpsat.slot_buses import SlotBus
from solver.methods.incumbent import Incumbent
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Leg, Pair, Sketch
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD

_MOST_CHOICES = 400
_MOST_SLOTS = 12


def _slots_needed(problem: Problem, buses: int) -> int:
    """The most stops that any bus of some best plan makes."""
    schools, roads = len(problem.schools), problem.roads
    most = {"direct": 2, "hub": 3, "hybrid": 3, "multi_stop": 2 * schools - 1}.get(problem.strategy, NO_ROAD)
    if ends_gain_by_detours(problem):
        return most
    detours_gain = ((problem.shortest < roads.miles) | (problem.quickest < roads.drive))[
        ~np.eye(schools, dtype=bool)
    ]
    must_pass_time = problem.extras & {"early", "wait"}
    if not (detours_gain.any() or must_pass_time):  # so a stop that nobody uses can go, unless it is the hub
        is_crowded = problem.students > problem.least_seats or "wheelchairs" in problem.extras
        changes = problem.max_hubs and schools > 2 and (buses > 1 or is_crowded)
        uses = 2 + (2 if changes else 0)
        most = min(most, uses * problem.group_count + (problem.strategy in HUB_STRATEGIES))
    hop = int(roads.drive.min()) + problem.stop
    if hop and problem.strategy == "mixed":
        last = max(problem.deadline_of(pair, problem.max_late) for pair in problem.pairs)
        first = min(map(problem.ready_of, problem.pairs))
        most = min(most, 1 + (last - first + problem.stop) // hop)
    return max(2, most)


def suits_slot_model(incumbent: Incumbent) -> bool:
    problem, buses = incumbent.problem, most_useful_buses(incumbent)
    if len(problem.schools) > MOST_SCHOOLS_FOR_SLOTS or not fleet_fits(problem):
        return False
    slots = _slots_needed(problem, buses)
    return slots <= _MOST_SLOTS and buses * slots * problem.group_count <= _MOST_CHOICES


def solve_slots(incumbent: Incumbent, budget: Budget) -> None:
    buses = most_useful_buses(incumbent)
    slots = _Slots(incumbent.problem, buses, _slots_needed(incumbent.problem, buses))
    minimise_in_order(slots.model, slots.totals(), slots.read, incumbent, budget)


class _Group(NamedTuple):
    """One part of a pair."""

    pair: Pair
    size: cp_model.IntVar
    chairs: cp_model.IntVar
    legs: tuple["_Leg", "_Leg"]


class _Slots:
    def __init__(self, problem: Problem, buses: int, length: int) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        model = self.model
        self.arrivals = Arrivals(problem, model)
        self.hubs = [model.new_bool_var("") for _ in problem.schools]
        self.staffed = (
            [model.new_bool_var("") for _ in problem.schools] if problem.fleet.cost_per_hub else self.hubs
        )
        meetings = [model.new_int_var(0, END_OF_DAY, "") for _ in problem.schools]
        self.buses = [SlotBus(problem, model, length, self.hubs, meetings) for _ in range(buses)]
        self.groups: list[_Group] = []
        for pair in problem.pairs:
            parts = [self._group(pair) for _ in range(problem.parts(pair))]
            model.add(sum(part.size for part in parts) == pair.students)
            model.add(sum(part.chairs for part in parts) == pair.wheelchairs)
            for larger, smaller in pairwise(parts):
                model.add(larger.size >= smaller.size)
            self.groups += parts
        self._limit_hubs()
        limit_vehicles(problem, model, [bus.shift for bus in self.buses])
        for number, bus in enumerate(self.buses):
            self._add_riders(number, bus)
        for bus, following in pairwise(self.buses):  # any may take any vehicle, so one order will do
            model.add(bus.miles >= following.miles)

    def _limit_hubs(self) -> None:
        for zone in set(self.problem.zones):
            own = [hub for hub, at in zip(self.hubs, self.problem.zones, strict=True) if at == zone]
            self.model.add(sum(own) <= self.problem.max_hubs)
        for hub, staffed, school in zip(self.hubs, self.staffed, self.problem.schools, strict=True):
            self.model.add(hub <= school.hub)
            self.model.add_implication(staffed, hub)

    def _group(self, pair: Pair) -> _Group:
        model, problem = self.model, self.problem
        size = model.new_int_var(1, min(pair.students, problem.most_seats), "")
        chairs = model.new_int_var(0, pair.wheelchairs, "")
        model.add(chairs <= size)
        first, second = _Leg(problem, model, self.buses), _Leg(problem, model, self.buses)
        model.add_bool_and([first.exists])
        model.add(first.start == pair.origin)
        model.add(second.exists <= problem.may_change(pair))
        for last, applies in (first, ~second.exists), (second, second.exists):
            model.add(last.end == pair.destination).only_enforce_if(applies)
            self.arrivals.add(pair, size, first.depart, last.arrive, applies)
        model.add(second.start == first.end).only_enforce_if(second.exists)
        most_wait = END_OF_DAY if problem.max_wait is None else problem.max_wait
        model.add(second.depart - first.arrive >= problem.transfer).only_enforce_if(second.exists)
        model.add(second.depart - first.arrive <= most_wait).only_enforce_if(second.exists)
        for school, staffed in enumerate(self.staffed):
            # Children who reach their school too early could ride on, and come back.
            pointless = school == pair.origin or (school == pair.destination and not problem.opens_for(pair))
            model.add(first.end != school).only_enforce_if(
                [second.exists] if pointless else [second.exists, ~staffed]
            )
        return _Group(pair, size, chairs, (first, second))

    def _add_riders(self, number: int, bus: SlotBus) -> None:
        model, problem = self.model, self.problem
        legs = [(group, leg) for group in self.groups for leg in group.legs]
        model.add_bool_or([~bus.used[0], *(boards for _, leg in legs for boards in leg.boards[number])])
        for group, leg in legs:
            for boards in leg.boards[number]:
                model.add_bool_or([~bus.direct, ~boards, ~group.legs[1].exists])
        for first, second in (group.legs for group in self.groups):
            for off, on in zip(first.alights[number], second.boards[number], strict=True):
                model.add_implication(off, ~on)  # they could as well stay aboard
        for at in range(len(bus.used) - 1):
            aboard = [
                (group, sum(leg.boards[number][: at + 1]) - sum(leg.alights[number][: at + 1]))
                for group, leg in legs
            ]
            if problem.students > problem.least_seats:
                model.add(sum(self._if(group.size, is_on) for group, is_on in aboard) <= bus.shift.seats)
            if chairs := [self._if(group.chairs, is_on) for group, is_on in aboard if group.pair.wheelchairs]:
                model.add(sum(chairs) <= bus.shift.spaces)
            if at and "boarding" in problem.extras:
                doors = sum(
                    self._if(group.size, leg.boards[number][at] + leg.alights[number][at])
                    for group, leg in legs
                )
                model.add(bus.depart[at] >= bus.arrive[at] + dwell(problem, model, doors)).only_enforce_if(
                    bus.used[at + 1]
                )

    def _if(self, children: cp_model.IntVar, applies: Sum) -> cp_model.IntVar:
        """At least these children where `applies` is 1."""
        most = min(self.problem.most_seats, max(pair.students for pair in self.problem.pairs))
        counted = self.model.new_int_var(0, most, "")
        self.model.add(counted >= children - most * (1 - applies))
        return counted

    def totals(self) -> Sums:
        staffed = sum(self.staffed) if "hub_cost" in self.problem.extras else 0
        return sums(self.problem, [bus.shift for bus in self.buses], self.arrivals, staffed)

    def read(self, solver: cp_model.CpSolver) -> Sketch:
        routes = [bus.route(solver) for bus in self.buses]
        running = [number for number, route in enumerate(routes) if route]
        journeys = [
            pair._replace(students=solver.value(size), wheelchairs=solver.value(chairs)).on(
                *(leg.read(solver, running) for leg in legs if solver.value(leg.exists))
            )
            for pair, size, chairs, legs in self.groups
        ]
        hubs = [school for school, hub in enumerate(self.hubs) if solver.value(hub)]
        return sketch(solver, hubs, [(routes[at], self.buses[at].shift) for at in running], journeys)


class _Leg:
    def __init__(self, problem: Problem, model: cp_model.CpModel, buses: list[SlotBus]) -> None:
        self.exists = model.new_bool_var("")
        self.start, self.end = (model.new_int_var(0, len(problem.schools) - 1, "") for _ in range(2))
        self.depart, self.arrive = (model.new_int_var(0, END_OF_DAY, "") for _ in range(2))
        self.boards = [[model.new_bool_var("") for _ in bus.used] for bus in buses]
        self.alights = [[model.new_bool_var("") for _ in bus.used] for bus in buses]
        model.add(sum(map(sum, self.boards)) == self.exists)
        for bus, boards, alights in zip(buses, self.boards, self.alights, strict=True):
            model.add(sum(boards) == sum(alights))
            for at, (board, alight) in enumerate(zip(boards, alights, strict=True)):
                model.add(sum(alights[: at + 1]) <= sum(boards[:at]))
                model.add(self.start == bus.school[at]).only_enforce_if(board)
                model.add(self.depart == bus.depart[at]).only_enforce_if(board)
                model.add(self.end == bus.school[at]).only_enforce_if(alight)
                model.add(self.arrive == bus.arrive[at]).only_enforce_if(alight)
                model.add_implication(alight, bus.used[at])

    def read(self, solver: cp_model.CpSolver, running: list[int]) -> Leg:
        return next(
            Leg(position, board, alight)
            for position, bus in enumerate(running)
            for board, alight in combinations(range(len(self.boards[bus])), 2)
            if solver.value(self.boards[bus][board]) and solver.value(self.alights[bus][alight])
        )
