"""Runs CP-SAT within a budget."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from math import ceil

from ortools.sat.python import cp_model

from solver.methods.budget import Budget
from solver.methods.incumbent import Incumbent
from solver.model.objective import first_term, fleet_terms
from solver.model.plan import Sketch

_POLL_SECONDS = 0.05
_ITERATIONS_PER_WORK_UNIT = 20_000
# CP-SAT's proofs come from its mix of methods, which needs this many workers however few cores there are.
_PORTFOLIO = 8
_TIE_SECONDS = 1

Sum = cp_model.LinearExpr | int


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
    totals: tuple[Sum, Sum, Sum],
    read: Callable[[cp_model.CpSolver], Sketch],
    incumbent: Incumbent,
    budget: Budget,
) -> None:
    """Minimises the objective's terms one after another, given a model's buses, miles and lateness.

    The model must hold a best plan of the problem, if there is one: its verdict is taken as proof.
    """
    for position, term in _terms(incumbent, totals):
        if incumbent.best is not None:
            model.add(term <= incumbent.best.rank[position])
        if position == 0 and incumbent.status == "optimal":
            continue
        model.minimize(term)
        status, solver = run(model, budget.share(0.5, _TIE_SECONDS) if position else budget)
        if status in (int(cp_model.OPTIMAL), int(cp_model.FEASIBLE)):
            incumbent.offer(read(solver))
            model.add(term <= solver.value(term))
        if position == 0:
            _take_proof(incumbent, status, solver, term)
        if status != int(cp_model.OPTIMAL):
            return


def _terms(incumbent: Incumbent, totals: tuple[Sum, Sum, Sum]) -> Iterator[tuple[int, Sum]]:
    """Each different term that the model has, and its position in objective.rank."""
    problem, (buses, miles, late) = incumbent.problem, totals
    first = tuple(first_term(problem, *unit) for unit in ((1, 0, 0), (0, 1, 0), (0, 0, 1)))
    terms = [first, *((*term, 0) for term in fleet_terms(problem)), (0, 0, 1)]
    for position, weights in enumerate(terms):
        term = weights[0] * buses + weights[1] * miles + weights[2] * late
        if weights not in terms[:position] and not (weights[2] and isinstance(late, int)):
            yield position, term


def _take_proof(incumbent: Incumbent, status: int, solver: cp_model.CpSolver, term: Sum) -> None:
    if status == int(cp_model.INFEASIBLE):
        incumbent.impossible = incumbent.best is None
    elif status == int(cp_model.OPTIMAL):
        incumbent.raise_bound(solver.value(term))
    elif status == int(cp_model.FEASIBLE):
        incumbent.raise_bound(ceil(solver.best_objective_bound * (1 - 1e-12) - 1e-6))
