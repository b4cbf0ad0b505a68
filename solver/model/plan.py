"""Plans, with and without their times. Schools and buses are positions in their lists."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

Kind = Literal["direct", "hub", "route"]
BUS_KINDS: tuple[Kind, ...] = get_args(Kind)

Route = tuple[int, ...]


class Stop(NamedTuple):
    school: int
    arrive: int
    depart: int


class Leg(NamedTuple):
    bus: int
    board: int
    alight: int


class Journey(NamedTuple):
    origin: int
    destination: int
    students: int
    legs: tuple[Leg, ...]


@dataclass(frozen=True, slots=True)
class Bus:
    id: str
    kind: Kind
    stops: tuple[Stop, ...]

    @property
    def route(self) -> Route:
        return tuple(stop.school for stop in self.stops)


@dataclass(frozen=True, slots=True)
class Plan:
    hubs: tuple[int, ...] = ()
    buses: tuple[Bus, ...] = ()
    journeys: tuple[Journey, ...] = ()

    def boarding(self, leg: Leg) -> Stop:
        return self.buses[leg.bus].stops[leg.board]

    def alighting(self, leg: Leg) -> Stop:
        return self.buses[leg.bus].stops[leg.alight]

    def sketch(self) -> "Sketch":
        return Sketch(self.hubs, [bus.route for bus in self.buses], self.journeys)

    def loads(self) -> list[list[int]]:
        """For each bus and stop, the children aboard as it leaves."""
        loads = [[0] * len(bus.stops) for bus in self.buses]
        for journey in self.journeys:
            for leg in journey.legs:
                for at in range(leg.board, leg.alight):
                    loads[leg.bus][at] += journey.students
        return loads


@dataclass(frozen=True, slots=True)
class Sketch:
    """Routes and riders, which the timetable turns into a plan.

    `ids` names the buses that keep a name, and `departures` fixes times by (bus, stop).
    """

    hubs: Sequence[int]
    routes: Sequence[Route]
    journeys: Sequence[Journey]
    ids: Mapping[int, str] = field(default_factory=dict)
    departures: Mapping[tuple[int, int], int] = field(default_factory=dict)
