"""Where special-needs classes could sit, if every child rode straight to school."""

from collections import defaultdict
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.running import run
from solver.special_needs.district import District

Layout = list[list[int]]
Choices = list[dict[int, int]]


class Layouts(NamedTuple):
    """`impossible` is a proof, for the choices that were given."""

    found: list[Layout]
    impossible: bool


def class_layouts(district: District, choices: Choices, budget: Budget, count: int) -> Layouts:
    """Up to `count` layouts, best first, given each child's schools and seconds to each.

    With a count of 0, any one layout that keeps the rules.
    """
    model = cp_model.CpModel()
    classes, moved = _add_classes(model, district)
    riding = _add_children(model, district, choices, classes)
    if count:
        model.minimize(riding * (sum(map(sum, district.classes_today)) + 1) + moved)
    found: list[Layout] = []
    while len(found) < max(1, count) and not budget.is_spent:
        status, solver = run(model, budget, small=True)
        if status not in (int(cp_model.OPTIMAL), int(cp_model.FEASIBLE)):
            return Layouts(found, not found and status == int(cp_model.INFEASIBLE))
        found.append([[solver.value(cell) for cell in row] for row in classes])
        _exclude(model, classes, found[-1])
    return Layouts(found, False)


def _add_classes(
    model: cp_model.CpModel, district: District
) -> tuple[list[list[cp_model.IntVar]], cp_model.LinearExpr]:
    today, classes, arrivals = district.classes_today, [], []
    for school, counts in zip(district.schools, today, strict=True):
        row = [model.new_int_var(0, school.rooms, "") for _ in counts]
        model.add(sum(row) <= school.rooms)
        for program, count in school.fixed_classes.items():
            model.add(row[program] == count)
        for cell, count in zip(row, counts, strict=True):
            arrivals.append(model.new_int_var(0, school.rooms, ""))
            model.add(arrivals[-1] >= cell - count)
        classes.append(row)
    for program in range(len(district.programs)):
        model.add(sum(row[program] for row in classes) == sum(row[program] for row in today))
    moved = cp_model.LinearExpr.sum(arrivals)
    if district.rules.max_moved_classes is not None:
        model.add(moved <= district.rules.max_moved_classes)
    return classes, moved


def _add_children(
    model: cp_model.CpModel, district: District, choices: Choices, classes: list[list[cp_model.IntVar]]
) -> cp_model.LinearExpr:
    pupils, every, seconds = defaultdict(list), [], list[int]()
    for child, rides in zip(district.students, choices, strict=True):
        attends = [model.new_bool_var("") for _ in rides]
        model.add_exactly_one(attends)
        for school, there in zip(rides, attends, strict=True):
            # The class sizes imply this, but it makes the linear bound far tighter.
            model.add(there <= classes[school][child.program])
            pupils[school, child.program].append(there)
        every += attends
        seconds += rides.values()
    for (school, program), group in pupils.items():
        model.add(sum(group) <= district.programs[program].class_size * classes[school][program])
    return cp_model.LinearExpr.weighted_sum(every, seconds)


def _exclude(model: cp_model.CpModel, classes: list[list[cp_model.IntVar]], layout: Layout) -> None:
    """The totals are fixed, so any other layout has fewer classes somewhere."""
    fewer = []
    for row, counts in zip(classes, layout, strict=True):
        for cell, count in zip(row, counts, strict=True):
            if count:
                fewer.append(model.new_bool_var(""))
                model.add(cell < count).only_enforce_if(fewer[-1])
    model.add_bool_or(fewer)
