"""What routes cost, and how much of that is cash. `workbook` does the same sums in formulas."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.inner import Accounts, BusAccount, Rates
from transfer_planner.year.reports.board.model import Facts, Item, Kind, Line

MOST_VEHICLES_NAMED = 8


class Heading(NamedTuple):
    """`on_the_road` is what it counts as for buses that are out anyway. For any other bus it is cash."""

    title: str
    unit: str
    on_the_road: Kind


ITEMS: dict[Item, Heading] = {
    "route_miles": Heading("Fuel and wear on route", "mile", "cash"),
    "hubs": Heading("Aides where children change bus", "shift", "cash"),
    "buses": Heading("Cost of a bus", "run", "time"),
    "route_hours": Heading("Drivers' pay on route", "hour", "time"),
    "yard_miles": Heading("Miles to and from the yard", "mile", "not_incurred"),
    "other_hours": Heading("Pay for yard trips and minimums", "hour", "not_incurred"),
}


def charges(bus: BusAccount) -> dict[Item, tuple[float, float]]:
    """Each quantity, and its rate."""
    rates = bus.rates
    paid = max(bus.shift_minutes, rates.paid_minimum_minutes)
    return {
        "route_miles": (bus.route_miles, rates.per_mile),
        "buses": (1, rates.per_bus),
        "route_hours": (bus.route_minutes / 60, rates.per_hour),
        "yard_miles": (bus.empty_miles, rates.per_mile),
        "other_hours": ((paid - bus.route_minutes) / 60, rates.per_hour),
    }


def lines(halves: Iterable[Accounts], school_days: int, on_the_road: bool) -> list[Line]:
    amounts: dict[Item, list[tuple[float, float]]] = {item: [] for item in ITEMS}
    for half in halves:
        amounts["hubs"].append((half.hubs, half.per_hub))
        for bus in half.buses:
            for item, charge in charges(bus).items():
                amounts[item].append(charge)
    return [
        Line(
            item,
            ITEMS[item].on_the_road if on_the_road else "cash",
            _rounded(sum(quantity for quantity, _ in found), 1),
            int(_rounded(school_days * sum(quantity * rate for quantity, rate in found))),
        )
        for item, found in amounts.items()
    ]


def total(found: Iterable[Line], kind: Kind) -> int:
    return sum(line.dollars for line in found if line.counts_as == kind)


def rate_card(facts: Facts) -> list[tuple[str, Rates]]:
    """Every set of rates that an option uses, after the vehicles that share it."""
    users: dict[Rates, set[str]] = {}
    for option in facts.options:
        for bus in (bus for half in option.halves for bus in half.accounts.buses):
            users.setdefault(shared(bus.rates), set()).add(bus.rates.vehicle or "Any bus")
    return [(_listed(sorted(names)), rates) for rates, names in users.items()]


def _listed(names: list[str]) -> str:
    rest = len(names) - MOST_VEHICLES_NAMED
    return ", ".join(names[:MOST_VEHICLES_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def shared(rates: Rates) -> Rates:
    return replace(rates, vehicle=None)


def _rounded(amount: float, places: int = 0) -> float:
    """As a spreadsheet rounds: halves go away from zero."""
    scale = 10.0**places
    return math.copysign(math.floor(round(abs(amount) * scale, 4) + 0.5), amount) / scale
