"""One period of one type of day, with the buses' own numbers and the schools' names."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from solver.inner import JourneyDoc, LegDoc, StopRow, bus_tables
from transfer_planner.plans.planning.legs import Leg, empty_legs, plan_legs
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import places_of
from transfer_planner.year.children.homeward import Homeward
from transfer_planner.year.publishing.buses import vehicle_number
from transfer_planner.year.publishing.service import BusName

Pair = tuple[str, str]


@dataclass(frozen=True, order=True)
class Ride:
    """One leg of a journey. The schools are ids, and the times are seconds after midnight."""

    depart: int
    bus: str
    origin: str
    destination: str
    arrive: int


Trip = tuple[Ride, ...]


class Timetable:
    """`day` is a day type's name, or empty for the usual day."""

    def __init__(self, plan: Plan, day: str = "", naming: Callable[[str], BusName] | None = None) -> None:
        self.plan, self.day = plan, day
        self.period: str = plan.document["options"].get("period", "morning")
        self.places, self.homeward = places_of(plan.snapshot.document), Homeward(plan)
        self.journeys: list[JourneyDoc] = plan.document["journeys"]
        self.names = {
            bus["id"]: naming(bus["id"]) if naming else BusName(vehicle_number(bus) or bus["id"], "")
            for bus in plan.document["buses"]
        }

    @property
    def key(self) -> tuple[str, str]:
        return self.day, self.period

    @property
    def title(self) -> str:
        return f"{self.day}, {self.period}" if self.day else self.period.capitalize()

    @cached_property
    def stops(self) -> dict[str, list[StopRow]]:
        return bus_tables(self.plan.snapshot.document, self.plan.document)

    @cached_property
    def legs(self) -> dict[str, list[Leg]]:
        return plan_legs(self.plan)

    @cached_property
    def empty_legs(self) -> dict[str, list[Leg]]:
        return empty_legs(self.plan)

    @cached_property
    def trips(self) -> list[Trip]:
        """One for each journey. It is empty for children whom a broken plan leaves behind."""
        return [tuple(map(self._ride, journey["legs"])) for journey in self.journeys]

    def school(self, key: str) -> str:
        return self.places[key].name

    def pair(self, journey: JourneyDoc) -> Pair:
        """The zoned school, then the attended one."""
        ends = journey["from"], journey["to"]
        return ends if self.period == "morning" else (ends[1], ends[0])

    def _ride(self, leg: LegDoc) -> Ride:
        on, off = (self.stops[leg["bus"]][leg[end]] for end in ("board", "alight"))
        return Ride(on.depart, self.names[leg["bus"]].number, on.school, off.school, off.arrive)
