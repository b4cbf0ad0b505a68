"""The class-location model with fractions of classes allowed: quick, and a guide to the whole-number one."""

from collections import defaultdict

from ortools.linear_solver import pywraplp

from solver.methods.budget import Budget
from solver.special_needs.district import District

_MOST_SECONDS = 5


def fractional_layout(
    district: District, choices: list[dict[int, int]], budget: Budget
) -> list[list[float]] | None:
    """Classes by school and program, or None if there is no answer in time."""
    program = pywraplp.Solver.CreateSolver("GLOP")
    today, objective = district.classes_today, program.Objective()
    classes = [
        [program.NumVar(0, school.rooms, "") for _ in district.programs] for school in district.schools
    ]
    arrivals = []
    for school, row, counts in zip(district.schools, classes, today, strict=True):
        program.Add(program.Sum(row) <= school.rooms)
        for kind, count in school.fixed_classes.items():
            program.Add(row[kind] == count)
        for cell, count in zip(row, counts, strict=True):
            arrivals.append(program.NumVar(0, school.rooms, ""))
            program.Add(arrivals[-1] >= cell - count)
            objective.SetCoefficient(arrivals[-1], 1)
    for kind in range(len(district.programs)):
        program.Add(program.Sum([row[kind] for row in classes]) == sum(row[kind] for row in today))
    if district.rules.max_moved_classes is not None:
        program.Add(program.Sum(arrivals) <= district.rules.max_moved_classes)
    pupils = defaultdict(list)
    for child, rides in zip(district.students, choices, strict=True):
        placed = program.Constraint(1, 1)
        for at, seconds in rides.items():
            there, is_open = program.NumVar(0, 1, ""), program.Constraint(0, program.infinity())
            placed.SetCoefficient(there, 1)
            objective.SetCoefficient(there, seconds)
            is_open.SetCoefficient(classes[at][child.program], 1)
            is_open.SetCoefficient(there, -1)
            pupils[at, child.program].append(there)
    for (at, kind), group in pupils.items():
        program.Add(program.Sum(group) <= district.programs[kind].class_size * classes[at][kind])
    program.SetTimeLimit(
        1 + round(1000 * (budget.seconds if budget.iterations else min(budget.seconds, _MOST_SECONDS)))
    )
    if program.Solve() != pywraplp.Solver.OPTIMAL:
        return None
    return [[cell.solution_value() for cell in row] for row in classes]


def rounded_layout(district: District, fractions: list[list[float]]) -> list[list[int]] | None:
    """A whole layout near the fractions, within the rooms and the limit on moves, if one is found."""
    today = district.classes_today
    layout = [[int(cell + 1e-6) for cell in row] for row in fractions]
    missing = [
        sum(a[kind] - b[kind] for a, b in zip(today, layout, strict=True))
        for kind in range(len(district.programs))
    ]
    moved = sum(
        max(0, b - a) for old, new in zip(today, layout, strict=True) for a, b in zip(old, new, strict=True)
    )
    limit = district.rules.max_moved_classes
    cells = [(at, kind) for at in range(len(layout)) for kind in range(len(missing))]
    for at, kind in sorted(cells, key=lambda cell: layout[cell[0]][cell[1]] - fractions[cell[0]][cell[1]]):
        school, is_move = district.schools[at], layout[at][kind] >= today[at][kind]
        has_room = sum(layout[at]) < school.rooms and kind not in school.fixed_classes
        if missing[kind] and has_room and not (is_move and moved == limit):
            layout[at][kind] += 1
            missing[kind] -= 1
            moved += is_move
    return None if any(missing) else layout
