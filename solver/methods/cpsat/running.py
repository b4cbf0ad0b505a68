"""Runs CP-SAT within a budget."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.incumbent import Incumbent
from solver.model.objective import BUS_OVER_MILES, fleet_terms, in_dollars, is_plainly_priced
from solver.model.plan import Sketch
from solver.model.problem import Problem

_POLL_SECONDS = 0.05
_ITERATIONS_PER_WORK_UNIT = 20_000
# CP-SAT's proofs come from its mix of methods, which needs this many workers however few cores there are.
_PORTFOLIO = 8
_TIE_SECONDS = 1

Sum = cp_model.LinearExpr | int


class Sums(NamedTuple):
    """A model's totals. `price` is in price units."""

    buses: Sum
    miles: Sum
    price: Sum
    late: Sum
    late_students: Sum


def run(model: cp_model.CpModel, budget: Budget, *, small: bool = False) -> tuple[int, cp_model.CpSolver]:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = budget.seconds
    solver.parameters.random_seed = budget.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = max(_PORTFOLIO, budget.threads)
    if small or budget.iterations or budget.threads == 1:
        solver.parameters.num_workers = 1
    if small:
        solver.parameters.linearization_level = 2
    elif budget.iterations:
        solver.parameters.max_deterministic_time = max(0.5, budget.iterations / _ITERATIONS_PER_WORK_UNIT)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model)
        try:
            while wait([solving], _POLL_SECONDS).not_done and not budget.is_spent:
                pass
        finally:
            while not solving.done():
                solver.stop_search()
                wait([solving], _POLL_SECONDS)
    if solving.result() == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused a model: {model.validate()}")
    return int(solving.result()), solver


def minimise_in_order(
    model: cp_model.CpModel,
    totals: Sums,
    read: Callable[[cp_model.CpSolver], Sketch],
    incumbent: Incumbent,
    budget: Budget,
) -> None:
    """Minimises the objective's terms one after another.

    The model must hold a best plan of the problem, if there is one: its verdict is taken as proof.
    """
    for position, term in _terms(incumbent.problem, totals):
        if incumbent.best is not None:
            model.add(term <= incumbent.best.rank[position])
        if position == 0 and incumbent.status == "optimal":
            continue
        model.minimize(term)
        status, solver = run(model, budget.share(0.5, _TIE_SECONDS) if position else budget)
        if status in (int(cp_model.OPTIMAL), int(cp_model.FEASIBLE)):
            _offer(incumbent, read(solver))
            model.add(term <= solver.value(term))
        if position == 0:
            _take_proof(incumbent, status, solver, term)
        if status != int(cp_model.OPTIMAL):
            return


def _offer(incumbent: Incumbent, sketch: Sketch) -> None:
    """The timetable's own times are kinder to children, so the model's stand only where they are cheaper."""
    untimed = replace(sketch, departures={})
    if "parking" in incumbent.problem.extras:  # which the models leave out
        incumbent.try_sketch(untimed)
    else:
        incumbent.offer(untimed)
    if sketch.departures and in_dollars(incumbent.problem):
        incumbent.try_sketch(sketch)


def _terms(problem: Problem, totals: Sums) -> Iterator[tuple[int, Sum]]:
    """Each different term that the model has, and its position in objective.rank."""
    fleet = [term.bus * totals.buses + term.mile * totals.miles for term in fleet_terms(problem)]
    if not is_plainly_priced(problem):
        fleet = [totals.price, BUS_OVER_MILES * totals.buses + totals.miles]
    firsts = {"cost": totals.price, "on_time": totals.late_students, "lateness": totals.late}
    yield 0, firsts.get(problem.options.objective, fleet[0])
    # Under `cost`, a price by the bus alone says what the count of buses does, but no price says nothing.
    if problem.options.objective in ("on_time", "lateness") or (in_dollars(problem) and _is_free(problem)):
        yield 1, fleet[0]
    yield 2, fleet[1]
    if problem.options.objective != "lateness" and not isinstance(totals.late, int):
        yield 3, totals.late


def _is_free(problem: Problem) -> bool:
    return not any(each.per_bus or each.per_mile for each in problem.vehicles)


def _take_proof(incumbent: Incumbent, status: int, solver: cp_model.CpSolver, term: Sum) -> None:
    if status == int(cp_model.INFEASIBLE):
        incumbent.impossible = incumbent.best is None
    elif status == int(cp_model.OPTIMAL):
        incumbent.raise_bound(solver.value(term))
    elif status == int(cp_model.FEASIBLE):
        incumbent.raise_bound(ceil(solver.best_objective_bound * (1 - 1e-12) - 1e-6))
