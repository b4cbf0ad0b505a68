"""Who a plan makes late and where its buses cannot park, with names in place of ids."""

from typing import NamedTuple

from solver.inner import Crowding, LateArrival, crowded_schools, late_arrivals, parse_clock
from transfer_planner.plans.planning.models import Plan
from transfer_planner.sheets.names import school_names


class Late(NamedTuple):
    """To be on time, the first bus would have to begin its route, at `route_start`, at `needed_start`."""

    origin: str
    destination: str
    arrival: LateArrival
    route_start: str
    needed_start: int

    @property
    def after_the_bell(self) -> bool:
        return self.arrival.arrive > self.arrival.bell

    @property
    def minutes_before_ready(self) -> float:
        """How long before its riders are there the bus would have to leave."""
        return max(0, self.arrival.ready - self.arrival.needed_depart) / 60


class Crowded(NamedTuple):
    name: str
    crowding: Crowding


def late_groups(plan: Plan) -> list[Late]:
    """The latest first."""
    if not plan.figures.late_students:
        return []
    names = school_names(plan.snapshot.document)
    first_stops = {bus["id"]: bus["stops"][0] for bus in plan.document["buses"] if bus["stops"]}

    def named(late: LateArrival) -> Late:
        first = first_stops[late.first_bus]
        needed = max(0, (parse_clock(first["depart"]) or 0) - (late.arrive - late.due))
        return Late(names[late.origin], names[late.destination], late, names[first["school"]], needed)

    return [named(late) for late in late_arrivals(plan.snapshot.document, plan.document)]


def crowded_places(plan: Plan) -> list[Crowded]:
    if not plan.figures.crowded_schools:
        return []
    names = school_names(plan.snapshot.document)
    return [Crowded(names[c.school], c) for c in crowded_schools(plan.snapshot.document, plan.document)]
