"""A plan's cost as a school board would count it, with empty miles and drivers' pay."""

from dataclasses import dataclass
from itertools import pairwise

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.totals import add_up, bill, leg_miles, loaded_miles
from solver.model.vehicles import PER_DOLLAR, Bill, depot_bus, to_dollars, to_money


@dataclass(frozen=True, slots=True)
class FullCosts:
    """For one morning or one afternoon. Loaded miles run from each bus's first stop to its last.

    `empty_miles` is the rest of the miles counted, so a vehicle that was going that way can make it negative.
    """

    loaded_miles: float
    empty_miles: float
    driver_hours: float
    paid_hours: float
    bus_dollars: float
    mile_dollars: float
    pay_dollars: float
    dollars: float
    school_days: int
    has_depot: bool
    has_pay: bool
    hub_dollars: float = 0


def full_costs(scenario: ScenarioDoc, plan: PlanDoc) -> FullCosts:
    """The plan's cost on its vehicles. Like buses have the depot and the pay of the scenario's `costs`."""
    problem, routes = read_solved(scenario, plan)
    usual = None if problem.lists_vehicles else depot_bus(problem)
    vehicles = [usual] if usual else problem.vehicles
    bills, loaded = [bill(problem, bus, usual) for bus in routes.buses], loaded_miles(problem, routes)
    miles, seconds, paid, *parts = (sum(each[at] for each in bills) for at in range(len(Bill._fields)))
    hubs = add_up(problem, routes).hubs * to_money(problem.fleet.cost_per_hub)
    return FullCosts(
        loaded / 100,
        (miles - loaded) / 100,
        round(seconds / 3600, 2),
        round(paid / 3600, 2),
        bus_dollars=to_dollars(parts[0]),
        mile_dollars=to_dollars(parts[1]),
        pay_dollars=to_dollars(parts[2]),
        dollars=to_dollars(sum(parts) + hubs),
        school_days=problem.scenario.costs.school_days,
        has_depot=any(any(each.out.miles) or any(each.back.miles) for each in vehicles),
        has_pay=any(each.per_second for each in vehicles),
        hub_dollars=to_dollars(hubs),
    )


@dataclass(frozen=True, slots=True)
class Rates:
    """In dollars. A bus that is not a listed vehicle has no `vehicle`."""

    vehicle: str | None
    per_bus: float
    per_mile: float
    per_hour: float
    paid_minimum_minutes: float


@dataclass(frozen=True, slots=True)
class BusAccount:
    """The quantities behind one bus's share of `full_costs`. Its time on route includes loading."""

    bus: str
    rates: Rates
    route_miles: float
    empty_miles: float
    route_minutes: float
    shift_minutes: float


@dataclass(frozen=True, slots=True)
class Accounts:
    buses: list[BusAccount]
    hubs: int
    per_hub: float


def accounts(scenario: ScenarioDoc, plan: PlanDoc) -> Accounts:
    """What someone needs to work out `full_costs` for themselves."""
    problem, routes = read_solved(scenario, plan)
    usual, buses = None if problem.lists_vehicles else depot_bus(problem), []
    for bus in routes.buses:
        vehicle = usual or problem.vehicle(bus.vehicle)
        prices = vehicle.per_bus, vehicle.per_mile * 100, vehicle.per_second * 3600
        per_bus, per_mile, per_hour = (price / PER_DOLLAR for price in prices)
        rates = Rates(vehicle.id, per_bus, per_mile, per_hour, vehicle.paid_minimum / 60)
        whole = bill(problem, bus, vehicle)
        miles = sum(leg_miles(problem, *leg) for leg in pairwise(bus.route))
        seconds = bus.stops[-1].arrive - bus.stops[0].depart + problem.loading if bus.stops else 0
        buses.append(
            BusAccount(
                bus.id, rates, miles / 100, (whole.miles - miles) / 100, seconds / 60, whole.seconds / 60
            )
        )
    return Accounts(buses, add_up(problem, routes).hubs, problem.fleet.cost_per_hub)
