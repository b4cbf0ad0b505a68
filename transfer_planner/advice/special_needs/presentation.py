"""Before and after: the tables, maps and chart of a search."""

from collections.abc import Sequence

from solver.inner import Document, counted, parse_clock
from transfer_planner.advice.special_needs.models import Advice, Study
from transfer_planner.advice.special_needs.moves import decision_on, is_made, suggested_moves, why_stale
from transfer_planner.advice.special_needs.streets import Position, legs_of, stop_key
from transfer_planner.advice.special_needs.studies import label, labels
from transfer_planner.base.core.charts import Chart, Datum, line_chart
from transfer_planner.base.core.maps import Map, Place, draw_map, feature, unpack
from transfer_planner.papers.parts import Grid

COLOURS = ("#0b6e99", "#c2410c", "#6d28d9", "#15803d", "#be185d", "#854d0e")
MOST_LABELLED = 12
FIX_WORDS = {
    "buses": "buses",
    "seats": "seats on each bus",
    "wheelchair_spaces": "wheelchair spaces on each bus",
    "max_ride_minutes": "the longest ride, in minutes,",
    "early_minutes": "the minutes before the bell",
    "max_moved_classes": "the most classes to move",
}


def point_at(advice: Advice, moved: int | None) -> Document | None:
    """For None, the best point that moves the fewest classes, or else the last, which has the reasons."""
    points: list[Document] = advice.points
    if moved is not None:
        return next((point for point in points if point["max_moved_classes"] == moved), None)
    if not points or not points[-1]["rides"]:
        return points[-1] if points else None
    best = points[-1]["plan"]["totals"]
    return next(point for point in points if point["rides"] and point["plan"]["totals"] == best)


def point_url(advice: Advice, point: Document) -> str:
    return f"{advice.get_absolute_url()}{point['max_moved_classes']}/"


def rides(advice: Advice, after: Document) -> list[Document]:
    """Every child, those who are worse off first."""
    before, rows = advice.points[0], []
    schools, programs = labels(advice.document, "schools"), labels(advice.document, "programs")
    buses = {stop.get("student"): bus["id"] for bus in after["plan"]["buses"] for stop in bus["stops"]}
    for child in advice.document["students"]:
        key = child["id"]
        old, new = before["rides"].get(key), after["rides"][key]
        rows.append(
            {
                "id": key,
                "program": programs[child["program"]],
                "school_before": None if old is None else schools[before["plan"]["placements"][key]],
                "school_after": schools[after["plan"]["placements"][key]],
                "bus": buses[key],
                "minutes_before": None if old is None else round(old, 1),
                "minutes_after": round(new, 1),
                "change": None if old is None else round(round(new, 1) - round(old, 1), 1),
            }
        )
    return sorted(rows, key=lambda row: (-(row["change"] or 0), -row["minutes_after"], row["id"]))


def moves(advice: Advice, point: Document) -> list[Document]:
    study, rows = advice.study, []
    for move in suggested_moves(advice.document, point["plan"]):
        decision = decision_on(move, study.decisions)
        standing = {
            "verdict": decision.get("verdict", "open"),
            "made": bool(decision) and is_made(study.document, study.decisions, decision),
            "stale": "" if decision else why_stale(study, advice.document, move),
        }
        rows.append(move | standing)
    return rows


def decisions(study: Study) -> list[Document]:
    return [
        worded(study.document, move) | {"made": is_made(study.document, study.decisions, move)}
        for move in study.decisions
    ]


def worded(document: Document, move: Document) -> Document:
    schools, program = labels(document, "schools"), labels(document, "programs")[move["program"]]
    count = counted(move["classes"], "class", "classes")
    return move | {"words": f"{program}: move {count} from {schools[move['from']]} to {schools[move['to']]}"}


def fix_words(fix: Document | None) -> str:
    changes = [
        f"{FIX_WORDS.get(key, key.replace('_', ' '))} to {'no limit' if value is None else f'{value:g}'}"
        for values in (fix or {}).values()
        for key, value in values.items()
    ]
    return f"Set {' and '.join(changes)} and search again" if changes else ""


def chart(advice: Advice) -> Chart:
    """A long sweep is thinned so that its readings do not collide. The table twin has every point."""
    step = -(-len(advice.points) // MOST_LABELLED)
    data = [
        Datum(
            f"Up to {counted(point['max_moved_classes'], 'class', 'classes')} moved",
            point["plan"]["totals"]["mean_ride_minutes"] if point["rides"] else None,
            point_url(advice, point),
            str(point["max_moved_classes"]),
        )
        for point in [*advice.points[:-1:step], advice.points[-1]]
    ]
    title = "Average ride, in minutes"
    return line_chart(title, data, "{:.1f}".format, axis_title="Most classes moved", missing="No plan")


def classes_in_words(document: Document, classes: Document | None) -> str:
    names = labels(document, "programs")
    return ", ".join(names[key] + (f" ({n})" if n > 1 else "") for key, n in (classes or {}).items() if n)


def plan_map(document: Document, point: Document) -> Map:
    """A home is a line of no length, whose round ends make a dot in its program's colour."""
    plan, shapes = point["plan"], point.get("shapes", {})
    places = [
        Place(f"{label(row)}\n{held}", row["latitude"], row["longitude"])
        for row in document["schools"]
        if (held := classes_in_words(document, plan["classes"].get(row["id"])))
    ]
    lines = [
        _line(unpack(shapes[ends]), number) if ends in shapes else _line(straight, number, dashArray="3 5")
        for number, legs in enumerate(legs_of(document, plan))
        for ends, straight in legs.items()
    ]
    bus_of = {stop_key(stop): number for number, bus in enumerate(plan["buses"]) for stop in bus["stops"]}
    colours = {row["id"]: COLOURS[at % len(COLOURS)] for at, row in enumerate(document["programs"])}
    for child in document["students"]:
        home, bus = (child["latitude"], child["longitude"]), bus_of["student", child["id"]]
        lines.append(_line([home] * 2, bus, color=colours[child["program"]], weight=8))
    return draw_map(places, lines)


def _line(points: Sequence[Position], bus: int, **look: object) -> Document:
    style = {"color": "#3d4f61", "weight": 2, "smoothFactor": 0} | look
    return feature("LineString", [point[::-1] for point in points], {"picks": [str(bus)], "style": style})


def stops(document: Document, plan: Document) -> list[Document]:
    schools = labels(document, "schools")
    chairs = {child["id"] for child in document["students"] if child.get("wheelchair")}

    def place(stop: Document) -> str:
        if "school" in stop:
            return schools[stop["school"]]
        return f"Home of {stop['student']}" + (" (wheelchair)" if stop["student"] in chairs else "")

    return [
        {"bus": bus["id"], "place": place(stop)}
        | {key: parse_clock(stop[key]) for key in ("arrive", "depart")}
        for bus in plan["buses"]
        for stop in bus["stops"]
    ]


def classes(document: Document, plan: Document) -> list[Document]:
    return [
        {
            "school": label(school),
            "before": classes_in_words(document, school.get("classes")),
            "after": classes_in_words(document, plan["classes"].get(school["id"])),
        }
        for school in document["schools"]
    ]


def grids(advice: Advice, point: Document) -> list[Grid]:
    tables = {
        "Rides": rides(advice, point),
        "Classes": classes(advice.document, point["plan"]),
        "Stops": stops(advice.document, point["plan"]),
    }
    return [
        Grid(
            name=name,
            head=[key.replace("_", " ").capitalize() for key in rows[0]],
            rows=[list(row.values()) for row in rows],
            clocks=["Arrive", "Depart"],
        )
        for name, rows in tables.items()
    ]
