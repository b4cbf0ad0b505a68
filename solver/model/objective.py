"""The order in which plans are preferred."""

from math import ceil, gcd
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.totals import Totals, as_minutes
from solver.model.units import CHANGE_SECONDS
from solver.model.vehicles import PER_DOLLAR, to_dollars, to_money

# Orders by buses and then by miles in one number.
BUS_OVER_MILES = 10**9

Rank = tuple[int, ...]


class Weights(NamedTuple):
    """A sum of so much for each bus and for each hundredth of a mile."""

    bus: int
    mile: int

    def of(self, buses: int, miles: int) -> int:
        return self.bus * buses + self.mile * miles


BUSES, MILES = Weights(1, 0), Weights(0, 1)


def in_dollars(problem: Problem) -> bool:
    return problem.options.objective in ("cost", "on_time")


def is_plainly_priced(problem: Problem) -> bool:
    """Whether the counts of buses and miles settle all that the objective says of the fleet."""
    is_priced = any(each.stake + each.per_mile + each.per_second for each in problem.vehicles)
    return not (
        in_dollars(problem) and ("hub_cost" in problem.extras or (is_priced and "vehicles" in problem.extras))
    )


def price_unit(problem: Problem) -> int:
    """The largest sum of money that divides every price."""
    prices = (price for each in problem.vehicles for price in (each.per_bus, each.per_mile, each.per_second))
    return gcd(*prices, to_money(problem.fleet.cost_per_hub) if problem.max_hubs else 0) or 1


def least_prices(problem: Problem) -> Weights:
    """In price units: what the cheapest bus and the cheapest mile cost."""
    unit, vehicles = price_unit(problem), problem.vehicles
    bus, mile = (
        min((each.stake for each in vehicles), default=0),
        min((each.per_mile for each in vehicles), default=0),
    )
    return Weights(bus // unit, mile // unit)


def fleet_terms(problem: Problem) -> tuple[Weights, Weights]:
    """The two sums that settle buses and miles, in the objective's order, where it is plainly priced."""
    if not in_dollars(problem):
        return (BUSES, MILES) if problem.options.objective == "buses" else (MILES, BUSES)
    prices = least_prices(problem)
    return (prices, BUSES) if prices.mile else (BUSES, MILES)


def first_term(problem: Problem, buses: int, miles: int, late: int) -> int:
    """What `optimal` and `bound` speak of. Unless the problem is plainly priced, a floor under it.

    `late` is in children under `on_time`, and in seconds otherwise.
    """
    match problem.options.objective:
        case "lateness" | "on_time":
            return late
        case "cost":
            return least_prices(problem).of(buses, miles)
        case _:
            return fleet_terms(problem)[0].of(buses, miles)


def shown_first_term(problem: Problem, value: int) -> float:
    """In miles, minutes, buses, children or dollars."""
    match problem.options.objective:
        case "miles":
            return value / 100
        case "lateness":
            return as_minutes(value)
        case "cost":
            return to_dollars(value * price_unit(problem))
        case _:
            return value


def with_surcharge(problem: Problem, rank: Rank, amount: float) -> Rank:
    """Adds so many dollars, buses or miles to the first term that counts such things."""
    scale = (
        PER_DOLLAR / price_unit(problem)
        if in_dollars(problem)
        else 1
        if problem.options.objective == "buses"
        else 100
    )
    at = int(problem.options.objective in ("lateness", "on_time"))
    return *rank[:at], rank[at] + ceil(amount * scale), *rank[at + 1 :]


def rank(problem: Problem, totals: Totals) -> Rank:
    """Lower is better: the objective's terms, preferred vehicles, children's time and rides, even loads."""
    price = totals.price // price_unit(problem)
    terms = [term.of(totals.buses, totals.miles) for term in fleet_terms(problem)]
    if not is_plainly_priced(problem):
        terms = [price, BUS_OVER_MILES * totals.buses + totals.miles]
    firsts = {"cost": price, "on_time": totals.late_students, "lateness": totals.max_late}
    return (
        firsts.get(problem.options.objective, terms[0]),
        *terms,
        totals.max_late,
        totals.strangers,
        totals.total_wait + totals.total_ride + CHANGE_SECONDS * totals.changing_students,
        totals.total_ride,
        sum(load * load for load in totals.peak_loads),
        price,
    )
