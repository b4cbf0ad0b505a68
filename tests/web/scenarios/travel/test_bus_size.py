"""The district's bus size, from its page to times, streets and papers, with the real engine."""

import io
import json

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from tests.support import special_needs, tiny_town
from tests.support.travelling import needs_roads
from transfer_planner.advice.special_needs.presentation import plan_map
from transfer_planner.advice.special_needs.services import start_advice
from transfer_planner.advice.special_needs.studies import create_study
from transfer_planner.base.jobs.runner import run_waiting_jobs
from transfer_planner.plans.planning.legs import plan_legs
from transfer_planner.plans.planning.models import PlanStreets, TracedLeg
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.plans.workbench.edits import edit_plan
from transfer_planner.roads import BusSize
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import TravelBasis
from transfer_planner.scenarios.travel import bus_size, services
from transfer_planner.year.publishing.versions import publish
from transfer_planner.year.reports.orders import Order
from transfer_planner.year.reports.packets import fill

pytestmark = [pytest.mark.django_db, needs_roads]

OFFER, WARNING = "were not looked up for that size", "check for low bridges"


@pytest.fixture
def town(make_scenario, planner, settings, tmp_path):
    """Its roads are loaded for a bus that fits under the low bridge."""
    settings.DATA_DIR = tmp_path
    scenario = make_scenario(tiny_town.north_side_scenario())
    extract = tiny_town.write_extract(tmp_path / "town.osm.pbf", north_side=True).read_bytes()
    bus_size.change(planner, height_feet=7.5)
    services.start_with_extract(planner, scenario, [extract], "town.osm.pbf", keep_given=False)
    run_waiting_jobs()
    scenario.refresh_from_db()
    return scenario


def test_a_taller_bus_is_offered_new_times_and_old_plans_keep_their_streets(town, planner, as_planner):
    tab, form = (reverse(f"travel:{name}", args=[town.pk]) for name in ("index", "bus_size"))
    plan = save_routes(planner, town, "morning", [{"id": "7", "schools": ["west", "east"]}])
    run_waiting_jobs()
    assert OFFER not in as_planner.get(tab).text
    assert WARNING not in as_planner.get(plan.get_absolute_url()).text
    assert scenario_document(town)["travel"]["miles"][0][1] < 1

    assert "less than or equal to 15" in as_planner.post(form, BusSize(132)._asdict()).text
    assert OFFER in as_planner.post(form, BusSize()._asdict(), follow=True).text
    assert as_planner.get(reverse("api:travel", args=[town.pk])).json()["needs_refresh"]
    as_planner.post(reverse("travel:refresh", args=[town.pk]))
    edited = edit_plan(planner, plan, {"op": "add_bus", "schools": ["east", "west"]})
    run_waiting_jobs()

    assert OFFER not in as_planner.get(tab).text
    assert scenario_document(town)["travel"]["miles"][0][1] > 1.5
    assert "Low Bridge" in plan_legs(plan)["7"][0].streets
    assert WARNING in as_planner.get(plan.get_absolute_url()).text
    sheet = PdfReader(io.BytesIO(fill(Order(planner, plan, "drivers.pdf")).getvalue())).pages[0]
    assert WARNING in " ".join(sheet.extract_text().split())
    assert "Low Bridge" not in plan_legs(edited)["7"][0].streets
    assert WARNING not in as_planner.get(edited.get_absolute_url()).text

    # The first release stored no size with either.
    TravelBasis.objects.update(road_bus=None)
    stored = PlanStreets.objects.get(plan=edited)
    for route in stored.legs.values():
        del route["bus"]
    stored.save()
    assert OFFER in as_planner.get(tab).text
    assert WARNING in as_planner.get(edited.get_absolute_url()).text


def test_a_larger_bus_is_pointed_out_where_people_plan_and_read_routes(town, planner, as_planner):
    plan = save_routes(planner, town, "morning", [{"id": "7", "schools": ["west", "east"]}])
    run_waiting_jobs()
    version = publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())
    notices = {town: "Refresh them first", plan: "a smaller vehicle", version: "a smaller vehicle"}

    for height, is_warned in (7, False), (11, True):
        bus_size.change(planner, height_feet=height)
        for page, words in notices.items():
            assert (words in as_planner.get(page.get_absolute_url()).text) == is_warned
        assert (
            "count on a low bridge" in as_planner.get(reverse("travel:index", args=[town.pk])).text
        ) == is_warned


def test_the_api_changes_only_the_measures_given(as_planner):
    def change(**measures):
        return as_planner.patch(reverse("api:bus_size"), measures, content_type="application/json")

    change(height_feet=10.5)
    assert change(length_feet=35).json() == BusSize(10.5, length_feet=35)._asdict()
    refused = change(weight_pounds=16)
    assert refused.status_code == 400
    assert "weight_pounds" in refused.text


def test_special_needs_routes_follow_the_streets_and_only_the_search_keeps_them(town, planner):
    def at(*corner):
        return dict(zip(("latitude", "longitude"), tiny_town.position(*corner), strict=True))

    document = special_needs.town()
    document["schools"] = [document["schools"][0] | at(0, 4)]
    near, off_the_map = document["students"]
    document["students"] = [near | at(0, 2), off_the_map | at(-6, 2)]
    advice = start_advice(planner, create_study(planner, document))
    run_waiting_jobs()
    advice.refresh_from_db()

    drawn = plan_map(advice.document, advice.points[0])
    script = drawn.script
    assert json.loads(drawn.names) == ["Far\n6:1 class"]
    assert str(list(tiny_town.position(4, 2)[::-1])) in script  # The end of the bridge.
    assert script.count('"dashArray": "3 5"') == 1
    assert not TracedLeg.objects.exists()
