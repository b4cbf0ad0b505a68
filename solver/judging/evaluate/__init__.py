"""Judges any plan by the rules. It imports no model and no search, so it cannot share their mistakes."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.formats.fields import Field
from solver.formats.plan_documents import read_solved
from solver.judging.evaluate.buses import bus_faults, hub_faults
from solver.judging.evaluate.fault import Fault
from solver.judging.evaluate.journeys import demand_faults, journey_faults
from solver.judging.evaluate.vehicles import parking_faults, vehicle_faults
from solver.model.document import Document, Unchecked
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.model.totals import add_up

__all__ = ["Evaluation", "Fault", "find_faults", "verify"]

# Totals are written to the cent or better.
_ROUNDING = 0.011


@dataclass(frozen=True, slots=True)
class Evaluation:
    faults: tuple[Fault, ...]
    totals: Document


def find_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    yield from hub_faults(problem, plan)
    yield from bus_faults(problem, plan)
    yield from vehicle_faults(problem, plan)
    yield from parking_faults(problem, plan)
    yield from demand_faults(problem, plan)
    for journey in plan.journeys:
        yield from journey_faults(problem, plan, journey)


def verify(scenario: Unchecked, plan: Unchecked) -> Evaluation:
    """Every rule that a plan breaks, and its totals. Raises InputError if either cannot be read."""
    problem, routes = read_solved(scenario, plan)
    totals = dict(add_up(problem, routes).document(problem))
    claims = Field(plan)["totals"].otherwise({})
    return Evaluation((*find_faults(problem, routes), *_false_claims(claims, totals)), totals)


def _false_claims(claims: Field, totals: Document) -> Iterator[Fault]:
    for name, value in totals.items():
        if claims[name].given and abs(claims[name].number(-1e15, 1e15) - value) > _ROUNDING:
            yield Fault("totals", f"The plan gives {name} as {claims[name].value}, but it is {value}.")
