"""The report's circuit model, with every rule: an open path for each bus through the schools it chooses."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.parts import Arrivals, End, Shift, dwell, limit_vehicles, sketch, sums
from solver.methods.cpsat.running import Sum, Sums, minimise_in_order
from solver.methods.cpsat.sizing import ends_gain_by_detours, fleet_fits, is_small_circuit, most_useful_buses
from solver.methods.incumbent import Incumbent
from solver.model.plan import Key, Leg, Pair, Plan, Route, Sketch
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD


def suits_circuit_model(incumbent: Incumbent) -> bool:
    schools, buses = len(incumbent.problem.schools), most_useful_buses(incumbent)
    return is_small_circuit(schools, buses) and fleet_fits(incumbent.problem)


def solve_circuit(incumbent: Incumbent, budget: Budget) -> None:
    circuits = _Circuits(incumbent.problem, most_useful_buses(incumbent))
    if incumbent.best is not None:
        circuits.hint(incumbent.best.plan)
    minimise_in_order(circuits.model, circuits.totals(), circuits.read, incumbent, budget)


class _Circuits:
    def __init__(self, problem: Problem, buses: int) -> None:
        self.problem, self.model = problem, cp_model.CpModel()
        self.arrivals = Arrivals(problem, self.model) if _needs_times(problem) else None
        self.buses = [_Bus(problem, self.model, self.arrivals, alone=buses == 1) for _ in range(buses)]
        limit_vehicles(problem, self.model, [bus.shift for bus in self.buses])
        for pair in problem.pairs:
            self.model.add(sum(bus.aboard[pair] for bus in self.buses) == pair.students)
            self.model.add(sum(bus.chairs[pair] for bus in self.buses) == pair.wheelchairs)
            self.model.add(sum(bus.carries[pair] for bus in self.buses) <= problem.parts(pair))
        for bus, following in pairwise(self.buses):  # any may take any vehicle, so one order will do
            self.model.add(bus.miles >= following.miles)

    def totals(self) -> Sums:
        return sums(self.problem, [bus.shift for bus in self.buses], self.arrivals)

    def hint(self, plan: Plan) -> None:
        miles = self.problem.roads.miles
        order = sorted(
            range(len(plan.buses)), key=lambda at: -sum(miles[leg] for leg in pairwise(plan.buses[at].route))
        )
        for at, bus in enumerate(self.buses):
            number = order[at] if at < len(order) else None
            riders = {journey.key for journey in plan.journeys if journey.legs[0].bus == number}
            bus.hint(() if number is None else plan.buses[number].route, riders)

    def read(self, solver: cp_model.CpSolver) -> Sketch:
        buses: list[tuple[Route, Shift]] = []
        journeys = []
        for bus in self.buses:
            if solver.value(bus.runs):
                route = bus.route(solver)
                for pair, aboard in bus.aboard.items():
                    if students := solver.value(aboard):
                        part = pair._replace(students=students, wheelchairs=solver.value(bus.chairs[pair]))
                        journeys.append(part.on(Leg(len(buses), *map(route.index, pair[:2]))))
                buses.append((route, bus.shift))
        return sketch(solver, (), buses, journeys)


class _Bus:
    """A circuit through a depot that is no distance from anywhere, which leaves an open path."""

    def __init__(
        self, problem: Problem, model: cp_model.CpModel, arrivals: Arrivals | None, alone: bool
    ) -> None:
        self.problem, self.model, self.depot = problem, model, len(problem.schools)
        self.schools = range(self.depot)
        self.runs = model.new_bool_var("")
        self.visits = [model.new_bool_var("") for _ in self.schools]
        self.carries = {pair: model.new_bool_var("") for pair in problem.pairs}
        self.aboard = {pair: self._riders(pair) for pair in problem.pairs}
        self.chairs = {pair: self._wheelchairs(pair) for pair in problem.pairs}
        closed = _against_the_order(problem) if alone else set()
        self.arcs = {
            (a, b): model.new_bool_var("")
            for a in self.schools
            for b in self.schools
            if problem.roads.drive[a, b] < NO_ROAD and (a, b) not in closed
        }
        self.miles: Sum = sum(int(problem.roads.miles[leg]) * arc for leg, arc in self.arcs.items())
        self.shift = Shift(problem, model, self.runs, self.miles)
        self._add_path()
        self._add_order()
        if arrivals is not None:
            self._add_times(arrivals)
        if problem.students > problem.least_seats:
            self._add_load(self.aboard, self.shift.seats)
        if "wheelchairs" in problem.extras:
            self._add_load(self.chairs, self.shift.spaces)

    def _wheelchairs(self, pair: Pair) -> Sum:
        if not pair.wheelchairs:
            return 0
        chairs = self.model.new_int_var(0, pair.wheelchairs, "")
        self.model.add(chairs <= self.aboard[pair])
        return chairs

    def _riders(self, pair: Pair) -> Sum:
        if self.problem.parts(pair) == 1:
            return pair.students * self.carries[pair]
        riders = self.model.new_int_var(0, pair.students, "")
        self.model.add(riders <= pair.students * self.carries[pair])
        self.model.add(riders >= self.carries[pair])
        return riders

    def _add_path(self) -> None:
        model, depot = self.model, self.depot
        self.ends = {(at, depot): model.new_bool_var("") for at in self.schools}
        self.ends |= {
            (depot, at): model.new_bool_var("")
            for at in self.schools
            if self.problem.schools[at].circuit_start
        }
        skips = [(at, at, ~visit) for at, visit in enumerate([*self.visits, self.runs])]
        model.add_circuit([*((a, b, arc) for (a, b), arc in (self.arcs | self.ends).items()), *skips])
        model.add_bool_or([~self.runs, *self.carries.values()])
        for visit in self.visits:
            model.add_implication(visit, self.runs)
        # Nothing is gained by driving on after the last child is off, unless that is a better way home.
        for at in () if ends_gain_by_detours(self.problem) else self.schools:
            arrivals = [carries for pair, carries in self.carries.items() if pair.destination == at]
            model.add_bool_or([~self.ends[at, depot], *arrivals])

    def _add_order(self) -> None:
        model = self.model
        place = [model.new_int_var(0, self.depot - 1, "") for _ in self.schools]
        for (a, b), arc in self.arcs.items():
            model.add(place[b] == place[a] + 1).only_enforce_if(arc)
        for (a, b), arc in self.ends.items():
            if a == self.depot:
                model.add(place[b] == 0).only_enforce_if(arc)
        for (origin, destination, *_), carries in self.carries.items():
            model.add_bool_and([self.visits[origin], self.visits[destination]]).only_enforce_if(carries)
            model.add(place[origin] < place[destination]).only_enforce_if(carries)

    def _add_times(self, arrivals: Arrivals) -> None:
        model, problem = self.model, self.problem
        arrive = [model.new_int_var(-problem.stop, END_OF_DAY, "") for _ in self.schools]
        depart = [model.new_int_var(0, END_OF_DAY + problem.stop, "") for _ in self.schools]
        for at in self.schools:
            model.add(depart[at] >= arrive[at] + problem.stop)
        for (a, b), arc in self.arcs.items():
            model.add(arrive[b] == depart[a] + int(problem.roads.drive[a, b])).only_enforce_if(arc)
        for pair, carries in self.carries.items():
            arrivals.add(pair, self.aboard[pair], depart[pair.origin], arrive[pair.destination], carries)
        firsts = {b: arc for (a, b), arc in self.ends.items() if a == self.depot}
        lasts = {a: arc for (a, b), arc in self.ends.items() if b == self.depot}
        for at in self.schools if "boarding" in problem.extras else ():
            doors = sum(aboard for pair, aboard in self.aboard.items() if at in pair[:2])
            along_the_way = [self.visits[at], *(~end[at] for end in (firsts, lasts) if at in end)]
            model.add(depart[at] >= arrive[at] + dwell(problem, model, doors)).only_enforce_if(along_the_way)
        if "vehicles" in problem.extras:
            self.shift.add_ends(self._end(firsts, depart), self._end(lasts, arrive))

    def _end(self, sites: dict[int, cp_model.IntVar], times: list[cp_model.IntVar]) -> End:
        end = End(self.model.new_int_var(0, END_OF_DAY, ""), sites)
        for at, is_there in sites.items():
            self.model.add(end.time == times[at]).only_enforce_if(is_there)
        return end

    def _add_load(self, riders: dict[Pair, Sum], room: Sum) -> None:
        most = min(self.problem.students, self.problem.most_seats)
        load = [self.model.new_int_var(0, most, "") for _ in self.schools]
        for leaving in load:
            self.model.add(leaving <= room)
        change: defaultdict[int, Sum] = defaultdict(int)
        for pair, aboard in riders.items():
            change[pair.origin] = change[pair.origin] + aboard
            change[pair.destination] = change[pair.destination] - aboard
        for (a, b), arc in (self.arcs | self.ends).items():
            if b != self.depot:
                self.model.add(load[b] == (0 if a == self.depot else load[a]) + change[b]).only_enforce_if(
                    arc
                )

    def hint(self, route: Route, riders: set[Key]) -> None:
        driven = set(pairwise((self.depot, *route, self.depot)))
        self.model.add_hint(self.runs, bool(route))
        for leg, arc in (self.arcs | self.ends).items():
            self.model.add_hint(arc, leg in driven)
        for pair, carries in self.carries.items():
            self.model.add_hint(carries, pair.key in riders)

    def route(self, solver: cp_model.CpSolver) -> Route:
        following = {a: b for (a, b), arc in (self.arcs | self.ends).items() if solver.value(arc)}
        route = [following[self.depot]]
        while following[route[-1]] != self.depot:
            route.append(following[route[-1]])
        return tuple(route)


def _needs_times(problem: Problem) -> bool:
    """Where time only breaks ties, all but the smallest models are far quicker without it."""
    drive = problem.roads.drive
    longest_route = int(np.where(drive < NO_ROAD, drive + problem.stop, 0).max(axis=1).sum())
    limited = problem.max_late is not None or problem.max_ride is not None or bool(problem.extras)
    may_overrun_the_day = max(problem.ready) + longest_route > END_OF_DAY
    return limited or may_overrun_the_day or problem.options.objective == "lateness" or len(drive) <= 6


def _against_the_order(problem: Problem) -> set[tuple[int, int]]:
    """Legs that a lone bus cannot drive: back to an earlier school, or past one that must come between."""
    after: list[set[int]] = [set() for _ in problem.schools]
    for origin, destination, *_ in problem.pairs:
        after[origin].add(destination)
    for via in range(len(after)):
        for later in after:
            if via in later:
                later |= after[via]
    backwards = {(b, a) for a, later in enumerate(after) for b in later}
    return backwards | {(a, c) for a, later in enumerate(after) for b in later for c in after[b]}
