"""What a principal or a parent would object to, where no rule forbids it.

A limit that the district has set is its own judgement, so that kind of concern is then left to the evaluator.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.parking import worst_crowds
from solver.model.plan import Plan
from solver.model.problem import Problem

ConcernKind = Literal["early", "wait", "boarding", "parking"]

# The rule that prevents each kind.
CONCERN_RULES: dict[ConcernKind, str] = {
    "early": "max_early_minutes",
    "wait": "max_wait_minutes",
    "boarding": "seconds_per_child",
    "parking": "keep_parking",
}
# In seconds.
LONG_WAIT, VERY_EARLY = 15 * 60, 30 * 60
THROUGH_A_DOOR, EASILY_MADE_UP = 5, 45


class Concern(NamedTuple):
    """It begins at `time`, at the site with this id.

    `seconds` is the wait, the time before the bell, or the time that the stop is given. Parking has neither
    those nor `students`.
    """

    kind: ConcernKind
    site: str
    time: int
    buses: tuple[str, ...]
    students: int = 0
    seconds: int = 0


def find_concerns(scenario: ScenarioDoc, plan: PlanDoc) -> list[Concern]:
    """By kind, and the worst of each first."""
    problem, routes = read_solved(scenario, plan)
    return [
        *_together(_early(problem, routes)),
        *_together(_waits(problem, routes)),
        *sorted(_rushed(problem, routes), key=lambda stop: stop.seconds - stop.students * THROUGH_A_DOOR),
        *_crowds(problem, routes),
    ]


def _together(concerns: Iterator[Concern]) -> list[Concern]:
    """Children of different journeys who wait side by side are one concern."""
    students = Counter[Concern]()
    for concern in concerns:
        students[concern._replace(students=0)] += concern.students
    merged = (concern._replace(students=count) for concern, count in students.items())
    return sorted(merged, key=lambda concern: (-concern.seconds, -concern.students))


def _early(problem: Problem, plan: Plan) -> Iterator[Concern]:
    if problem.rules.max_early_minutes is not None or problem.options.period != "morning":
        return
    for journey in plan.journeys:
        for leg in journey.legs[-1:]:
            site, arrive, _ = plan.alighting(leg)
            if (early := problem.due_of(journey) + problem.margin - arrive) > VERY_EARLY:
                buses = (plan.buses[leg.bus].id,)
                yield Concern("early", problem.schools[site].id, arrive, buses, journey.students, early)


def _waits(problem: Problem, plan: Plan) -> Iterator[Concern]:
    for journey in plan.journeys if problem.max_wait is None else ():
        for off, on in pairwise(journey.legs):
            site, arrive, _ = plan.alighting(off)
            if (wait := plan.boarding(on).depart - arrive) > LONG_WAIT:
                buses = plan.buses[off.bus].id, plan.buses[on.bus].id
                yield Concern("wait", problem.schools[site].id, arrive, buses, journey.students, wait)


def _rushed(problem: Problem, plan: Plan) -> Iterator[Concern]:
    if problem.rules.seconds_per_child:
        return
    for bus, counts in zip(plan.buses, plan.sketch().through_doors(), strict=True):
        for (site, arrive, depart), students in zip(bus.stops[1:-1], counts[1:-1], strict=True):
            if students * THROUGH_A_DOOR - (depart - arrive) > EASILY_MADE_UP:
                yield Concern(
                    "boarding", problem.schools[site].id, arrive, (bus.id,), students, depart - arrive
                )


def _crowds(problem: Problem, plan: Plan) -> Iterator[Concern]:
    if problem.rules.keep_parking:
        return
    for site, stays in worst_crowds(problem, (bus.stops for bus in plan.buses)).items():
        buses = tuple(plan.buses[bus].id for bus in sorted(stay.bus for stay in stays))
        yield Concern("parking", problem.schools[site].id, stays[-1].come, buses)
