"""A sheet for each driver."""

from collections import Counter, defaultdict

from solver.inner import StopRow, counted
from transfer_planner.base.core.templatetags.wording import clock
from transfer_planner.papers import parts
from transfer_planner.plans.planning.legs import Leg
from transfer_planner.year.reports.content.edition import Edition
from transfer_planner.year.reports.content.timetable import Timetable

COLUMNS = [("Stop", 5), ("School", 18), ("Arrive", 10), ("Leave", 10), ("Off", 18), ("On", 31), ("Aboard", 8)]
MOST_LINES = 12

# By bus, stop and "board" or "alight": how many children there are of each description.
Moves = dict[tuple[str, int, str], Counter[str]]


def sheets(edition: Edition) -> list[parts.Sheet]:
    found = []
    for timetable in edition.timetables:
        moves = _moves(timetable)
        found += [_sheet(timetable, bus, moves) for bus, stops in timetable.stops.items() if stops]
    return found


def _moves(timetable: Timetable) -> Moves:
    moves: Moves = defaultdict(Counter)
    for journey, trip in zip(timetable.journeys, timetable.trips, strict=True):
        for number, leg in enumerate(journey["legs"]):
            came = f" from bus\N{NO-BREAK SPACE}{trip[number - 1].bus}" if number else ""
            goes = f"to bus {trip[number + 1].bus}" if number + 1 < len(trip) else "for this school"
            bound = f"for {timetable.school(journey['to'])}{came}"
            moves[leg["bus"], leg["board"], "board"][bound] += journey["students"]
            moves[leg["bus"], leg["alight"], "alight"][goes] += journey["students"]
    return moves


def _sheet(timetable: Timetable, bus: str, moves: Moves) -> parts.Sheet:
    name, stops, legs = timetable.names[bus], timetable.stops[bus], timetable.legs[bus]
    rows = [
        [
            str(at + 1),
            timetable.school(stop.school),
            clock(stop.arrive) if at else "",
            clock(stop.depart) if at < len(legs) else "",
            _listed(moves[bus, at, "alight"]),
            _listed(moves[bus, at, "board"]),
            str(stop.load),
        ]
        for at, stop in enumerate(stops)
    ]
    table = parts.table(COLUMNS, rows)
    table["notes"] = ["", *map(_way, legs, stops[1:])]
    facts = [
        f"Driver: {name.driver or parts.BLANK}",
        counted(sum(stop.on for stop in stops), "child", "children"),
        f"{sum(stop.miles for stop in stops):.1f} miles",
    ]
    return {
        "title": f"Bus {name.number}",
        "subtitle": timetable.title,
        "blocks": [parts.text(" · ".join(facts)), table, _sketch(timetable, stops, legs)],
    }


def _listed(groups: Counter[str]) -> str:
    lines = [f"{count} {words}" for words, count in sorted(groups.items())]
    between = "\n" if len(lines) <= MOST_LINES else "; "
    return between.join([*lines, f"{groups.total()} in all"] if len(lines) > 1 else lines)


def _way(leg: Leg, stop: StopRow) -> str:
    streets = f" via {', '.join(leg.streets)}" if leg.streets else ""
    return f"Drive {'about ' if leg.source == 'estimated' else ''}{stop.miles:.1f} miles{streets}"


def _sketch(timetable: Timetable, stops: list[StopRow], legs: list[Leg]) -> parts.Sketch:
    numbers = defaultdict(list)
    for number, stop in enumerate(stops, 1):
        numbers[timetable.places[stop.school].name, stop.school].append(str(number))
    places = timetable.places
    return {
        "kind": "map",
        "lines": [(leg.points, leg.follows_streets) for leg in legs],
        "stops": [
            (f"{', '.join(calls)}. {name}", places[key].latitude, places[key].longitude)
            for (name, key), calls in numbers.items()
        ],
    }
