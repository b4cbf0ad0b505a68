"""A scenario document to rows: all of it, or an InputError and none of it."""

import math
import re
from collections.abc import Collection, Sequence
from datetime import time
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.dispatch import Signal

from solver import InputError
from solver.inner import DemandDoc, Document, SchoolDoc, Unchecked, read_scenario
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked, writes
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district import spelling, travel
from transfer_planner.scenarios.district.costs import check_depot, set_costs
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import (
    NAME_LENGTH,
    Fleet,
    GradeCapacity,
    Rules,
    Scenario,
    ScenarioSchool,
    School,
    Transfer,
    TravelBasis,
    TravelSource,
)

Row = TypeVar("Row", bound=models.Model)

SCENARIO_FIELDS = (
    *("format", "name", "notes", "schools", "places", "demand"),
    *("travel", "estimate", "fleet", "rules", "costs"),
)
SCHOOL_COLUMNS = (
    *("name", "latitude", "longitude", "ready", "start", "dismissal", "due_back"),
    *("hub", "circuit_start", "zone", "parking"),
)
PLACE_COLUMNS = ("name", "latitude", "longitude", "hub", "circuit_start", "zone", "parking")
TRANSFER_COLUMNS = ("students", "grade", "wheelchairs")
# JSON can spell these characters, but UTF-8 or PostgreSQL cannot hold them.
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
MAX_DEPTH = 30
# Sent with `original` and `copy`, inside the transaction, so that other apps can copy their parts.
copied = Signal()


def create_scenario(
    user: User, document: Unchecked, *, origin: str, default_name: str = "Untitled", is_example: bool = False
) -> Scenario:
    """`origin` tells the audit trail where the document came from."""
    read_scenario(document)
    check_depot(document)
    refuse_unstorable(document)
    with locked(user):
        scenario = _store(
            Scenario(district_id=user.district_id, is_example=is_example), document, default_name
        )
        spelling.remember(scenario, document)
        audit.record(user, "scenario.create", scenario, origin)
    return scenario


def replace_scenario(user: User, scenario: Scenario, document: Unchecked, *, seen_revision: int) -> None:
    """Makes the document the scenario's next revision. Earlier runs and plans stay."""
    read_scenario(document)
    refuse_unstorable(document)
    with revising(scenario, user, "Replaced the whole scenario.", seen_revision=seen_revision):
        scenario.sites.delete()
        TravelBasis.objects.filter(scenario=scenario).delete()
        scenario.fleet.delete()
        scenario.rules.delete()
        spelling.remember(_store(scenario, document, scenario.name), document)


@writes
def delete_scenario(user: User, scenario: Scenario) -> None:
    audit.record(user, "scenario.delete", scenario, scenario.name)
    scenario.delete()


@writes
def copy_scenario(user: User, original: Scenario) -> Scenario:
    original = Scenario.objects.get(pk=original.pk)
    name = f"Copy of {original.name}"[:NAME_LENGTH]
    document = scenario_document(original, with_travel=False) | {"name": name}
    copy = _store(Scenario(district_id=user.district_id, is_example=original.is_example), document, name)
    copy.extra = original.extra
    copy.save(update_fields=["extra"])
    travel.copy(original, copy)
    spelling.copy(original, copy)
    copied.send(Scenario, original=original, copy=copy)
    audit.record(user, "scenario.create", copy, f"A copy of scenario {original.pk}")
    return copy


def _store(scenario: Scenario, document: Unchecked, default_name: str) -> Scenario:
    estimate, tables = document.get("estimate") or {}, document.get("travel") or {}
    extra = _others(document, SCENARIO_FIELDS)
    if travel_extra := _others(tables, ("miles", "minutes")):
        extra["travel"] = travel_extra
    scenario.name = str(document.get("name") or "").strip() or default_name[:NAME_LENGTH]
    scenario.notes, scenario.extra = document.get("notes") or "", extra
    scenario.circuity, scenario.mph = estimate.get("circuity"), estimate.get("mph")
    set_costs(scenario, document.get("costs") or {})
    checked(scenario, "").save()
    for model, name in ((Fleet, "fleet"), (Rules, "rules")):
        limits = document.get(name) or {}
        checked(model(scenario=scenario, **_given(limits, limits)), name).save()
    schools = _store_schools(scenario, document["schools"])
    places = _store_places(scenario, document.get("places") or [])
    Transfer.objects.bulk_create(transfer_rows(scenario, document["demand"], schools))
    if tables:
        travel.store([*schools.values(), *places], tables, TravelSource.FILE)
    return scenario


def store_school(scenario: Scenario, entry: Unchecked) -> None:
    """Adds one school that the solver has read, or rewrites the one with its id."""
    identity = _identities(scenario, [entry["id"]])[entry["id"]]
    school, grades = _school(scenario, identity, entry, "schools[0]")
    _save_site(school)
    school.grades.exclude(grade__in=[row.grade for row in grades]).delete()
    GradeCapacity.objects.bulk_create(
        grades,
        update_conflicts=True,
        unique_fields=["school", "grade"],
        update_fields=["capacity", "enrolled", "extra"],
    )


def store_place(scenario: Scenario, entry: Unchecked) -> None:
    """Adds one place that the solver has read, or rewrites the one with its id."""
    identity = _identities(scenario, [entry["id"]], "places")[entry["id"]]
    _save_site(_place(scenario, identity, entry, "places[0]"))


def _save_site(site: ScenarioSchool) -> None:
    if stored := site.scenario.sites.filter(school=site.school).first():
        if stored.is_place != site.is_place:
            kind = "place" if stored.is_place else "school"
            raise InputError("id", f"“{site.school.key}” is already the id of the {kind} {stored}")
        site.pk = stored.pk
    site.save()


def _store_places(scenario: Scenario, entries: Sequence[Unchecked]) -> list[ScenarioSchool]:
    identities = _identities(scenario, [entry["id"] for entry in entries], "places")
    return ScenarioSchool.sites.bulk_create(
        _place(scenario, identities[entry["id"]], entry, f"places[{index}]")
        for index, entry in enumerate(entries)
    )


def blank_place(scenario: Scenario) -> ScenarioSchool:
    """Its bells are never read."""
    return ScenarioSchool(scenario=scenario, is_place=True, hub=False, ready=time(0), start=time(0))


def _place(scenario: Scenario, identity: School, entry: Unchecked, where: str) -> ScenarioSchool:
    place = blank_place(scenario)
    place.school, place.extra = identity, _others(entry, ("id", *PLACE_COLUMNS))
    for name, value in _given(entry, PLACE_COLUMNS).items():
        setattr(place, name, value)
    place.name = place.name or entry["id"]
    return checked(place, where)


def _store_schools(scenario: Scenario, entries: list[SchoolDoc]) -> dict[str, ScenarioSchool]:
    identities = _identities(scenario, [entry["id"] for entry in entries])
    schools, grades = {}, []
    for index, entry in enumerate(entries):
        schools[entry["id"]], its_grades = _school(
            scenario, identities[entry["id"]], entry, f"schools[{index}]"
        )
        grades += its_grades
    ScenarioSchool.objects.bulk_create(schools.values())
    GradeCapacity.objects.bulk_create(grades)
    return schools


def _school(
    scenario: Scenario, identity: School, entry: Unchecked, place: str
) -> tuple[ScenarioSchool, list[GradeCapacity]]:
    school = ScenarioSchool(
        scenario=scenario,
        school=identity,
        extra=_others(entry, ("id", "grades", "grade_times", *SCHOOL_COLUMNS)),
        **_given(entry, ("grade_times", *SCHOOL_COLUMNS)),
    )
    school.name = school.name or entry["id"]
    return checked(school, place), [
        checked(_grade(school, grade, counts), f"{place}.grades.{grade}")
        for grade, counts in (entry.get("grades") or {}).items()
    ]


def _grade(school: ScenarioSchool, grade: str, counts: Unchecked) -> GradeCapacity:
    columns = ("capacity", "enrolled")
    return GradeCapacity(
        school=school, grade=grade, extra=_others(counts, columns), **_given(counts, columns)
    )


def _identities(scenario: Scenario, keys: list[str], listing: str = "schools") -> dict[str, School]:
    """A school with an id that the district has used before is the same school."""
    for index, key in enumerate(keys):
        if len(key) > NAME_LENGTH:
            raise InputError(f"{listing}[{index}].id", f"is longer than {NAME_LENGTH} characters")
    wanted = [School(district_id=scenario.district_id, key=key) for key in sorted(keys)]
    School.objects.bulk_create(wanted, ignore_conflicts=True)
    return {
        school.key: school for school in School.objects.filter(district=scenario.district_id, key__in=keys)
    }


def transfer_rows(
    scenario: Scenario, entries: list[DemandDoc], schools: dict[str, ScenarioSchool]
) -> list[Transfer]:
    """Checked, and not yet saved."""
    transfers = [
        Transfer(
            scenario=scenario,
            origin=schools[entry["from"]],
            destination=schools[entry["to"]],
            extra=_others(entry, ("from", "to", *TRANSFER_COLUMNS)),
            **_given(entry, TRANSFER_COLUMNS),
        )
        for entry in entries
    ]
    return [checked(row, f"demand[{index}]") for index, row in enumerate(transfers)]


def _given(entry: Unchecked, names: Collection[str]) -> Document:
    return {name: entry[name] for name in names if entry.get(name) is not None}


def _others(entry: Unchecked, known: Collection[str]) -> Document:
    return {name: value for name, value in entry.items() if name not in known}


def checked(row: Row, place: str) -> Row:
    """The solver has judged the meaning. This catches what a column cannot hold, such as a very long name."""
    try:
        row.clean_fields(exclude=[field.name for field in row._meta.fields if field.is_relation])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise InputError(f"{place}.{name}".lstrip("."), messages[0]) from error
    return row


def refuse_unstorable(value: Any, place: str = "", depth: int = 0) -> None:
    """Raises InputError for bad characters, numbers that are not finite, and deep nesting."""
    if depth > MAX_DEPTH:
        raise InputError(place, f"is nested more than {MAX_DEPTH} levels deep")
    if isinstance(value, str) and (found := UNSTORABLE.search(value)):
        raise InputError(place, f"holds the character U+{ord(found[0]):04X}, which cannot be stored")
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(place, "is not a finite number")
    if isinstance(value, dict):
        for name, item in value.items():
            refuse_unstorable(name, place or "the scenario", depth)
            refuse_unstorable(item, f"{place}.{name}".lstrip("."), depth + 1)
    elif isinstance(value, list) and place not in ("travel.miles", "travel.minutes"):
        for index, item in enumerate(value):
            refuse_unstorable(item, f"{place}[{index}]", depth + 1)
