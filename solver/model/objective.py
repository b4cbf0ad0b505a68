"""The order in which plans are preferred."""

from math import ceil, gcd
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.totals import Totals, as_minutes
from solver.model.units import CHANGE_SECONDS

_PRICE_UNITS = 10**8

Rank = tuple[int, ...]


class Weights(NamedTuple):
    """A sum of so much for each bus and for each hundredth of a mile."""

    bus: int
    mile: int

    def of(self, buses: int, miles: int) -> int:
        return self.bus * buses + self.mile * miles


BUSES, MILES = Weights(1, 0), Weights(0, 1)


def _exact_prices(problem: Problem) -> tuple[Weights, int]:
    """The prices as the smallest whole numbers in their ratio, and how many price units one of those is."""
    bus = round(problem.fleet.cost_per_bus * _PRICE_UNITS / 100) * 100
    mile = round(problem.fleet.cost_per_mile * _PRICE_UNITS / 100)
    unit = gcd(bus, mile) or 1
    return Weights(bus // unit, mile // unit), unit


def fleet_terms(problem: Problem) -> tuple[Weights, Weights]:
    """The two sums that settle buses and miles, in the objective's order."""
    match problem.options.objective:
        case "miles" | "lateness":
            return MILES, BUSES
        case "buses":
            return BUSES, MILES
        case "cost":
            prices, _ = _exact_prices(problem)
            return (prices, BUSES) if prices.mile else (BUSES, MILES)


def first_term(problem: Problem, buses: int, miles: int, late: int) -> int:
    """What `optimal` and `bound` speak of."""
    match problem.options.objective:
        case "lateness":
            return late
        case "cost":
            return _exact_prices(problem)[0].of(buses, miles)
        case _:
            return fleet_terms(problem)[0].of(buses, miles)


def shown_first_term(problem: Problem, value: int) -> float:
    """In miles, minutes, buses or dollars."""
    match problem.options.objective:
        case "miles":
            return value / 100
        case "lateness":
            return as_minutes(value)
        case "buses":
            return value
        case "cost":
            return round(value * _exact_prices(problem)[1] / _PRICE_UNITS, 2)


def first_term_of_amount(problem: Problem, amount: float) -> int:
    """So many miles, buses or dollars on the first term's scale, rounded up."""
    if problem.options.objective == "cost":
        return ceil(amount * _PRICE_UNITS / _exact_prices(problem)[1])
    return ceil(amount * 100 if problem.options.objective == "miles" else amount)


def rank(problem: Problem, totals: Totals) -> Rank:
    """Lower is better: the objective's terms, then the children's time, their rides, and even loads."""
    return (
        first_term(problem, totals.buses, totals.miles, totals.max_late),
        *(term.of(totals.buses, totals.miles) for term in fleet_terms(problem)),
        totals.max_late,
        totals.total_wait + totals.total_ride + CHANGE_SECONDS * totals.changing_students,
        totals.total_ride,
        sum(load * load for load in totals.peak_loads),
    )
