"""Chooses seats and buses together: the search, with each new child free to go to another school."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.judging.timetable import timetable
from solver.methods.budget import Budget
from solver.methods.incumbent import Incumbent
from solver.methods.search.district import District, describe
from solver.methods.search.hub_race import HubRace
from solver.methods.search.kernel.records import CHOICE
from solver.methods.search.solos import solo_route
from solver.methods.start import Start
from solver.model.objective import rank
from solver.model.plan import Journey, Key, Pair, Plan, Sketch
from solver.model.problem import Problem
from solver.model.totals import add_up
from solver.placement.seats import Class, Move, Seats

_MOST_CHOICES = 12


class _Leader(Incumbent):
    """Holds the search's best sketch unchecked, since its demand is its own. The caller solves from it."""

    sketch: Sketch | None = None
    score: tuple[int, ...] = ()

    def offer(self, sketch: Sketch) -> None:
        score = rank(self.problem, add_up(self.problem, timetable(self.problem, sketch)))[:3]
        if self.sketch is None or score <= self.score:
            self.sketch, self.score = sketch, score


def choose_with_routes(
    seats: Seats, moves: list[Move], problem: Problem, plan: Plan | None, budget: Budget
) -> tuple[list[Move], Sketch] | None:
    """Goes on from a placement, its problem and its plan. Siblings keep the school that they have."""
    problem = replace(problem, options=replace(problem.options, split_pairs=True))
    settled = [move for move in moves if move.family]
    grades: defaultdict[Key, list[str]] = defaultdict(list)
    for move in moves:
        key = move.origin, move.destination, problem.grade_key(move.grade)
        grades[key] += [] if move.family else [move.grade] * move.students
    journeys = plan.journeys if plan else [pair.on() for pair in problem.pairs]
    sketch = replace((plan or Plan()).sketch(), journeys=_one_by_one(journeys, grades))
    district = describe(problem, Start(sketch))
    # Within a pair, the single children come first, and the groups keep the journeys' order.
    grade_of = [own.pop() if (own := grades[part.key]) else None for part in district.parts]
    free = Counter(seats.free)
    for move in settled:
        free[move.destination, move.grade] -= move.students
    leader = _Leader(problem, district.start)
    HubRace(leader, budget, sketch, False, _with_choices(district, grade_of, seats, +free)).run()
    if leader.sketch is None:
        return None
    ways = zip(leader.sketch.journeys, grade_of, strict=True)
    counts = Counter(
        (journey.origin, journey.destination, grade) for journey, grade in ways if grade is not None
    )
    return settled + [Move(*move, students) for move, students in sorted(counts.items())], leader.sketch


def _one_by_one(journeys: Sequence[Journey], grades: dict[Key, list[str]]) -> list[Journey]:
    """The new children each get a journey. The wheelchairs are those of children placed before."""
    singles, rest, left = [], [], Counter({key: len(own) for key, own in grades.items()})
    for journey in journeys:
        count = min(journey.students - journey.wheelchairs, left[journey.key])
        left[journey.key] -= count
        singles += [journey._replace(students=1, wheelchairs=0)] * count
        rest += [journey._replace(students=journey.students - count)] if count < journey.students else []
    return singles + rest


def _with_choices(
    district: District, grade_of: list[str | None], seats: Seats, free: dict[Class, int]
) -> District:
    problem, groups, solos = district.problem, district.tables.groups.copy(), district.tables.solos.tolist()
    rows: list[tuple[int, ...]] = []
    pools: dict[Class, int] = {}
    spans: dict[tuple[int, int, str], tuple[int, int]] = {}
    groups["parts"] = 1
    for group, part, grade in zip(groups, district.parts, grade_of, strict=True):
        if grade is None:
            continue
        if (part.origin, part.destination, grade) not in spans:
            others = [school for school in seats.schools_for(part.origin, grade) if (school, grade) in free]
            schools = list(dict.fromkeys([part.destination, *others[:_MOST_CHOICES]]))
            spans[part.origin, part.destination, grade] = len(rows), len(schools)
            for school in schools:
                start, pool = len(solos), pools.setdefault((school, grade), len(rows))
                child = Pair(part.origin, school, 1, part.grade)
                solos += solo_route(problem, child) or solo_route(problem, child, is_late=True)
                rows.append(
                    (
                        school,
                        problem.opens_for(child),
                        problem.due_of(child),
                        start,
                        len(solos),
                        pool,
                        free[school, grade],
                        0,
                    )
                )
        group["always_late"] = False  # That depends on the school.
        group["first_choice"], group["choices"] = spans[part.origin, part.destination, grade]
    tables = district.tables._replace(
        groups=groups, solos=np.array(solos, np.int64), choices=np.array(rows, CHOICE)
    )
    return replace(district, tables=tables)
