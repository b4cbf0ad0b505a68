"""How large an exact model has to be, to be sure of holding a best plan."""

from solver.methods.incumbent import Incumbent
from solver.model.objective import first_term
from solver.model.problem import Problem

# Past these sizes CP-SAT neither proves nor improves on the search in any time that a user would wait.
MOST_SCHOOLS_FOR_SLOTS = 8
_MOST_ARCS = 1_200
_MOST_SCHOOLS_FOR_ONE_BUS = 100
# Which of `Problem.extras` each exact method can state. It is not used with any other.
SUPPORTED: dict[str, set[str]] = {"direct": set(), "hybrid": set(), "circuit": set(), "slots": set()}


def supports(method: str, problem: Problem) -> bool:
    return problem.extras <= SUPPORTED[method]


def is_small_circuit(schools: int, buses: int) -> bool:
    return buses * schools**2 <= _MOST_ARCS or (buses == 1 and schools <= _MOST_SCHOOLS_FOR_ONE_BUS)


def most_useful_buses(incumbent: Incumbent) -> int:
    """No bus carries nobody, and no better plan has more buses than the best one's value would pay for."""
    problem = incumbent.problem
    most = problem.group_count * (2 if problem.max_hubs else 1)
    if problem.fleet.buses is not None:
        most = min(most, problem.fleet.buses)
    cheapest_bus = first_term(problem, 1, int(problem.roads.miles.min()), 0)
    if incumbent.best is not None and cheapest_bus:
        most = min(most, incumbent.best.rank[0] // cheapest_bus)
    return most


def price_fits(problem: Problem) -> bool:
    """Prices with many digits could overflow CP-SAT's 64-bit sums."""
    return first_term(problem, 1, 100_000, 0) < 10**14
