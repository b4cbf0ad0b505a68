"""A plan document, arranged for the tables and the map."""

import colorsys
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from django.template.defaultfilters import pluralize
from django.template.loader import render_to_string
from django.utils.http import urlencode

from solver.inner import (
    DEPOT,
    Document,
    JourneyDoc,
    PlanDoc,
    ScenarioDoc,
    Shift,
    StopRow,
    bus_shifts,
    bus_tables,
    counted,
)
from transfer_planner.base.core.maps import Feature, Map, arc, draw_map, street_line
from transfer_planner.base.core.templatetags.wording import clock
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.selection import Selection
from transfer_planner.plans.planning.sites import places_and_depot, places_of
from transfer_planner.plans.planning.sources import Pair

# Each is dark enough for white text, and for a line on a pale map.
COLOURS = (
    *("#1f5fbf", "#c2410c", "#15803d", "#9333ea", "#be123c"),
    *("#0e7490", "#8a5a00", "#c0268f", "#3f3f8f", "#5b7010"),
)
GOLDEN_TURN = 0.381966
LOADED_LINE: Document = {"weight": 3}
EMPTY_LINE: Document = {"weight": 2, "opacity": 0.4}


@dataclass(frozen=True)
class Stop:
    name: str
    is_hub: bool
    row: StopRow
    streets: list[str]

    @property
    def via(self) -> str:
        """The way here from the stop before."""
        return "via " + ", ".join(self.streets) if self.streets else ""


@dataclass(frozen=True)
class Bus:
    """People see its `name`. Documents and addresses use its `id`."""

    id: str
    name: str
    kind: str
    colour: str
    stops: list[Stop]
    shift: Shift | None = None
    comes_from: str = ""
    goes_to: str = ""

    @cached_property
    def label(self) -> str:
        """Its swatch and name as HTML, rendered once, because a table of journeys repeats it many times."""
        return render_to_string("planning/bus_name.html", {"bus": self})

    @property
    def caption(self) -> str:
        return f"Bus {self.name}: {' → '.join(stop.name for stop in self.stops)}."

    @property
    def trips(self) -> list[Pair]:
        """The ends of each leg, loaded or empty."""
        empty = [(leg.origin, leg.destination) for leg in self.shift.empty_legs] if self.shift else []
        return [*pairwise(stop.row.school for stop in self.stops), *empty]

    @property
    def miles(self) -> float:
        return sum(stop.row.miles for stop in self.stops)

    @property
    def riders(self) -> int:
        return sum(stop.row.on for stop in self.stops)

    @property
    def empty_miles(self) -> float:
        return sum(leg.miles for leg in self.shift.empty_legs) if self.shift else 0

    @property
    def vehicle(self) -> str:
        """Such as "Vehicle van · 7 seats, 5 taken at most". Like buses say nothing."""
        if not (shift := self.shift) or shift.vehicle is None:
            return ""
        load = max(stop.row.load for stop in self.stops)
        seats = f"{counted(shift.seats, 'seat')}, {load} taken" if shift.seats else f"{load} aboard"
        parts = [f"Vehicle {shift.vehicle}", f"{seats} at most"]
        if shift.wheelchair_spaces or shift.most_wheelchairs:
            parts.append(
                f"{counted(shift.wheelchair_spaces, 'wheelchair space')}, {shift.most_wheelchairs} taken"
            )
        return " · ".join(parts)

    @property
    def window(self) -> str:
        """Such as "free at Harp from 7:25 AM, and due at Lee by 8:10 AM"."""
        if not self.shift:
            return ""
        ends = ("free", self.comes_from, "from", self.shift.free), ("due", self.goes_to, "by", self.shift.due)
        return ", and ".join(
            f"{state}{site and ' at ' + site} {word} {clock(time)}"
            for state, site, word, time in ends
            if time is not None
        )


@dataclass(frozen=True)
class Journey:
    """Students of one pair of schools who travel together. A pair that fills a bus has several.

    `elsewhere` is the query that shows the pair's buses, if this page does not.
    """

    pair: int
    elsewhere: str
    origin: str
    destination: str
    students: int
    buses: list[Bus]
    changes_at: str | None
    depart: int
    arrive: int
    late_minutes: float
    needs: str

    @property
    def ride_minutes(self) -> float:
        return (self.arrive - self.depart) / 60

    @property
    def caption(self) -> str:
        plural, s, es = (pluralize(self.students, endings) for endings in ("ren", "s,", "es,"))
        change = f", change{s} at {self.changes_at} to bus {self.buses[1].name}," if self.changes_at else ""
        return (
            f"{self.students} child{plural} leave{s} {self.origin} at {clock(self.depart)} "
            f"on bus {self.buses[0].name}{change} and reach{es} {self.destination} at {clock(self.arrive)}."
        )


def bus_colour(index: int) -> str:
    if index < len(COLOURS):
        return COLOURS[index]
    channels = colorsys.hls_to_rgb(index * GOLDEN_TURN % 1, 0.22 + 0.025 * (index % 3), 0.75)
    return "#" + "".join(f"{round(channel * 255):02x}" for channel in channels)


class Routes:
    """`traced` is that of `streets.Streets`. A leg that it lacks is drawn as a bow between its schools.

    `bus_names` has the district's number for a bus, by its id. A bus that it lacks goes by its id.
    With a `selection`, `buses`, `journeys` and the map have only that part of the whole `fleet`.
    """

    def __init__(
        self,
        scenario: ScenarioDoc,
        plan: PlanDoc,
        traced: Mapping[Pair, Document] | None = None,
        bus_names: Mapping[str, str] | None = None,
        selection: Selection | None = None,
    ) -> None:
        self.selection = selection
        self._shown = selection.buses if selection else range(len(plan["buses"]))
        self.bus_names = {bus["id"]: (bus_names or {}).get(bus["id"]) or bus["id"] for bus in plan["buses"]}
        self._traced = traced or {}
        self._scenario = scenario
        self._plan = plan
        self._shifts = bus_shifts(scenario, plan)
        uses_depot = any(shift.start == DEPOT for shift in self._shifts.values())
        self._places = places_and_depot(scenario) if uses_depot else places_of(scenario)
        pairs = sorted({(journey["from"], journey["to"]) for journey in plan["journeys"]}, key=self._names)
        self._pair_numbers = {pair: number for number, pair in enumerate(pairs)}

    @property
    def hub_names(self) -> list[str]:
        return [self._places[hub].name for hub in self._plan["hubs"]]

    @property
    def has_empty_legs(self) -> bool:
        return any(shift.empty_legs for shift in self._shifts.values())

    @property
    def has_other_places(self) -> bool:
        return not all(place.is_school for place in self._places.values())

    @property
    def pairs(self) -> list[tuple[int, str, str]]:
        return [(self._pair_numbers[pair], *self._names(pair)) for pair in self._pairs_shown]

    @property
    def sites(self) -> list[tuple[str, str]]:
        """Each id and name, in the order of the names."""
        named = ((site, place.name) for site, place in self._places.items() if site != DEPOT)
        return sorted(named, key=lambda site: site[1].casefold())

    @property
    def extent(self) -> str:
        """Which of a large plan's buses these are, in a sentence."""
        if not (selection := self.selection):
            return ""
        if not selection.found:
            return "No bus matches."
        whole = f"the {counted(selection.found, 'bus', 'buses')}"
        part = f"{len(selection.buses):,} of " if selection.page.has_other_pages() else ""
        return f"Showing {part}{whole}{' found' if selection.asked else ''}."

    @cached_property
    def buses(self) -> list[Bus]:
        return [self.fleet[at] for at in self._shown]

    @cached_property
    def fleet(self) -> list[Bus]:
        tables = bus_tables(self._scenario, self._plan)
        return [
            Bus(
                id=bus["id"],
                name=self.bus_names[bus["id"]],
                kind=wording.BUS_KINDS[bus["kind"]],
                colour=bus_colour(index),
                stops=self._stops(tables[bus["id"]]),
                shift=(shift := self._shifts.get(bus["id"])),
                comes_from=self._name(shift.start if shift else None),
                goes_to=self._name(shift.end if shift else None),
            )
            for index, bus in enumerate(self._plan["buses"])
        ]

    @cached_property
    def journeys(self) -> list[Journey]:
        buses, every = {bus.id: bus for bus in self.fleet}, self._plan["journeys"]
        shown = [every[at] for at in self.selection.journeys] if self.selection else every
        journeys = (self._journey(journey, buses) for journey in shown if journey["legs"])
        return sorted(journeys, key=lambda journey: (journey.pair, journey.depart))

    def map(self) -> Map | None:
        return (
            draw_map(list(self._places.values()), self.lines(), self.hub_indexes()) if self._places else None
        )

    def hub_indexes(self) -> list[int]:
        return [index for index, school in enumerate(self._places) if school in self._plan["hubs"]]

    def lines(self) -> list[Feature]:
        """One line for each leg of each bus. `picks` names the choices under which it stays lit."""
        indexes = {school: index for index, school in enumerate(self._places)}
        riding = self._pairs_on_each_leg()
        lanes: Counter[tuple[str, str]] = Counter()
        lines = []
        for number, at in enumerate(self._shown):
            bus = self._plan["buses"][at]
            path = [stop["school"] for stop in bus["stops"]]
            shift = self._shifts.get(bus["id"])
            empty = [(None, (leg.origin, leg.destination)) for leg in (shift.empty_legs if shift else ())]
            for leg, ends in (*enumerate(pairwise(path)), *empty):
                line = self._line(
                    ends,
                    lanes[ends],
                    {"color": bus_colour(at)} | (EMPTY_LINE if leg is None else LOADED_LINE),
                    bus=number,
                    empty=leg is None,
                    ends=[indexes[school] for school in ends],
                    picks=[f"bus-{number}", *(f"pair-{pair}" for pair in sorted(riding[bus["id"], leg]))],
                )
                lines.append(line)
                lanes[ends] += 1
        return lines

    def _line(self, pair: Pair, lane: int, style: Document, **properties: object) -> Feature:
        origin, destination = (self._places[school] for school in pair)
        if route := self._traced.get(pair):
            return street_line(origin, destination, route["shape"], style=style, **properties)
        dashes = {"dashArray": "3 7"} if self._traced else {}
        return arc(origin, destination, lane=lane, style=style | dashes, **properties)

    def _stops(self, rows: list[StopRow]) -> list[Stop]:
        routes = [None, *(self._traced.get((a.school, b.school)) for a, b in pairwise(rows))]
        hubs = self._plan["hubs"]
        return [
            Stop(self._places[row.school].name, row.school in hubs, row, route["streets"] if route else [])
            for row, route in zip(rows, routes, strict=False)
        ]

    def _pairs_on_each_leg(self) -> dict[tuple[str, int | None], set[int]]:
        riding: dict[tuple[str, int | None], set[int]] = defaultdict(set)
        for journey in self._plan["journeys"]:
            if (pair := (journey["from"], journey["to"])) in self._pairs_shown:
                for ride in journey["legs"]:
                    for leg in range(ride["board"], ride["alight"]):
                        riding[ride["bus"], leg].add(self._pair_numbers[pair])
        return riding

    @cached_property
    def _pairs_shown(self) -> dict[Pair, None]:
        """Those whose every journey is listed and drawn, in order."""
        shown = dict.fromkeys(self._pair_numbers)
        if self.selection:
            listed, drawn = set(self.selection.journeys), {bus.id for bus in self.buses}
            for at, journey in enumerate(self._plan["journeys"]):
                if at not in listed or any(ride["bus"] not in drawn for ride in journey["legs"]):
                    shown.pop((journey["from"], journey["to"]), None)
        return shown

    def _name(self, site: str | None) -> str:
        return "" if site is None else self._places[site].name

    def _names(self, pair: tuple[str, str]) -> tuple[str, str]:
        return self._places[pair[0]].name, self._places[pair[1]].name

    def _journey(self, journey: JourneyDoc, buses: dict[str, Bus]) -> Journey:
        rides, pair = journey["legs"], (journey["from"], journey["to"])
        first = buses[rides[0]["bus"]].stops[rides[0]["board"]]
        last = buses[rides[-1]["bus"]].stops[rides[-1]["alight"]]
        return Journey(
            pair=self._pair_numbers[pair],
            elsewhere="" if pair in self._pairs_shown else urlencode({"from": pair[0], "to": pair[1]}),
            origin=first.name,
            destination=last.name,
            students=journey["students"],
            buses=[buses[ride["bus"]] for ride in rides],
            changes_at=buses[rides[1]["bus"]].stops[rides[1]["board"]].name if len(rides) > 1 else None,
            depart=first.row.depart,
            arrive=last.row.arrive,
            late_minutes=last.row.late_minutes,
            needs=wording.needs(journey),
        )
