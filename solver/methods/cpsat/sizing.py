"""How large an exact model has to be, to be sure of holding a best plan."""

import numpy as np

from solver.methods.incumbent import Incumbent
from solver.model.objective import first_term, in_dollars, least_prices, price_unit
from solver.model.problem import Problem
from solver.model.vehicles import to_money

# Past these sizes CP-SAT neither proves nor improves on the search in any time that a user would wait.
MOST_SCHOOLS_FOR_SLOTS = 8
_MOST_ARCS = 1_200
_MOST_SCHOOLS_FOR_ONE_BUS = 100
_MOST_VEHICLES = 60
# A model may leave out a rule that only forbids plans. Its value is then a bound, which its plan may meet.
_STATED = {"vehicles", "wheelchairs", "grades", "hub_cost", "wait", "early", "boarding", "on_time"}
# With which of `Problem.extras` each exact method's proofs hold. It is not used with any other.
SUPPORTED: dict[str, set[str]] = {
    "direct": set(),
    "hybrid": {"parking", "wait", "early", "boarding"},  # all left out
    "circuit": _STATED | {"parking"},
    "slots": _STATED | {"parking"},
}


def supports(method: str, problem: Problem) -> bool:
    return problem.extras <= SUPPORTED[method]


def is_small_circuit(schools: int, buses: int) -> bool:
    return buses * schools**2 <= _MOST_ARCS or (buses == 1 and schools <= _MOST_SCHOOLS_FOR_ONE_BUS)


def ends_gain_by_detours(problem: Problem) -> bool:
    """Whether a call that nobody needs could shorten some vehicle's way out or home."""
    return any(
        (np.array(trips)[:, None] + legs < trips).any()
        for each in problem.vehicles
        for out, back, roads in zip(
            each.out, each.back, (problem.roads.miles, problem.roads.drive), strict=True
        )
        for trips, legs in ((out, roads), (back, roads.T))
    )


def most_useful_buses(incumbent: Incumbent) -> int:
    """No bus carries nobody, and no better plan has more buses than the best one's value would pay for."""
    problem = incumbent.problem
    most = min(problem.most_buses, problem.group_count * (2 if problem.max_hubs else 1))
    anyway = max(vehicle.anyway for vehicle in problem.vehicles)
    cheapest_bus = first_term(problem, 1, max(0, int(problem.roads.miles.min()) - anyway), 0)
    if incumbent.best is not None and cheapest_bus:
        most = min(most, incumbent.best.rank[0] // cheapest_bus)
    return most


def fleet_fits(problem: Problem) -> bool:
    """Each bus chooses among all vehicles, and prices with many digits could overflow 64-bit sums."""
    if "vehicles" in problem.extras or "hub_cost" in problem.extras:
        prices = (each.per_bus + 10**8 * each.per_mile + 10**6 * each.per_second for each in problem.vehicles)
        most = (sum(prices) + to_money(problem.fleet.cost_per_hub)) // price_unit(problem)
        return len(problem.vehicles) <= _MOST_VEHICLES and most < 10**16
    return least_prices(problem).of(1, 100_000) < 10**14 or not in_dollars(problem)
