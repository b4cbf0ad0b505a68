"""Plans, with and without their times. Schools and buses are positions in their lists."""

from collections.abc import Iterable, Mapping, Sequence, Sized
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


# Children who travel alike: from, to, and their grade if the rules treat it apart.
Key = tuple[int, int, str]


class Journey(NamedTuple):
    origin: int
    destination: int
    students: int
    legs: tuple[Leg, ...]
    grade: str = ""
    wheelchairs: int = 0

    @property
    def key(self) -> Key:
        return self.origin, self.destination, self.grade


class Pair(NamedTuple):
    origin: int
    destination: int
    students: int
    grade: str = ""
    wheelchairs: int = 0

    @property
    def key(self) -> Key:
        return self.origin, self.destination, self.grade

    def less(self, some: "Pair") -> "Pair":
        return self._replace(
            students=self.students - some.students, wheelchairs=self.wheelchairs - some.wheelchairs
        )

    def on(self, *legs: Leg) -> Journey:
        return Journey(self.origin, self.destination, self.students, legs, self.grade, self.wheelchairs)


Riders = Pair | Journey


def _aboard(routes: Iterable[Sized], counts: Iterable[tuple[Journey, int]]) -> list[list[int]]:
    loads = [[0] * len(route) for route in routes]
    for journey, count in counts:
        for leg in journey.legs if count else ():
            for at in range(leg.board, leg.alight):
                loads[leg.bus][at] += count
    return loads


@dataclass(frozen=True, slots=True)
class Bus:
    id: str
    kind: Kind
    stops: tuple[Stop, ...]
    vehicle: str | None = None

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
        """It keeps the buses' names and vehicles."""
        return Sketch(
            self.hubs,
            [bus.route for bus in self.buses],
            self.journeys,
            ids={at: bus.id for at, bus in enumerate(self.buses)},
            vehicles={at: bus.vehicle for at, bus in enumerate(self.buses) if bus.vehicle is not None},
            times=[[stop.depart for stop in bus.stops[:-1]] for bus in self.buses],
        )

    def loads(self) -> list[list[int]]:
        """For each bus and stop, the children aboard as it leaves."""
        return _aboard((bus.stops for bus in self.buses), ((each, each.students) for each in self.journeys))

    def wheelchair_loads(self) -> list[list[int]]:
        return _aboard(
            (bus.stops for bus in self.buses), ((each, each.wheelchairs) for each in self.journeys)
        )


@dataclass(frozen=True, slots=True)
class Sketch:
    """Routes and riders, which the timetable turns into a plan.

    `ids` names the buses that keep a name, and `departures` fixes times by (bus, stop). A bus that is not
    in `vehicles` is given one. `times` has departures that were seen to keep the parking.
    """

    hubs: Sequence[int]
    routes: Sequence[Route]
    journeys: Sequence[Journey]
    ids: Mapping[int, str] = field(default_factory=dict)
    departures: Mapping[tuple[int, int], int] = field(default_factory=dict)
    vehicles: Mapping[int, str] = field(default_factory=dict)
    times: Sequence[Sequence[int]] = ()

    def peaks(self) -> tuple[list[int], list[int]]:
        """The most children, and the most wheelchairs, on each bus."""
        loads = _aboard(self.routes, ((each, each.students) for each in self.journeys))
        chairs = _aboard(self.routes, ((each, each.wheelchairs) for each in self.journeys))
        return [max(own, default=0) for own in loads], [max(own, default=0) for own in chairs]

    def through_doors(self) -> list[list[int]]:
        """For each bus and stop, the children who get on or off."""
        counts = [[0] * len(route) for route in self.routes]
        for journey in self.journeys:
            for bus, board, alight in journey.legs:
                counts[bus][board] += journey.students
                counts[bus][alight] += journey.students
        return counts
