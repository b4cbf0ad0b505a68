"""Every child of a plan's period, in the groups that travel together."""

from collections import Counter
from typing import NamedTuple

from solver.formats.plan_documents import read_solved
from solver.model.document import LegDoc, PlanDoc, ScenarioDoc
from solver.model.plan import Journey, Key


class Group(NamedTuple):
    """Schools are ids, and times are seconds after midnight, by the grade's own bells.

    `grade` is empty unless the rules treat it apart. Loading begins when the children are `out_of_class`.
    """

    origin: str
    destination: str
    grade: str
    students: int
    legs: list[LegDoc]
    out_of_class: int
    due: int


def travelling_groups(scenario: ScenarioDoc, plan: PlanDoc) -> list[Group]:
    """The plan's journeys, and then with no legs those whom it leaves out."""
    problem, routes = read_solved(scenario, plan)
    left_out = Counter[Key]()
    for pair in problem.pairs:
        left_out[pair.key] += pair.students
    for journey in routes.journeys:
        left_out[journey.key] -= journey.students
    stranded = [Journey(a, b, count, (), grade) for (a, b, grade), count in left_out.items() if count > 0]
    return [
        Group(
            origin=problem.schools[journey.origin].id,
            destination=problem.schools[journey.destination].id,
            grade=journey.grade,
            students=journey.students,
            legs=[{"bus": routes.buses[bus].id, "board": on, "alight": off} for bus, on, off in journey.legs],
            out_of_class=max(0, problem.ready_of(journey) - problem.loading),
            due=problem.due_of(journey),
        )
        for journey in (*routes.journeys, *stranded)
    ]
