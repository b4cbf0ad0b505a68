"""Reads JSON files and scenario documents."""

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solver.formats.fields import Field, shown
from solver.formats.remedies import read_remedies
from solver.formats.remembering import Remembered
from solver.formats.settings import FLEET_FIELDS, RULE_FIELDS, read_afternoon, read_costs, read_settings
from solver.formats.travel import read_estimate, read_travel
from solver.formats.vehicles import check_sites
from solver.model.document import Document
from solver.model.errors import InputError
from solver.model.limits import MAX_DEMAND_ROWS, MAX_FILE_BYTES, MAX_PLACES, MAX_SCHOOLS, MAX_STUDENTS
from solver.model.scenario import Demand, Scenario, School
from solver.model.settings import Fleet, Rules
from solver.model.units import END_OF_DAY

FORMAT = 1


def parse_json(data: bytes) -> Any:
    """The JSON in a file saved as UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(data) > MAX_FILE_BYTES:
        raise InputError("the file", f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if not data.strip():
        raise InputError("the file", "is empty")
    try:
        text = data.decode(json.detect_encoding(data))
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(place, f"is not valid JSON: {error.msg.removesuffix(' at')}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}", "is not UTF-8 text; save the file as UTF-8") from None
    except RecursionError:
        raise InputError("the file", "is nested too deeply") from None
    except ValueError:
        raise InputError("the file", "holds a number with too many digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise InputError(f"the field {shown(name)}", "is given twice in one object")
    return fields


def _refuse_constant(name: str) -> None:
    raise InputError(f"the value {name}", "is not a number that JSON allows; use null for no value")


def check_format(document: Field) -> None:
    version = document["format"].otherwise(FORMAT)
    if version.whole(least=1) != FORMAT:
        version.refuse(f"is {version.value}, but this version of Transfer Planner reads format {FORMAT}")


@Remembered
def read_scenario(document: object) -> Scenario:
    root = Field(document)
    check_format(root)
    if root["kind"].value == "special_needs":
        root["kind"].refuse("this is a special-needs document, not a transfer scenario")
    root["notes"].otherwise("").text()
    schools = read_sites(root)
    positions = {school.id: at for at, school in enumerate(schools) if not school.is_place}
    fleet = Fleet(**read_settings(root["fleet"], FLEET_FIELDS))
    check_sites(root["fleet"].otherwise({})["vehicles"], {site.id: at for at, site in enumerate(schools)})
    return Scenario(
        name=root["name"].otherwise("").text(),
        schools=schools,
        demand=_read_demand(root["demand"], positions),
        fleet=fleet,
        rules=Rules(**read_settings(root["rules"], RULE_FIELDS)),
        costs=read_costs(root["costs"]),
        estimate=read_estimate(root["estimate"]),
        travel=read_travel(root, [(school.latitude, school.longitude) for school in schools]),
        afternoon=read_afternoon(root["afternoon"]),
        remedies=read_remedies(root["remedies"], positions),
    )


def read_sites(root: Field) -> tuple[School, ...]:
    """The schools, and then the places."""
    return _read_sites({name: root[name].value for name in ("schools", "places")})


@Remembered
def _read_sites(lists: Document) -> tuple[School, ...]:
    root = Field(lists)
    sites, seen = [], dict[str, str]()
    for name, rows, most, read in (
        ("schools", root["schools"], MAX_SCHOOLS, _read_school),
        ("places", root["places"].otherwise([]), MAX_PLACES, _read_place),
    ):
        if len(rows.sequence()) > most:
            rows.refuse(f"has {len(rows.value):,} {name}, and the limit is {most:,}")
        for row in rows.items():
            sites.append(site := read(row))
            if seen.setdefault(site.id, row.place) != row.place:
                row["id"].refuse(f"{shown(site.id)} is already the id of {seen[site.id]}")
    return tuple(sites)


def read_schools(rows: Field) -> tuple[School, ...]:
    return read_sites(Field({"schools": rows.value}))


def _read_place(row: Field) -> School:
    site_id = row["id"].text()
    if not site_id:
        row["id"].refuse("must not be empty")
    return School(
        id=site_id,
        name=row["name"].otherwise("").text() or site_id,
        latitude=row["latitude"].number(-90, 90),
        longitude=row["longitude"].number(-180, 180),
        ready=0,
        start=END_OF_DAY,
        dismissal=None,
        due_back=None,
        hub=row["hub"].otherwise(False).flag(),
        circuit_start=row["circuit_start"].otherwise(True).flag(),
        zone=row["zone"].text() if row["zone"].given else None,
        parking=row["parking"].whole() if row["parking"].given else None,
        is_place=True,
    )


def _read_school(row: Field) -> School:
    site, grades = _read_place(row), row["grades"].otherwise({})
    for grade in grades.mapping():
        Field(grade, grades.place).text()
        grades[grade]["capacity"].whole()
        grades[grade]["enrolled"].whole()
    return replace(
        site,
        ready=row["ready"].clock(),
        start=row["start"].clock(),
        dismissal=row["dismissal"].clock() if row["dismissal"].given else None,
        due_back=row["due_back"].clock() if row["due_back"].given else None,
        hub=row["hub"].otherwise(True).flag(),
        grade_times=_read_grade_times(row["grade_times"].otherwise({})),
        is_place=False,
    )


def _read_grade_times(grades: Field) -> dict[str, dict[str, int]]:
    times = {}
    for grade in grades.mapping():
        if not Field(grade, grades.place).text():
            grades.refuse("names a grade with no name")
        own = grades[grade]
        own.allow_only(("ready", "start", "dismissal", "due_back"))
        times[grade] = {name: own[name].clock() for name in own.mapping() if own[name].given}
    return times


def read_school_id(field: Field, positions: Mapping[str, int]) -> int:
    if field.text() not in positions:
        field.refuse(f"no school has the id {shown(field.value)}")
    return positions[field.value]


def _read_demand(rows: Field, positions: Mapping[str, int]) -> tuple[Demand, ...]:
    if len(rows.sequence()) > MAX_DEMAND_ROWS:
        rows.refuse(f"has {len(rows.value):,} rows, and the limit is {MAX_DEMAND_ROWS:,}")
    demand = []
    for row in rows.items():
        origin, destination = read_school_id(row["from"], positions), read_school_id(row["to"], positions)
        if origin == destination:
            row.refuse(f"goes from {shown(row['from'].value)} to itself")
        grade = row["grade"].text() if row["grade"].given else None
        students = row["students"].whole(most=MAX_STUDENTS)
        demand.append(
            Demand(origin, destination, students, grade, row["wheelchairs"].otherwise(0).whole(most=students))
        )
    students = sum(row.students for row in demand)
    if students > MAX_STUDENTS:
        rows.refuse(f"has {students:,} children, and the limit is {MAX_STUDENTS:,}")
    return tuple(demand)
