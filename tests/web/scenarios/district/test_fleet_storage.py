from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.urls import reverse

from solver import InputError
from solver.inner import Field, read_scenario
from tests.support.scenarios import three_schools, with_a_fleet
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district import changes, travel
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.spelling import document_as_written
from transfer_planner.scenarios.district.storing import copy_scenario, create_scenario, replace_scenario
from transfer_planner.year.children.year_end import roll_over

ADOPT = "0007_adopt_places_and_wheelchairs"


def saved(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def test_a_fleet_survives_a_download_a_copy_a_replacement_and_the_year_end(planner):
    table = [[0 if a == b else 10 * a + b + 1 for b in range(4)] for a in range(4)]
    document = with_a_fleet() | {"travel": {"miles": table, "minutes": table}}
    scenario = create_scenario(planner, document, origin="")
    replace_scenario(planner, scenario, document, seen_revision=1)
    assert document_as_written(Scenario.objects.get(pk=scenario.pk)) == document
    assert (scenario.schools.count(), len(travel.sources(scenario))) == (3, 4)
    others = saved(copy_scenario(planner, scenario)), saved(roll_over(planner, scenario, "Next"))
    for other in *others, current_snapshot(scenario).document:
        for name in "schools", "places", "demand", "fleet", "rules", "travel":
            assert other[name] == document[name]

    changes.save_school(scenario, document["schools"][1] | {"id": "new"})
    miles = saved(scenario)["travel"]["miles"]
    assert (miles[4][0], miles[0][4]) == (table[3][0], table[0][3])


def test_a_site_that_a_vehicle_uses_is_not_removed(planner, as_planner):
    scenario = create_scenario(planner, with_a_fleet(), origin="")
    url = reverse("district:remove_school", args=[scenario.pk, scenario.schools.get(name="Ash").pk])
    for page in as_planner.get(url), as_planner.post(url, {"revision": 1}):
        assert "vehicles start or end there: 42" in page.text
    assert scenario.schools.count() == 3
    with pytest.raises(InputError, match="already the id of the place North yard"):
        changes.save_school(scenario, with_a_fleet()["schools"][1] | {"id": "yard"})


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ([{"students": 9}], [1]),
        ([{"students": 9, "wheelchairs": 0}], [0]),
        ([{"students": 2, "grade": "K"}, {"students": 2, "grade": "1"}], [1, None]),
    ],
)
def test_a_sync_that_only_counts_heads_keeps_the_wheelchairs(planner, sent, expected):
    scenario = create_scenario(planner, with_a_fleet(), origin="")
    pair = {end: with_a_fleet()["demand"][0][end] for end in ("from", "to")}
    changes.sync_demand(scenario, Field([pair | row for row in sent], "demand"), replace=True)
    assert [row.get("wheelchairs") for row in saved(scenario)["demand"]] == expected


@pytest.mark.parametrize("sound", [True, False])
def test_fields_that_the_first_release_kept_unread_are_migrated(planner, sound):
    table = [[1] * 3] * 3
    document = three_schools() | {"travel": {"miles": table, "minutes": table}}
    scenario, fleet = create_scenario(planner, document, origin=""), with_a_fleet()
    places, times, chairs = (
        (fleet["places"], fleet["schools"][0]["grade_times"], 1) if sound else (["depot"], "early", True)
    )
    Scenario.objects.update(extra={"places": places})
    scenario.schools.update(extra={"grade_times": times})
    scenario.transfers.update(extra={"wheelchairs": chairs})
    snapshot = current_snapshot(scenario)

    migration = import_module(f"transfer_planner.scenarios.district.migrations.{ADOPT}")
    apps = MigrationLoader(connection).project_state(("district", ADOPT)).apps
    for operation in migration.Migration.operations:
        operation.code(apps, None)

    snapshot.refresh_from_db()
    now = current_snapshot(scenario).document
    for found, prefix in (snapshot.document, "uploaded_"), (now, "" if sound else "uploaded_"):
        assert len(read_scenario(found).schools) == (3 if prefix else 4)
        assert found[f"{prefix}places"] == places
        assert found["schools"][0][f"{prefix}grade_times"] == times
        assert found["demand"][0][f"{prefix}wheelchairs"] == chairs
