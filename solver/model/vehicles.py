"""The vehicles of one period, and the one function that prices a route on one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from solver.model.document import VehicleDoc
from solver.model.errors import InputError
from solver.model.plan import Route
from solver.model.travel import Table, estimate_leg
from solver.model.units import END_OF_DAY, NO_ROAD, parse_clock, to_seconds

if TYPE_CHECKING:
    from solver.model.problem import Problem

# Money is counted exactly, in a unit that divides the price of a hundredth of a mile and of a second.
PER_DOLLAR = 3_600 * 10**6
# The times of a vehicle that is always free.
ALWAYS = -END_OF_DAY, 2 * END_OF_DAY


def to_money(dollars: float) -> int:
    return round(dollars * 10**6) * 3_600


def to_dollars(money: int) -> float:
    return round(money / PER_DOLLAR, 2)


class Trips(NamedTuple):
    """Empty legs to, or from, each site."""

    miles: tuple[int, ...]
    drive: tuple[int, ...]


class Bill(NamedTuple):
    """What one route takes and costs. `miles` has the empty legs, less those driven anyway."""

    miles: int
    seconds: int
    paid_seconds: int
    for_bus: int
    for_miles: int
    for_pay: int

    @property
    def total(self) -> int:
        return self.for_bus + self.for_miles + self.for_pay


@dataclass(frozen=True)
class Vehicle:
    """Like buses have no `id`. One that cannot run in this period has a `count` of 0.

    `out.drive` includes loading. `per_mile` is for a hundredth of a mile.
    """

    id: str | None
    count: int
    seats: int
    per_bus: int
    per_mile: int
    out: Trips
    back: Trips
    wheelchair_spaces: int = 0
    per_second: int = 0
    paid_minimum: int = 0
    start: int | None = None
    end: int | None = None
    free: int = ALWAYS[0]
    due: int = ALWAYS[1]
    anyway: int = 0

    @property
    def stake(self) -> int:
        """The least that it costs to run."""
        return self.per_bus + self.per_second * self.paid_minimum

    def shift(self, route: Route, depart: int, arrive: int) -> tuple[int, int]:
        """When it sets out and is back, given the route's first departure and last arrival."""
        return depart - self.out.drive[route[0]] % NO_ROAD, arrive + self.back.drive[route[-1]] % NO_ROAD

    def bill(self, miles: Table, route: Route, depart: int, arrive: int) -> Bill:
        """An undrivable leg is a fault of its own, and counts for nothing here."""
        legs = (
            self.out.miles[route[0]],
            *(miles.item(leg) for leg in pairwise(route)),
            self.back.miles[route[-1]],
        )
        driven = max(0, sum(leg % NO_ROAD for leg in legs) - self.anyway)
        out, back = self.shift(route, depart, arrive)
        paid = max(back - out, self.paid_minimum)
        return Bill(driven, back - out, paid, self.per_bus, self.per_mile * driven, self.per_second * paid)

    def kind(self) -> "Vehicle":
        """What it has in common with any vehicle that could take its place."""
        return replace(self, id=None, count=1)

    def names(self) -> list[str]:
        """What its buses are called."""
        return (
            [f"{self.id}-{number}" for number in range(1, self.count + 1)]
            if self.count > 1
            else [f"{self.id}"]
        )


def like_bus(problem: "Problem") -> Vehicle:
    fleet, sites = problem.fleet, len(problem.schools)
    out, back = (Trips((0,) * sites, (seconds,) * sites) for seconds in (problem.loading, 0))
    prices = to_money(fleet.cost_per_bus), to_money(fleet.cost_per_mile) // 100
    return Vehicle(None, NO_ROAD, fleet.seats or NO_ROAD, *prices, out, back)


def depot_bus(problem: "Problem") -> Vehicle:
    """A like bus with the depot and the pay of the scenario's `costs`. The depot's trips are estimates."""
    costs, estimate = problem.scenario.costs, problem.scenario.estimate
    pay, minimum = to_money(costs.driver_hourly_pay) // 3_600, to_seconds(costs.paid_minimum_minutes)
    bus = replace(like_bus(problem), per_second=pay, paid_minimum=minimum)
    if costs.depot is None:
        return bus
    legs = [estimate_leg(*costs.depot, site.latitude, site.longitude, *estimate) for site in problem.schools]
    back = Trips(*zip(*((round(miles * 100), to_seconds(minutes)) for miles, minutes in legs), strict=True))
    return replace(bus, out=_loaded(problem, back), back=back)


def listed_vehicles(problem: "Problem", rows: Sequence[VehicleDoc]) -> tuple[Vehicle, ...]:
    usual, period = like_bus(problem), problem.options.period
    itself = np.eye(len(problem.schools), dtype=bool)
    miles, drive = (np.where(itself, 0, table) for table in (problem.travel.miles, problem.travel.drive))
    vehicles = []
    for at, row in enumerate(rows):
        own = row.get(period)
        shift = {**row, **(own or {})}
        for name in "from", "to":
            if name in shift and shift[name] not in problem.positions:
                raise InputError(
                    f"fleet.vehicles[{at}].{name}", f'no school or place has the id "{shift[name]}"'
                )
        start, end = (
            problem.positions.get(str(shift[name])) if name in shift else None for name in ("from", "to")
        )
        free, due = (parse_clock(str(shift.get(name))) for name in ("free", "due"))
        vehicles.append(
            Vehicle(
                id=row["id"],
                count=0
                if own is False
                else max(0, row.get("count", 1) - problem.options.without_vehicles.count(row["id"])),
                seats=row.get("seats", usual.seats),
                per_bus=to_money(row.get("cost_per_bus", problem.fleet.cost_per_bus)),
                per_mile=to_money(row.get("cost_per_mile", problem.fleet.cost_per_mile)) // 100,
                out=usual.out if start is None else _loaded(problem, _trips(miles[start], drive[start])),
                back=usual.back if end is None else _trips(miles[:, end], drive[:, end]),
                wheelchair_spaces=row.get("wheelchair_spaces", 0),
                per_second=to_money(row.get("cost_per_hour", 0)) // 3_600,
                paid_minimum=to_seconds(row.get("paid_minimum_minutes", 0)),
                start=start,
                end=end,
                free=ALWAYS[0] if free is None else free,
                due=ALWAYS[1] if due is None else due,
                anyway=0 if start is None or end is None else miles.item(start, end) % NO_ROAD,
            )
        )
    return tuple(vehicles)


def _trips(miles: Table, drive: Table) -> Trips:
    return Trips(tuple(miles.tolist()), tuple(drive.tolist()))


def _loaded(problem: "Problem", trips: Trips) -> Trips:
    return trips._replace(drive=tuple(min(NO_ROAD, seconds + problem.loading) for seconds in trips.drive))
