"""What each bus's vehicle does around its route: where it comes from, where it goes on to, and when."""

from typing import NamedTuple

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.plan import Bus
from solver.model.problem import Problem
from solver.model.totals import bill
from solver.model.units import NO_ROAD
from solver.model.vehicles import ALWAYS, Vehicle, depot_bus, to_dollars

# Stands for the depot of like buses, which has no id. No site's id is empty.
DEPOT = ""


class EmptyLeg(NamedTuple):
    origin: str
    destination: str
    depart: int
    arrive: int
    miles: float


class Shift(NamedTuple):
    """Sites are ids, and times are seconds after midnight. None is no limit, or no such trip."""

    vehicle: str | None
    seats: int | None
    wheelchair_spaces: int
    most_wheelchairs: int
    start: str | None
    free: int | None
    end: str | None
    due: int | None
    out: EmptyLeg | None
    back: EmptyLeg | None
    dollars: float

    @property
    def empty_legs(self) -> list[EmptyLeg]:
        return [leg for leg in (self.out, self.back) if leg]


def bus_shifts(scenario: ScenarioDoc, plan: PlanDoc) -> dict[str, Shift]:
    """By the bus's id. Like buses with no depot have none."""
    buses = plan.get("buses") or []
    if not (any("vehicle" in bus for bus in buses) or (buses and (scenario.get("costs") or {}).get("depot"))):
        return {}
    problem, routes = read_solved(scenario, plan)
    usual = None if problem.lists_vehicles else depot_bus(problem)
    return {
        bus.id: _shift(problem, bus, usual or problem.vehicle(bus.vehicle), max(chairs))
        for bus, chairs in zip(routes.buses, routes.wheelchair_loads(), strict=True)
        if bus.stops
    }


def _shift(problem: Problem, bus: Bus, vehicle: Vehicle, wheelchairs: int) -> Shift:
    depot = DEPOT if problem.scenario.costs.depot and not problem.lists_vehicles else None
    start, end = (
        depot if site is None else problem.schools[site].id for site in (vehicle.start, vehicle.end)
    )
    first, last = bus.stops[0], bus.stops[-1]
    sets_out, is_back = vehicle.shift(bus.route, first.depart, last.arrive)

    def leg(
        origin: str | None, destination: str | None, depart: int, arrive: int, miles: int
    ) -> EmptyLeg | None:
        if origin is None or destination is None or origin == destination or miles == NO_ROAD:
            return None
        return EmptyLeg(origin, destination, depart, arrive, miles / 100)

    first_id, last_id = (problem.schools[stop.school].id for stop in (first, last))
    return Shift(
        vehicle=vehicle.id,
        seats=None if vehicle.seats == NO_ROAD else vehicle.seats,
        wheelchair_spaces=vehicle.wheelchair_spaces,
        most_wheelchairs=wheelchairs,
        start=start,
        free=None if vehicle.free == ALWAYS[0] else vehicle.free,
        end=end,
        due=None if vehicle.due == ALWAYS[1] else vehicle.due,
        out=leg(start, first_id, sets_out, first.depart - problem.loading, vehicle.out.miles[first.school]),
        back=leg(last_id, end, last.arrive, is_back, vehicle.back.miles[last.school]),
        dollars=to_dollars(bill(problem, bus, vehicle).total),
    )
