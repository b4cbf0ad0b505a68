"""Reads a special-needs document."""

from collections.abc import Mapping

from solver.formats.documents import check_format
from solver.formats.fields import Field, shown
from solver.formats.settings import FLEET_FIELDS, RULE_FIELDS, read_location, read_settings
from solver.formats.travel import read_estimate, read_travel
from solver.formats.vehicles import Readers
from solver.model.limits import MAX_MILES, MAX_MINUTES
from solver.model.travel import Travel, estimate_leg
from solver.special_needs.district import District, Fleet, Program, Rules, School, Student

MAX_CHILDREN = 1_000
MAX_SCHOOLS = 200
MAX_PROGRAMS = 50
MAX_ROOMS = 1_000

_minutes = RULE_FIELDS["stop_minutes"]
_FLEET: Readers = FLEET_FIELDS | {"wheelchair_spaces": Field.whole}
_RULES: Readers = {
    "stop_minutes": _minutes,
    "wheelchair_minutes": _minutes,
    "max_ride_minutes": _minutes,
    "early_minutes": _minutes,
    "max_moved_classes": Field.whole,
}

Positions = Mapping[str, int]


def read_special_needs(document: object) -> District:
    """Raises InputError, naming the place, for anything that cannot be used."""
    root = Field(document)
    check_format(root)
    if root["kind"].value != "special_needs":
        root["kind"].refuse('must be "special_needs"; this is not a special-needs document')
    root["notes"].otherwise("").text()
    programs = _read_ids(root["programs"], MAX_PROGRAMS)
    schools = _read_ids(root["schools"], MAX_SCHOOLS)
    _read_ids(root["students"], MAX_CHILDREN)
    return District(
        name=root["name"].otherwise("").text(),
        programs=tuple(
            Program(row["id"].value, _name(row), row["class_size"].whole(1, MAX_CHILDREN))
            for row in root["programs"].items()
        ),
        schools=tuple(_read_school(row, programs) for row in root["schools"].items()),
        students=tuple(_read_student(row, programs, schools) for row in root["students"].items()),
        fleet=Fleet(**read_settings(root["fleet"], _FLEET)),
        rules=Rules(**read_settings(root["rules"], _RULES)),
        travel=_read_travel(root),
    )


def position_of(field: Field, positions: Positions, what: str) -> int:
    if field.text() not in positions:
        field.refuse(f"no {what} has the id {shown(field.value)}")
    return positions[field.value]


def read_classes(counts: Field, programs: Positions) -> dict[int, int]:
    counts = counts.otherwise({})
    return {
        position_of(Field(name, counts.place), programs, "program"): counts[name].whole(most=MAX_ROOMS)
        for name in counts.mapping()
    }


def _read_ids(rows: Field, most: int) -> Positions:
    if len(rows.sequence()) > most:
        rows.refuse(f"has {len(rows.value):,} {rows.place}, and the limit is {most:,}")
    positions: dict[str, int] = {}
    for at, row in enumerate(rows.items()):
        name = row["id"].text()
        if not name:
            row["id"].refuse("must not be empty")
        if positions.setdefault(name, at) != at:
            row["id"].refuse(f"{shown(name)} is already the id of {rows.place}[{positions[name]}]")
    return positions


def _name(row: Field) -> str:
    return row["name"].otherwise("").text() or row["id"].text()


def _read_school(row: Field, programs: Positions) -> School:
    return School(
        id=row["id"].value,
        name=_name(row),
        start=row["start"].clock(),
        rooms=row["rooms"].whole(most=MAX_ROOMS),
        classes=read_classes(row["classes"], programs),
        fixed_classes=read_classes(row["fixed_classes"], programs),
    )


def _read_student(row: Field, programs: Positions, schools: Positions) -> Student:
    return Student(
        id=row["id"].value,
        program=position_of(row["program"], programs, "program"),
        wheelchair=row["wheelchair"].otherwise(False).flag(),
        school=position_of(row["school"], schools, "school") if row["school"].given else None,
        max_ride_minutes=_minutes(row["max_ride_minutes"]) if row["max_ride_minutes"].given else None,
    )


def _read_travel(root: Field) -> Travel:
    rows = [*root["schools"].items(), *root["students"].items()]
    points, estimate = [read_location(row) for row in rows], read_estimate(root["estimate"])
    if root["travel"].given:
        for table in root["travel"]["miles"], root["travel"]["minutes"]:
            if len(table.sequence()) != len(rows):
                table.refuse(f"must have {len(rows)} rows: one for each school, then one for each student")
    else:
        for row, point in zip(rows, points, strict=True):
            miles, minutes = estimate_leg(*points[0], *point, *estimate)
            # Within half of the limit from one place, every two places are within the limit.
            if miles > MAX_MILES / 2 or minutes > MAX_MINUTES / 2:
                row.refuse(
                    f"is {miles:,.0f} miles from {rows[0].place}; check the latitude and longitude of both"
                )
    return read_travel(root, points)
