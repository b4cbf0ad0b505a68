"""Places as many children as possible, and among such placements the one with the fewest miles."""

from collections import Counter, defaultdict

from ortools.graph.python import min_cost_flow
from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.cpsat.running import Sum, run
from solver.model.units import NO_ROAD
from solver.placement.seats import Class, Move, Seats


def nearest_moves(seats: Seats, budget: Budget) -> list[Move]:
    """A minimum-cost flow. Siblings tie the grades together, so CP-SAT places them first."""
    families = _place_families(seats, budget) if seats.families else []
    overflow, free = Counter(seats.overflow), Counter(seats.free)
    overflow.subtract((family.origin, grade) for family in seats.families for grade in family.grades)
    for move in families:
        free[move.destination, move.grade] -= move.students
    return families + _flow(seats, +overflow, +free)


def _flow(seats: Seats, overflow: dict[Class, int], free: dict[Class, int]) -> list[Move]:
    flow, arcs = min_cost_flow.SimpleMinCostFlow(), {}
    nodes = {place: at for at, place in enumerate([*overflow, *free])}
    for place, node in nodes.items():
        flow.set_node_supply(node, overflow.get(place, 0) - free.get(place, 0))
    for (origin, grade), students in overflow.items():
        for school in seats.schools_for(origin, grade):
            if (school, grade) in free:
                ends, miles = (nodes[origin, grade], nodes[school, grade]), seats.miles.item(origin, school)
                arcs[origin, school, grade] = flow.add_arc_with_capacity_and_unit_cost(*ends, students, miles)
    if arcs:
        flow.solve_max_flow_with_min_cost()
    return [Move(*move, flow.flow(arc)) for move, arc in arcs.items() if flow.flow(arc)]


def _place_families(seats: Seats, budget: Budget) -> list[Move]:
    model, others = cp_model.CpModel(), Counter(seats.overflow)
    taken: defaultdict[Class, list[Sum]] = defaultdict(list)
    # One more child placed is worth more than any saving in miles.
    worth = 1 + sum(seats.overflow.values()) * int(
        seats.miles[seats.problem.quickest < NO_ROAD].max(initial=0)
    )
    gains: list[Sum] = []

    def send(origin: int, school: int, grade: str, students: cp_model.IntVar) -> None:
        taken[school, grade].append(students)
        gains.append((worth - seats.miles.item(origin, school)) * students)

    chosen = {}
    for family in seats.families:
        others.subtract((family.origin, grade) for grade in family.grades)
        schools = set.intersection(
            *(set(seats.schools_for(family.origin, grade, family.id)) for grade in family.grades)
        )
        for school in sorted(schools):
            chosen[family, school] = model.new_bool_var("")
            for grade in family.grades:
                send(family.origin, school, grade, chosen[family, school])
        model.add_at_most_one(chosen[family, school] for school in sorted(schools))
    for (origin, grade), students in (+others).items():
        sent = {school: model.new_int_var(0, students, "") for school in seats.schools_for(origin, grade)}
        model.add(sum(sent.values()) <= students)
        for school, count in sent.items():
            send(origin, school, grade, count)
    for place, counts in taken.items():
        model.add(sum(counts) <= seats.free[place])
    model.maximize(cp_model.LinearExpr.sum(gains))
    status, solver = run(model, budget.with_at_least(2), small=True)
    found = status in (int(cp_model.OPTIMAL), int(cp_model.FEASIBLE))
    return [
        Move(family.origin, school, grade, students, family.id)
        for (family, school), goes in chosen.items()
        if found and solver.value(goes)
        for grade, students in Counter(family.grades).items()
    ]
