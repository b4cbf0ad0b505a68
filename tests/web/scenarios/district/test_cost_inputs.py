from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from solver import InputError
from solver.formats.fields import Field
from tests.support.scenarios import three_schools
from transfer_planner.scenarios.district.changes import change_details
from transfer_planner.scenarios.district.defaults import NEW_SCENARIO_RULES
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.storing import copy_scenario

DEPOT = {"latitude": 35.31, "longitude": -94.41}
COSTS = {"school_days": 175, "depot": DEPOT, "driver_hourly_pay": 22.5, "paid_minimum_minutes": 120}


def saved():
    return scenario_document(Scenario.objects.latest("pk"))


def test_a_new_scenario_starts_cautious(as_planner):
    as_planner.post(reverse("district:create"), {"name": "Fall"})
    assert saved()["rules"] == NEW_SCENARIO_RULES
    assert saved()["fleet"]["seats"] == 65


def test_costs_and_parking_survive_storing_and_copying(planner, make_scenario):
    document = three_schools(costs=COSTS)
    document["schools"][0]["parking"] = 0
    copy = copy_scenario(planner, make_scenario(document))
    assert (copy.school_days, copy.schools.first().parking) == (175, 0)
    assert saved() == document | {"name": copy.name}


@pytest.mark.parametrize(
    ("costs", "place"),
    [({"school_days": 0}, "costs.school_days"), ({"depot": DEPOT | {"longitude": 94.41}}, "costs.depot")],
)
def test_wrong_costs_are_refused_by_place(make_scenario, costs, place):
    with pytest.raises(InputError) as refusal:
        make_scenario(three_schools(costs=costs))
    assert refusal.value.place == place


def test_a_change_to_one_cost_keeps_the_others(make_scenario):
    change_details(make_scenario(three_schools(costs=COSTS)), Field({"costs": {"depot": None}}))
    assert saved()["costs"] == {name: value for name, value in COSTS.items() if name != "depot"}


def test_the_page_wants_a_whole_depot_near_the_schools(as_planner, scenario):
    url, data = reverse("district:save_rules", args=[scenario.pk]), {"revision": 1, "depot_latitude": 35.31}
    assert "Give both numbers" in as_planner.post(url, data).text
    assert "from the nearest school" in as_planner.post(url, data | {"depot_longitude": 94.41}).text
    as_planner.post(url, data | {"depot_longitude": -94.41})
    assert saved()["costs"] == {"depot": DEPOT}


def test_an_upgrade_keeps_fields_that_used_to_be_unread(scenario):
    Scenario.objects.update(extra={"costs": "high"})
    for name, parking in (("Ash", 3), ("Beech", "in front")):
        scenario.schools.filter(name=name).update(extra={"parking": parking})

    import_module("transfer_planner.scenarios.district.migrations.0004_adopt_costs_and_parking").adopt(
        apps, None
    )

    ash, beech, _ = saved()["schools"]
    assert (saved()["uploaded_costs"], ash["parking"], beech["uploaded_parking"]) == ("high", 3, "in front")
