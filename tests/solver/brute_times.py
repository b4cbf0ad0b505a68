"""The oracle's timetables: what the best times for given routes and riders add to the objective."""

import math
from collections import Counter
from itertools import pairwise

from ortools.sat.python import cp_model

from solver.model.units import END_OF_DAY
from solver.model.vehicles import PER_DOLLAR


class Timing:
    """`buses` are (route, vehicle), and `journeys` are (part of a pair, legs). Infinity means no times."""

    def __init__(self, problem, buses, hubs, journeys):
        self.problem, self.buses, self.hubs, self.journeys = problem, buses, hubs, journeys
        self.objective = problem.options.objective
        self.drive = {
            (bus, at): problem.roads.drive.item(leg)
            for bus, (route, _) in enumerate(buses)
            for at, leg in enumerate(pairwise(route))
        }

    def _arrive(self, depart, bus, at):
        return depart[bus, at - 1] + self.drive[bus, at - 1]

    def _arrivals(self, depart):
        return [(part, self._arrive(depart, *legs[-1][::2])) for part, legs in self.journeys]

    def _needs(self, depart):
        """Each (stop, time) that a departure may not be before."""
        problem, doors = self.problem, Counter()
        for part, legs in self.journeys:
            first, last = legs[0][:2], (legs[-1][0], legs[-1][2] - 1)
            yield first, problem.ready_of(part)
            yield last, problem.opens_for(part) - self.drive[last]
            if problem.max_ride is not None:
                yield first, depart[last] + self.drive[last] - problem.max_ride
            for (bus, _, alight), on in pairwise(legs):
                yield on[:2], self._arrive(depart, bus, alight) + problem.transfer
                if problem.max_wait is not None:
                    yield (bus, alight - 1), depart[on[:2]] - problem.max_wait - self.drive[bus, alight - 1]
            for bus, board, alight in legs:
                doors.update({(bus, board): part.students, (bus, alight): part.students})
        for bus, at in depart:
            route, vehicle = self.buses[bus]
            if at:
                boarding = math.ceil(doors[bus, at] * problem.rules.seconds_per_child)
                yield (bus, at), self._arrive(depart, bus, at) + problem.stop + boarding
            else:
                yield (bus, at), vehicle.free + vehicle.out.drive[route[0]]
        changers = {leg[0] for _, legs in self.journeys if len(legs) > 1 for leg in legs}
        for hub in self.hubs if problem.together else ():
            leaving = [
                (bus, at)
                for bus, at in depart
                if self.buses[bus][0][at] == hub
                and (len(self.buses[bus][0]) > 2 or bus in changers or problem.strategy == "hub")
            ]
            yield from ((stop, depart[other]) for stop in leaving for other in leaving)

    def _limits(self, depart):
        for bus, (route, vehicle) in enumerate(self.buses):
            yield self._arrive(depart, bus, len(route) - 1) <= END_OF_DAY
            yield self._arrive(depart, bus, len(route) - 1) + vehicle.back.drive[route[-1]] <= vehicle.due
        if self.problem.max_late is not None:
            for part, arrive in self._arrivals(depart):
                yield arrive <= self.problem.due_of(part) + self.problem.max_late

    def _overtime(self, depart):
        """For each bus, the price of a second, and the seconds past its paid minimum, maybe below 0."""
        for bus, (route, vehicle) in enumerate(self.buses):
            ends = vehicle.out.drive[route[0]] + vehicle.back.drive[route[-1]]
            span = self._arrive(depart, bus, len(route) - 1) - depart[bus, 0]
            yield vehicle.per_second, span + ends - vehicle.paid_minimum

    def _hub_cost(self):
        staffed = {self.buses[bus][0][board] for _, legs in self.journeys for bus, board, _ in legs[1:]}
        return len(staffed) * self.problem.fleet.cost_per_hub if self.objective == "cost" else 0

    def floor(self):
        """Holds departures back until every rule but parking is kept. Pay is for the driving alone."""
        depart, before = dict.fromkeys(self.drive, 0), None
        for _ in range(len(depart) + 2):
            if depart != before:
                before = dict(depart)
                for stop, time in self._needs(depart):
                    depart[stop] = max(depart[stop], time)
        if depart != before or not all(self._limits(depart)):
            return math.inf
        late = [(part, arrive - self.problem.due_of(part)) for part, arrive in self._arrivals(depart)]
        if self.objective == "cost":
            for bus, at in depart:
                depart[bus, at] = at and self._arrive(depart, bus, at) + self.problem.stop
            pay = sum(price * max(0, seconds) for price, seconds in self._overtime(depart))
            return self._hub_cost() + pay / PER_DOLLAR
        return {
            "lateness": max([0, *(seconds for _, seconds in late)]) / 60,
            "on_time": sum(part.students for part, seconds in late if seconds > 0),
        }.get(self.objective, 0)

    def best(self):
        """The earliest times are best, unless there is pay to save or parking to share."""
        is_paid = self.objective == "cost" and any(vehicle.per_second for _, vehicle in self.buses)
        if not (is_paid or "parking" in self.problem.extras):
            return self.floor()
        model, search = cp_model.CpModel(), cp_model.CpSolver()
        depart = {stop: model.new_int_var(0, END_OF_DAY, "") for stop in self.drive}
        for rule in *(depart[stop] >= time for stop, time in self._needs(depart)), *self._limits(depart):
            model.add(rule)
        self._share_parking(model, depart)
        value, unit = self._value(model, depart)
        model.minimize(value)
        search.parameters.num_workers = 1
        if search.solve(model) == cp_model.INFEASIBLE:
            return math.inf
        return self._hub_cost() + search.value(value) / unit

    def _value(self, model, depart):
        value, late = 0, model.new_int_var(0, END_OF_DAY, "")
        for price, seconds in self._overtime(depart) if self.objective == "cost" else ():
            over = model.new_int_var(0, END_OF_DAY, "")
            model.add(over >= seconds)
            value += price * over
        for part, arrive in self._arrivals(depart):
            model.add(arrive <= self.problem.due_of(part) + late)
            if self.objective == "on_time":
                is_late = model.new_bool_var("")
                model.add(arrive <= self.problem.due_of(part)).only_enforce_if(~is_late)
                value += part.students * is_late
        return {"lateness": (late, 60), "cost": (value, PER_DOLLAR)}.get(self.objective, (value, 1))

    def _share_parking(self, model, depart):
        problem, stays = self.problem, {}
        for bus, (route, _) in enumerate(self.buses if problem.rules.keep_parking else ()):
            for at, site in enumerate(route):
                come = self._arrive(depart, bus, at) if at else depart[bus, 0] - problem.stop
                length, go = model.new_int_var(1, END_OF_DAY, ""), model.new_int_var(0, 2 * END_OF_DAY, "")
                model.add(go >= depart.get((bus, at), come + problem.stop))
                stays.setdefault(site, []).append(model.new_interval_var(come, length, go, ""))
        for site, own in stays.items():
            if problem.schools[site].parking is not None:
                model.add_cumulative(own, [1] * len(own), problem.schools[site].parking)
