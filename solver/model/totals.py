"""What a plan adds up to, worked out from its timetable alone."""

from dataclasses import dataclass
from itertools import pairwise

from solver.model.document import TotalsDoc
from solver.model.plan import Bus, Plan
from solver.model.problem import Problem
from solver.model.units import NO_ROAD
from solver.model.vehicles import Bill, Vehicle, to_dollars, to_money


@dataclass(frozen=True, slots=True)
class Totals:
    """In seconds and hundredths of a mile. The `total_` figures add up over every child.

    `price` is what the search counts. `strangers` are the buses whose vehicle is not a preferred one.
    """

    buses: int
    miles: int
    max_late: int
    max_ride: int
    peak_loads: tuple[int, ...]
    students: int
    late_students: int
    changing_students: int
    total_late: int
    total_ride: int
    total_wait: int
    hubs: int
    price: int
    strangers: int

    def document(self, problem: Problem) -> TotalsDoc:
        fleet = problem.fleet
        plain = (
            self.buses * fleet.cost_per_bus
            + self.miles / 100 * fleet.cost_per_mile
            + self.hubs * fleet.cost_per_hub
        )
        document: TotalsDoc = {
            "buses": self.buses,
            "miles": self.miles / 100,
            "max_late_minutes": as_minutes(self.max_late),
            "max_ride_minutes": as_minutes(self.max_ride),
            "max_load": max(self.peak_loads, default=0),
            "cost": to_dollars(self.price) if problem.lists_vehicles else round(plain, 2),
            "students": self.students,
            "late_students": self.late_students,
            "changing_students": self.changing_students,
            "mean_late_minutes": as_minutes(self.total_late / max(1, self.students)),
            "mean_ride_minutes": as_minutes(self.total_ride / max(1, self.students)),
        }
        return document | {"full_cost": to_dollars(self.price)} if problem.has_full_costs else document


def as_minutes(seconds: float) -> float:
    return round(seconds / 60, 3)


def leg_miles(problem: Problem, here: int, there: int) -> int:
    """An undrivable leg is a fault of its own, and counts as no distance."""
    miles = int(problem.travel.miles[here, there])
    return 0 if miles == NO_ROAD else miles


def bill(problem: Problem, bus: Bus, vehicle: Vehicle | None = None) -> Bill:
    """On the bus's own vehicle, unless another is given."""
    vehicle = vehicle or problem.vehicle(bus.vehicle)
    if not bus.stops:
        return Bill(0, 0, 0, vehicle.per_bus, 0, 0)
    return vehicle.bill(problem.travel.miles, bus.route, bus.stops[0].depart, bus.stops[-1].arrive)


def loaded_miles(problem: Problem, plan: Plan) -> int:
    """From each bus's first stop to its last."""
    return sum(leg_miles(problem, *leg) for bus in plan.buses for leg in pairwise(bus.route))


def add_up(problem: Problem, plan: Plan) -> Totals:
    journeys = [journey for journey in plan.journeys if journey.legs]
    sizes = [journey.students for journey in journeys]
    late, ride, wait = [], [], []
    for journey in journeys:
        depart, arrive = plan.boarding(journey.legs[0]).depart, plan.alighting(journey.legs[-1]).arrive
        late.append(max(0, arrive - problem.due_of(journey)))
        ride.append(max(0, arrive - depart))
        wait.append(depart - problem.ready_of(journey))

    def over_children(values: list[int]) -> int:
        return sum(value * size for value, size in zip(values, sizes, strict=True))

    bills, preferred = [bill(problem, bus) for bus in plan.buses], problem.options.prefer_vehicles
    hubs = len({plan.boarding(leg).school for journey in journeys for leg in journey.legs[1:]})
    return Totals(
        buses=len(plan.buses),
        miles=sum(each.miles for each in bills) if problem.lists_vehicles else loaded_miles(problem, plan),
        max_late=max(late, default=0),
        max_ride=max(ride, default=0),
        peak_loads=tuple(max(loads, default=0) for loads in plan.loads()),
        students=sum(sizes),
        late_students=over_children([seconds > 0 for seconds in late]),
        changing_students=over_children([len(journey.legs) > 1 for journey in journeys]),
        total_late=over_children(late),
        total_ride=over_children(ride),
        total_wait=over_children(wait),
        hubs=hubs,
        price=sum(each.total for each in bills) + hubs * to_money(problem.fleet.cost_per_hub),
        strangers=sum(bus.vehicle not in preferred for bus in plan.buses) if preferred else 0,
    )
