"""The plans that are known, and the best of them for any problem that they fit."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace

from solver.formats.documents import read_scenario
from solver.formats.fields import Field
from solver.formats.plan_documents import write_plan
from solver.formats.settings import read_options
from solver.methods.incumbent import Incumbent
from solver.methods.start import start_from
from solver.model.document import PlanDoc, Unchecked
from solver.model.errors import InputError
from solver.model.objective import Rank, is_plainly_priced, price_unit
from solver.model.plan import Pair, Plan
from solver.model.problem import Problem, pose
from solver.replanning.remains import check_old_plan, remains_of


def best_known(scenario: Unchecked, options: Unchecked | None, known: object) -> PlanDoc | None:
    """The best of these plans whose routes keep every rule here, with new times. It needs no search.

    If none does, the best with more buses or more lateness: a start for the search, and for its fixes.
    """
    problem = pose(read_scenario(scenario), read_options(options))
    pool = Pool(problem, known)
    for lifted in (), ("buses",), ("buses", "max_late_minutes", "max_ride_minutes"):
        incumbent = Incumbent(problem.changed(dict.fromkeys(lifted)) if lifted else problem)
        pool.offer_to(incumbent)
        if incumbent.best:
            return write_plan(incumbent.problem, incumbent.best.plan)
    return None


class Pool:
    """For problems that have the same sites. A plan fits one if the evaluator passes its retimed routes."""

    def __init__(self, problem: Problem, known: object) -> None:
        self._plans: list[Plan] = []
        self._shapes: set[Hashable] = set()
        self._offered = Counter[Incumbent]()
        self._ranks: defaultdict[Hashable, dict[int, Rank]] = defaultdict(dict)
        for row in Field(known, "known").items():
            try:
                document = check_old_plan(row.value)
            except InputError as error:
                raise InputError(row.place, f"is not a plan. {error}") from None
            if document["buses"]:
                self.add(remains_of(problem, document, (), 0))

    def add(self, plan: Plan) -> None:
        shape = plan.hubs, tuple((bus.route, bus.vehicle) for bus in plan.buses), plan.journeys
        if shape not in self._shapes:
            self._shapes.add(shape)
            self._plans.append(plan)

    def offer_to(self, incumbent: Incumbent) -> None:
        """Gives it the best that fits, of the plans that it has not been offered yet."""
        problem, new = incumbent.problem, range(self._offered[incumbent], len(self._plans))
        ranks, self._offered[incumbent] = self._ranks[_pricing(problem)], new.stop
        for at in sorted(new, key=lambda at: ranks.get(at, ())):
            plan, is_beaten = self._plans[at], incumbent.best and ranks.get(at, ()) >= incumbent.best.rank
            if is_beaten or not _may_fit(problem, plan):
                continue
            sketch = replace(start_from(problem, _regraded(problem, plan), (), 0).sketch, ids={})
            if checked := incumbent.check(sketch):
                ranks[at] = checked.rank
                incumbent.keep(checked)

    def settle(self, incumbents: list[Incumbent]) -> None:
        """Lets each one's best count for all the others. Fitting a plan may give it other vehicles."""
        while True:
            for incumbent in incumbents:
                if incumbent.best:
                    self.add(incumbent.best.plan)
            behind = [each for each in incumbents if self._offered[each] < len(self._plans)]
            if not behind:
                return
            for incumbent in behind:
                self.offer_to(incumbent)


def _pricing(problem: Problem) -> Hashable:
    """Problems that agree in this give the same rank to any plan that fits both, which spares most checks."""
    return (
        problem.options.objective,
        problem.together and problem.strategy,
        problem.max_late,
        problem.pairs,
        tuple(map(problem.ready_of, problem.pairs)),
        tuple(problem.vehicles),
        price_unit(problem),
        is_plainly_priced(problem),
    )


def _may_fit(problem: Problem, plan: Plan) -> bool:
    hubs = {plan.boarding(leg).school for journey in plan.journeys for leg in journey.legs[1:]}
    return (
        len(plan.buses) <= problem.most_buses
        and all(len(bus.stops) > 1 for bus in plan.buses)
        and all(problem.max_hubs and problem.schools[hub].hub for hub in hubs)
    )


def _regraded(problem: Problem, plan: Plan) -> Plan:
    """Shares its seats among the grades that this problem treats apart. Those who may not change go first."""
    if {journey.grade for journey in plan.journeys} == {pair.grade for pair in problem.pairs}:
        return plan
    waiting: defaultdict[tuple[int, int], list[Pair]] = defaultdict(list)
    for pair in sorted(problem.pairs, key=problem.may_change):
        waiting[pair[:2]].append(pair)
    journeys = []
    for journey in sorted(plan.journeys, key=lambda journey: (not journey.grade, len(journey.legs))):
        pairs, walkers, chairs = (
            waiting[journey[:2]],
            journey.students - journey.wheelchairs,
            journey.wheelchairs,
        )
        for at in sorted(range(len(pairs)), key=lambda at: pairs[at].grade != (journey.grade or None)):
            pair = pairs[at]
            walking, wheeling = min(walkers, pair.students - pair.wheelchairs), min(chairs, pair.wheelchairs)
            some = pair._replace(students=walking + wheeling, wheelchairs=wheeling)
            pairs[at], walkers, chairs = pair.less(some), walkers - walking, chairs - wheeling
            journeys.append(some.on(*journey.legs))
    return replace(plan, journeys=tuple(journeys))
