"""A model of any strategy under every rule, for districts of a few schools: each bus is a row of slots.

It is what proves a tiny request impossible, or its plan optimal, when no faster model applies.
"""

from itertools import combinations, pairwise

import numpy as np
from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.running import Sum, minimise_in_order
from solver.methods.cpsat.sizing import MOST_SCHOOLS_FOR_SLOTS, most_useful_buses, price_fits
from solver.methods.cpsat.slot_buses import SlotBus
from solver.methods.incumbent import Incumbent
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Journey, Leg, Pair, Sketch
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD

_MOST_CHOICES = 400
_MOST_SLOTS = 12


def _slots_needed(problem: Problem, buses: int) -> int:
    """The most stops that any bus of some best plan makes."""
    schools, roads = len(problem.schools), problem.roads
    most = {"hub": 3, "hybrid": 3, "multi_stop": 2 * schools - 1}.get(problem.strategy, NO_ROAD)
    detours_gain = ((problem.shortest < roads.miles) | (problem.quickest < roads.drive))[
        ~np.eye(schools, dtype=bool)
    ]
    if not detours_gain.any():  # so a stop that nobody uses can go, unless it is the hub
        changes = (
            problem.max_hubs
            and schools > 2
            and (buses > 1 or problem.students > (problem.fleet.seats or NO_ROAD))
        )
        uses = 2 + (2 if changes else 0)
        most = min(most, uses * problem.group_count + (problem.strategy in HUB_STRATEGIES))
    hop = int(roads.drive.min()) + problem.stop
    if hop and problem.strategy == "mixed":
        last = max(problem.deadline(pair.destination, problem.max_late) for pair in problem.pairs)
        first = min(problem.ready[pair.origin] for pair in problem.pairs)
        most = min(most, 1 + (last - first + problem.stop) // hop)
    return max(2, most)


def suits_slot_model(incumbent: Incumbent) -> bool:
    problem, buses = incumbent.problem, most_useful_buses(incumbent)
    if len(problem.schools) > MOST_SCHOOLS_FOR_SLOTS or not price_fits(problem):
        return False
    slots = _slots_needed(problem, buses)
    return slots <= _MOST_SLOTS and buses * slots * problem.group_count <= _MOST_CHOICES


def solve_slots(incumbent: Incumbent, budget: Budget) -> None:
    buses = most_useful_buses(incumbent)
    slots = _Slots(incumbent.problem, buses, _slots_needed(incumbent.problem, buses))
    minimise_in_order(slots.model, slots.totals(), slots.read, incumbent, budget)


class _Slots:
    def __init__(self, problem: Problem, buses: int, length: int) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        model = self.model
        self.late = model.new_int_var(0, 2 * END_OF_DAY if problem.max_late is None else problem.max_late, "")
        self.hubs = [model.new_bool_var("") for _ in problem.schools]
        meetings = [model.new_int_var(0, END_OF_DAY, "") for _ in problem.schools]
        self.buses = [SlotBus(problem, model, length, self.hubs, meetings) for _ in range(buses)]
        self.groups: list[tuple[Pair, cp_model.IntVar, _Leg, _Leg]] = []
        for pair in problem.pairs:
            sizes = [self._add_group(pair) for _ in range(problem.parts(pair))]
            model.add(sum(sizes) == pair.students)
            for larger, smaller in pairwise(sizes):
                model.add(larger >= smaller)
        self._limit_hubs()
        self._add_riders()
        for bus, following in pairwise(self.buses):  # the buses are alike, so any one order will do
            model.add(bus.miles >= following.miles)

    def _limit_hubs(self) -> None:
        for zone in set(self.problem.zones):
            own = [hub for hub, at in zip(self.hubs, self.problem.zones, strict=True) if at == zone]
            self.model.add(sum(own) <= self.problem.max_hubs)
        for hub, school in zip(self.hubs, self.problem.schools, strict=True):
            self.model.add(hub <= school.hub)

    def _add_group(self, pair: Pair) -> cp_model.IntVar:
        model, problem = self.model, self.problem
        size = model.new_int_var(1, min(pair.students, problem.fleet.seats or pair.students), "")
        first, second = _Leg(problem, model, self.buses), _Leg(problem, model, self.buses)
        self.groups.append((pair, size, first, second))
        model.add_bool_and([first.exists])
        model.add(first.start == pair.origin)
        model.add(first.depart >= problem.ready[pair.origin])
        for last, applies in (first, ~second.exists), (second, second.exists):
            model.add(last.end == pair.destination).only_enforce_if(applies)
            model.add(last.arrive - self.late <= problem.due[pair.destination]).only_enforce_if(applies)
            if problem.max_ride is not None:
                model.add(last.arrive - first.depart <= problem.max_ride).only_enforce_if(applies)
        model.add(second.start == first.end).only_enforce_if(second.exists)
        model.add(second.depart >= first.arrive + problem.transfer).only_enforce_if(second.exists)
        for school, hub in enumerate(self.hubs):
            pointless = school in pair[:2]
            model.add(first.end != school).only_enforce_if(
                [second.exists] if pointless else [second.exists, ~hub]
            )
        return size

    def _add_riders(self) -> None:
        model, seats = self.model, self.problem.fleet.seats
        legs = [(size, leg) for _, size, *both in self.groups for leg in both]
        for number, bus in enumerate(self.buses):
            model.add_bool_or([~bus.used[0], *(boards for _, leg in legs for boards in leg.boards[number])])
            for _, _, first, second in self.groups:
                for boards in *first.boards[number], *second.boards[number]:
                    model.add_bool_or([~bus.direct, ~boards, ~second.exists])
            for at in range(len(bus.used) - 1 if seats and seats < self.problem.students else 0):
                riders = [model.new_int_var(0, seats or 0, "") for _ in legs]
                for aboard, (size, leg) in zip(riders, legs, strict=True):
                    is_on = sum(leg.boards[number][: at + 1]) - sum(leg.alights[number][: at + 1])
                    model.add(aboard >= size - (seats or 0) * (1 - is_on))
                model.add(sum(riders) <= (seats or 0))

    def totals(self) -> tuple[Sum, Sum, Sum]:
        return sum(bus.used[0] for bus in self.buses), sum(bus.miles for bus in self.buses), self.late

    def read(self, solver: cp_model.CpSolver) -> Sketch:
        routes = [bus.route(solver) for bus in self.buses]
        running = [number for number, route in enumerate(routes) if route]
        journeys = [
            Journey(
                *pair[:2],
                solver.value(size),
                tuple(leg.read(solver, running) for leg in both if solver.value(leg.exists)),
            )
            for pair, size, *both in self.groups
        ]
        hubs = [school for school, hub in enumerate(self.hubs) if solver.value(hub)]
        return Sketch(hubs, [routes[number] for number in running], journeys)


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
