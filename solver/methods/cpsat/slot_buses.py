"""One bus of the slot model: which school fills each slot, when, and in what shape."""

from itertools import combinations

from ortools.sat.python import cp_model

from solver.methods.cpsat.parts import End, Shift
from solver.methods.cpsat.running import Sum
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Route
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD


class SlotBus:
    """Slots past the last stop hold `nowhere`."""

    def __init__(
        self,
        problem: Problem,
        model: cp_model.CpModel,
        length: int,
        hubs: list[cp_model.IntVar],
        meetings: list[cp_model.IntVar],
    ) -> None:
        self.problem, self.model, self.nowhere = problem, model, len(problem.schools)
        self.school = [model.new_int_var(0, self.nowhere, "") for _ in range(length)]
        self.calls = [[model.new_bool_var("") for _ in range(self.nowhere + 1)] for _ in range(length)]
        for school, calls in zip(self.school, self.calls, strict=True):
            model.add_map_domain(school, calls)
        self.used = [~calls[self.nowhere] for calls in self.calls]
        self.arrive = [model.new_int_var(0, END_OF_DAY, "") for _ in range(length)]
        self.depart = [model.new_int_var(0, END_OF_DAY, "") for _ in range(length)]
        self.direct = model.new_bool_var("")
        model.add(self.used[0] == self.used[1])
        model.add(self.direct <= (problem.strategy != "hub"))
        if length > 2:
            model.add_implication(self.direct, ~self.used[2])
        self.miles: Sum = sum(self._add_leg(at) for at in range(length - 1))
        self.shift = Shift(problem, model, self.used[0], self.miles)
        if "vehicles" in problem.extras:
            self.shift.add_ends(End(self.depart[0], dict(enumerate(self.calls[0][:-1]))), self._last_stop())
        if problem.strategy in HUB_STRATEGIES:
            self._add_hub_shape(hubs)
        for at in range(length - 1 if problem.together else 0):
            for call, hub, meeting in zip(self.calls[at], hubs, meetings, strict=False):
                model.add(self.depart[at] == meeting).only_enforce_if(
                    [call, hub, self.used[at + 1], ~self.direct]
                )

    def _last_stop(self) -> End:
        model = self.model
        sites = {site: model.new_bool_var("") for site in range(self.nowhere)}
        last = End(model.new_int_var(0, END_OF_DAY, ""), sites)
        model.add(sum(sites.values()) == self.used[0])
        for at in range(1, len(self.used)):
            no_more = [~used for used in self.used[at + 1 : at + 2]]
            model.add(last.time == self.arrive[at]).only_enforce_if([self.used[at], *no_more])
            for site, is_last in sites.items():
                model.add_bool_and([is_last]).only_enforce_if([self.calls[at][site], *no_more])
        return last

    def _add_leg(self, at: int) -> cp_model.IntVar:
        model, roads, places = self.model, self.problem.roads, range(self.nowhere)
        legs = [(a, b, int(roads.miles[a, b]), int(roads.drive[a, b])) for a in places for b in places]
        legs = [leg for leg in legs if leg[3] < NO_ROAD] + [
            (a, self.nowhere, 0, 0) for a in range(self.nowhere + 1)
        ]
        miles, drive = (model.new_int_var(0, max(leg[column] for leg in legs), "") for column in (2, 3))
        model.add_allowed_assignments([self.school[at], self.school[at + 1], miles, drive], legs)
        model.add(self.arrive[at + 1] == self.depart[at] + drive)
        if at:
            model.add(self.depart[at] >= self.arrive[at] + self.problem.stop).only_enforce_if(
                self.used[at + 1]
            )
        return miles

    def _add_hub_shape(self, hubs: list[cp_model.IntVar]) -> None:
        model, length = self.model, len(self.school)
        at_hub = [model.new_bool_var("") for _ in range(length)]
        for calls, is_hub in zip(self.calls, at_hub, strict=True):
            model.add_implication(calls[self.nowhere], ~is_hub)
            for call, hub in zip(calls, hubs, strict=False):
                model.add(is_hub == hub).only_enforce_if(call)
        model.add(sum(at_hub) == self.used[0]).only_enforce_if(~self.direct)
        if self.problem.strategy != "multi_stop" and length > 2:
            model.add_implication(self.used[2], at_hub[1])
        for first, second in combinations(range(length), 2):
            for school in range(self.nowhere):
                twice = [~self.calls[first][school], ~self.calls[second][school]]
                model.add_bool_or([*twice, *at_hub[first + 1 : second]])

    def route(self, solver: cp_model.CpSolver) -> Route:
        return tuple(school for school in map(solver.value, self.school) if school != self.nowhere)
