"""Plans on their streets, with the real road engine and a synthetic town."""

import shutil

import pytest
from django.urls import reverse

from tests.support import tiny_town
from transfer_planner import roads
from transfer_planner.api.geojson import plan_geojson
from transfer_planner.base.core.maps import pack, unpack
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job, run_waiting_jobs
from transfer_planner.plans.analyses.services import start_analysis
from transfer_planner.plans.planning.legs import empty_legs, plan_legs
from transfer_planner.plans.planning.models import Plan, TracedLeg
from transfer_planner.plans.planning.runs import current_snapshot, start_run
from transfer_planner.plans.planning.streets import streets_of
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.plans.workbench.edits import edit_plan
from transfer_planner.scenarios.travel.graphs import graph_folder
from transfer_planner.scenarios.travel.models import RoadGraph

pytestmark = pytest.mark.skipif(bool(roads.unavailable_reason()), reason="No road engine installs here.")

OVER_THE_RIVER = ["West Bank Road", "Mill Bridge", "East Bank Road"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    points = [roads.Point(id, id, *tiny_town.position(*at)) for id, at in tiny_town.SCHOOLS.items()]
    roads.build_graph(tiny_town.write_extract(folder / "town.osm.pbf"), folder / "graph", points)
    return folder / "graph"


@pytest.fixture
def load_roads(built, planner, settings, tmp_path):
    settings.DATA_DIR = tmp_path

    def load(name="first"):
        shutil.copytree(built, tmp_path / name)
        RoadGraph.objects.update_or_create(district=planner.district, defaults={"folder": name})

    return load


@pytest.fixture
def town(make_scenario):
    document = tiny_town.scenario()
    document["schools"].append(tiny_town.school("island", 1, 13))
    return make_scenario(document)


@pytest.fixture
def drive(planner, town):
    return lambda *schools: save_routes(planner, town, "morning", [{"id": "7", "schools": list(schools)}])


def page(client, plan):
    return client.get(plan.get_absolute_url()).text


def tracing_jobs():
    return Job.objects.filter(kind="streets")


def test_a_solved_plan_has_its_streets_at_once_and_outlasts_the_extract(load_roads, planner, town, as_viewer):
    load_roads()
    run = start_run(planner, town, {"strategy": "direct"}, time_limit=1)
    run_job(run.job_id)
    shutil.rmtree(graph_folder(planner.district))
    TracedLeg.objects.all().delete()
    plan = Plan.objects.get(run=run)
    legs = {(leg.origin, leg.destination): leg for bus in plan_legs(plan).values() for leg in bus}
    crossing = legs["west", "east"]
    assert crossing.streets == OVER_THE_RIVER
    assert crossing.points[0] == tiny_town.position(0, 2)
    assert tiny_town.position(4, 2) in crossing.points
    assert "Market Street" not in legs["north", "south"].streets
    html = page(as_viewer, plan)
    assert "Lines follow the streets." in html
    assert "via West Bank Road, Mill Bridge, East Bank Road" in html
    assert not tracing_jobs().exists()


def test_a_plan_from_before_the_extract_is_traced_by_one_job_and_says_so(load_roads, drive, as_viewer):
    plan = drive("west", "east")
    assert "Lines show the order of stops, not the streets.</span>" in page(as_viewer, plan)
    assert not tracing_jobs().exists()
    load_roads()
    poll = reverse("planning:streets", args=[plan.pk])
    assert "The streets are being traced." in page(as_viewer, plan)
    assert as_viewer.get(poll).json()["poll"] == poll
    run_job(tracing_jobs().get().pk)
    news = as_viewer.get(poll).json()
    assert (news["poll"], news["text"]) == ("", "Lines follow the streets.")
    assert news["via"] == [["", "via West Bank Road, Mill Bridge, East Bank Road"]]
    assert tiny_town.position(4, 4) in unpack(news["lines"][0]["properties"]["shape"])
    assert "Estimated times" in page(as_viewer, plan)


def test_an_analysis_plan_gets_its_streets(load_roads, planner, town):
    load_roads()
    analysis = start_analysis(planner, current_snapshot(town), "buses", {"strategy": "direct"}, time_limit=1)
    run_job(analysis.job_id)
    plan = next(plan for plan in Plan.objects.all() if plan.has_routes)
    streets_of(plan, planner)
    run_waiting_jobs()
    assert {leg.follows_streets for bus in plan_legs(plan).values() for leg in bus} == {True}


def test_traced_legs_are_shared_and_an_edit_keeps_them_without_the_extract(load_roads, drive, planner):
    load_roads()
    drive("south", "west", "east")
    run_waiting_jobs()
    plan = drive("west", "east")
    assert plan_legs(plan)["7"][0].streets == OVER_THE_RIVER
    RoadGraph.objects.all().delete()
    edited = edit_plan(planner, plan, {"op": "add_bus", "schools": ["north", "south"]})
    assert [leg.follows_streets for bus in plan_legs(edited).values() for leg in bus] == [True, False]
    assert tracing_jobs().count() == 1


def test_a_leg_with_no_road_stays_dashed_until_there_is_a_new_extract(load_roads, drive, planner, as_viewer):
    load_roads()
    plan = drive("west", "east", "island")
    run_waiting_jobs()
    html = page(as_viewer, plan)
    assert "The dashed line shows the order of stops, not the streets. The street map has no road" in html
    assert html.count('"dashArray": "3 7"') == 1
    assert tracing_jobs().count() == 1
    load_roads("second")
    assert len(streets_of(plan, planner).untried) == 1


def test_a_damaged_graph_is_reported_once_and_spoils_no_solve(load_roads, planner, town, as_viewer):
    load_roads()
    (graph_folder(planner.district) / "graph.json").unlink()
    run = start_run(planner, town, {"strategy": "direct"}, time_limit=1)
    run_job(run.job_id)
    assert Job.objects.get(pk=run.job_id).state == "done"
    plan = Plan.objects.get(run=run)
    page(as_viewer, plan)
    run_waiting_jobs()
    assert "could not be traced. The stored road network is missing or damaged." in page(as_viewer, plan)
    assert tracing_jobs().count() == 1


def test_geojson_follows_the_streets_once_they_are_traced(load_roads, drive, planner):
    load_roads()
    plan = drive("west", "east")
    before = plan_geojson(plan, streets_of(plan, planner))
    assert before["tracing"]
    assert len(before["features"][-1]["geometry"]["coordinates"]) == 2
    run_waiting_jobs()
    after = plan_geojson(plan, streets_of(plan, planner))
    bus = after["features"][-1]
    assert not after["tracing"]
    assert "OpenStreetMap" in after["attribution"]
    assert list(tiny_town.position(4, 2)[::-1]) in bus["geometry"]["coordinates"]
    assert bus["properties"]["legs"] == [
        {
            "from": "west",
            "to": "east",
            "travel": "estimated",
            "follows_streets": True,
            "streets": OVER_THE_RIVER,
        }
    ]


def test_a_shape_survives_packing_to_about_a_metre():
    points = [(-33.868821, 151.209296), (0, 0), (45.5, -122.600004)]
    assert unpack(pack(points)) == [(-33.86882, 151.2093), (0, 0), (45.5, -122.6)]


@pytest.mark.parametrize("base", ["depot", "yard"])
def test_empty_trips_follow_the_streets(load_roads, planner, make_scenario, base):
    load_roads()
    document = tiny_town.scenario()
    first, second, third = document["schools"][:3]
    spot = {name: third[name] for name in ("latitude", "longitude")}
    if base == "depot":
        document["costs"] = {"depot": spot}
    else:
        document["places"] = [{"id": "yard", **spot}]
        document["fleet"] = {"vehicles": [{"id": "42", "from": "yard", "to": "yard"}]}
    plan = save_routes(
        planner, make_scenario(document), "morning", [{"schools": [first["id"], second["id"]]}]
    )
    run_waiting_jobs()

    [legs] = empty_legs(plan).values()
    assert [leg.follows_streets for leg in legs] == [True, True]
