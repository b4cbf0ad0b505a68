"""A plan's cost as a school board would count it, with empty miles and drivers' pay."""

from dataclasses import dataclass

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.plan import Bus
from solver.model.problem import Problem
from solver.model.totals import add_up
from solver.model.travel import estimate_leg


@dataclass(frozen=True, slots=True)
class FullCosts:
    """For one morning or one afternoon. Loaded miles run from each bus's first stop to its last."""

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


def full_costs(scenario: ScenarioDoc, plan: PlanDoc) -> FullCosts:
    """The plan's cost with the drivers' pay and the empty trips to and from the depot."""
    problem, routes = read_solved(scenario, plan)
    costs, fleet = problem.scenario.costs, problem.fleet
    loaded, empty, minutes = add_up(problem, routes).miles / 100, 0.0, []
    for bus in routes.buses:
        if bus.stops:
            miles, driving = _to_and_from_depot(problem, bus)
            on_route = (bus.stops[-1].arrive - bus.stops[0].depart) / 60
            empty += miles
            minutes.append(driving + problem.rules.loading_minutes + on_route)
    paid_hours = sum(max(worked, costs.paid_minimum_minutes) for worked in minutes) / 60
    parts = (
        round(len(routes.buses) * fleet.cost_per_bus, 2),
        round((loaded + empty) * fleet.cost_per_mile, 2),
        round(paid_hours * costs.driver_hourly_pay, 2),
    )
    return FullCosts(
        loaded,
        round(empty, 2),
        round(sum(minutes) / 60, 2),
        round(paid_hours, 2),
        *parts,
        dollars=round(sum(parts), 2),
        school_days=costs.school_days,
        has_depot=costs.depot is not None,
        has_pay=costs.driver_hourly_pay > 0,
    )


def _to_and_from_depot(problem: Problem, bus: Bus) -> tuple[float, float]:
    """Miles and minutes. They are estimates, as the depot is not in the travel tables."""
    depot = problem.scenario.costs.depot
    if depot is None:
        return 0, 0
    ends = (problem.schools[stop.school] for stop in (bus.stops[0], bus.stops[-1]))
    legs = [estimate_leg(*depot, end.latitude, end.longitude, *problem.scenario.estimate) for end in ends]
    return sum(miles for miles, _ in legs), sum(minutes for _, minutes in legs)
