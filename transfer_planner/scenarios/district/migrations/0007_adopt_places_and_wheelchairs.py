"""Release 0.1.0 kept `places`, `grade_times` and `wheelchairs` unread, in `extra` and in snapshots.

A scenario adopts those that are sound, and keeps the rest under another name, such as `uploaded_places`.
A snapshot renames them all, because its plans were made without them.
"""

from datetime import time
from typing import Any

from django.db import migrations

from solver import InputError
from solver.inner import read_scenario

PLACE_COLUMNS = ("name", "latitude", "longitude", "hub", "circuit_start", "zone", "parking")
SOME_SCHOOL = {"id": "a", "latitude": 0, "longitude": 0, "ready": "07:00", "start": "08:00"}


def is_readable(**document: Any) -> bool:
    try:
        read_scenario({"demand": []} | document)
    except InputError:
        return False
    return True


def set_aside(entry: dict[str, Any], name: str) -> bool:
    if name not in entry:
        return False
    spare = f"uploaded_{name}"
    while spare in entry:
        spare += "_"
    entry[spare] = entry.pop(name)
    return True


def adopt_places(apps: Any, scenario: Any) -> bool:
    places, sites = scenario.extra["places"], apps.get_model("district", "ScenarioSchool").objects
    schools = [
        SOME_SCHOOL | {"id": key, "latitude": latitude, "longitude": longitude}
        for key, latitude, longitude in scenario.schools.values_list("school__key", "latitude", "longitude")
    ]
    estimate = {"circuity": scenario.circuity, "mph": scenario.mph}
    if not places or not is_readable(schools=schools, places=places, estimate=estimate):
        return False
    if any(len(place.get(name) or "") > 200 for place in places for name in ("id", "name", "zone")):
        return False
    for place in scenario.extra.pop("places"):
        identity, _ = apps.get_model("district", "School").objects.get_or_create(
            district_id=scenario.district_id, key=place["id"]
        )
        given = {name: place[name] for name in PLACE_COLUMNS if place.get(name) is not None}
        sites.create(
            scenario=scenario,
            school=identity,
            is_place=True,
            ready=time(0),
            start=time(0),
            extra={name: value for name, value in place.items() if name not in ("id", *PLACE_COLUMNS)},
            **{"hub": False} | given | {"name": given.get("name") or place["id"]},
        )
    return True


def adopt(apps: Any, schema_editor: Any) -> None:
    scenarios, changed = apps.get_model("district", "Scenario").objects, set()
    for school in apps.get_model("district", "ScenarioSchool").objects.filter(extra__has_key="grade_times"):
        if is_readable(schools=[SOME_SCHOOL | {"grade_times": school.extra["grade_times"]}]):
            school.grade_times = school.extra.pop("grade_times")
        set_aside(school.extra, "grade_times")
        school.save()
        changed.add(school.scenario_id)
    for row in apps.get_model("district", "Transfer").objects.filter(extra__has_key="wheelchairs"):
        if type(count := row.extra["wheelchairs"]) is int and 0 <= count <= row.students:
            row.wheelchairs = row.extra.pop("wheelchairs")
        set_aside(row.extra, "wheelchairs")
        row.save()
        changed.add(row.scenario_id)
    for scenario in scenarios.all():
        if "places" in scenario.extra or scenario.pk in changed:
            if "places" in scenario.extra and not adopt_places(apps, scenario):
                set_aside(scenario.extra, "places")
            scenario.revision += 1
            scenario.save()


def rename_in_snapshots(apps: Any, schema_editor: Any) -> None:
    snapshots = apps.get_model("planning", "Snapshot").objects
    for pk in list(snapshots.values_list("pk", flat=True)):
        document = snapshots.get(pk=pk).document
        renamed = [
            set_aside(document, "places"),
            *(set_aside(school, "grade_times") for school in document["schools"]),
            *(set_aside(row, "wheelchairs") for row in document["demand"]),
        ]
        if any(renamed):
            snapshots.filter(pk=pk).update(document=document)


class Migration(migrations.Migration):
    dependencies = [
        ("district", "0006_vehicles_and_places"),
        ("planning", "0006_streets_and_travel_sources"),
    ]
    operations = [
        migrations.RunPython(adopt, migrations.RunPython.noop),
        migrations.RunPython(rename_in_snapshots, migrations.RunPython.noop),
    ]
