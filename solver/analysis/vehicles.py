"""The choices of the analyses that vary the vehicles, or who may change bus."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from solver.model.document import Document, VehicleDoc
from solver.model.options import Options
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.vehicles import Vehicle

_MOST_KINDS = 40
# A vehicle that the first plan leaves idle is unlikely to matter.
_IDLE_EFFORT = 0.2


class Choice(NamedTuple):
    value: str
    label: str
    options: Options
    facts: Document
    effort: float = 1


def _kinds(problem: Problem, plan: Plan | None) -> list[tuple[list[VehicleDoc], int]]:
    """The rows of vehicles that could take each other's place, and how many of them the plan runs."""
    kinds: defaultdict[Vehicle, list[VehicleDoc]] = defaultdict(list)
    for row in problem.fleet.vehicles or ():
        if row.get(problem.options.period) is not False:
            kinds[problem.vehicle(row["id"]).kind()].append(row)
    running = Counter(problem.vehicle(bus.vehicle).kind() for bus in plan.buses) if plan else Counter()
    return [(rows, running[kind]) for kind, rows in kinds.items()]


def _owned(problem: Problem, rows: list[VehicleDoc]) -> list[str]:
    return [row["id"] for row in rows for _ in range(problem.vehicle(row["id"]).count)]


def _name(row: VehicleDoc) -> str:
    return f"bus {row['id']}" if row["id"][0].isdigit() else row["id"]


def one_more(problem: Problem, plan: Plan | None) -> list[Choice]:
    """One more of each kind, first those with none to spare. A count of 0 lists a kind only for this."""
    rows, choices = list(problem.fleet.vehicles or ()), []
    taken = {*problem.vehicles_by_name, *(row["id"] for row in rows)}
    name = next(name for at in count(1) if (name := f"extra {at}" if at > 1 else "extra") not in taken)
    for alike, running in _kinds(problem, plan):
        row = alike[0]
        label = f"one more like {_name(row)}" if row.get("count", 1) == 1 else f"one more {_name(row)}"
        options = problem.options.changed({"vehicles": [*rows, row | {"id": name, "count": 1}]})
        effort = 1 if plan is None or running == len(_owned(problem, alike)) else _IDLE_EFFORT
        choices.append(Choice(row["id"], label, options, _facts(row, alike), effort))
    return _likeliest(choices)


def one_fewer(problem: Problem, plan: Plan | None) -> list[Choice]:
    choices = []
    for alike, running in _kinds(problem, plan):
        if owned := _owned(problem, alike):
            row = next(row for row in alike if row["id"] == owned[0])
            label = f"without {_name(row)}" if row.get("count", 1) == 1 else f"one {_name(row)} fewer"
            options = replace(
                problem.options, without_vehicles=[*problem.options.without_vehicles, row["id"]]
            )
            effort = 1 if running == len(owned) else _IDLE_EFFORT
            choices.append(Choice(row["id"], label, options, _facts(row, alike), effort))
    return _likeliest(choices)


def _facts(row: VehicleDoc, alike: list[VehicleDoc]) -> Document:
    name = _name(row) if row.get("count", 1) == 1 else f"one {_name(row)}"
    return {"name": name, "alike": [other["id"] for other in alike if other is not row]}


def _likeliest(choices: list[Choice]) -> list[Choice]:
    return sorted(choices, key=lambda choice: -choice.effort)[:_MOST_KINDS]


def who_changes(problem: Problem) -> list[Choice]:
    """The strictest first, so that each is a start for the next."""
    grades = {row.grade for row in problem.scenario.demand if row.students}
    today = sorted(grades.intersection(problem.rules.no_change_grades), key=str)
    free = problem.options.changed({"max_hubs": max(1, problem.max_hubs), "no_change_grades": []})
    choices = [
        Choice("everyone", "no child changes bus", free.changed({"max_hubs": 0}), {"name": "every child"})
    ]
    if today not in ([], ["K"]):
        name = f"grade{'s' * (len(today) > 1)} {', '.join(map(str, today))}"
        options = free.changed({"no_change_grades": today})
        choices.append(Choice("today", f"no change of bus in {name}", options, {"name": name}))
    if "K" in grades:
        options = free.changed({"no_change_grades": ["K"]})
        choices.append(Choice("K", "no kindergartner changes bus", options, {"name": "kindergartners"}))
    return [*choices, Choice("", "any child may change bus", free, {}, 2)]
