import pytest

from solver.model.travel import estimate_leg
from tests.support.scenarios import three_schools, three_schools_plan
from transfer_planner.api.routes.plans import PlanSerializer
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.runs import current_snapshot, new_plan, new_variant
from transfer_planner.plans.planning.sources import Sources
from transfer_planner.scenarios.district.models import TypedTrip


@pytest.mark.parametrize(
    ("letters", "words", "label"),
    [
        (["ere", "eer", "eee"], "Road times", "road"),
        (["rer", "rre", "rrr"], "Estimated times", "estimated"),
        (["rrr", "rrt", "rrr"], "Times: 1 road, 1 typed", "mixed"),
    ],
)
def test_a_plan_is_labelled_by_the_legs_that_it_drives(scenario, as_viewer, letters, words, label):
    Snapshot.objects.filter(pk=current_snapshot(scenario).pk).update(travel_sources=letters)
    plan = new_plan(current_snapshot(scenario), three_schools_plan())
    plan.save()
    assert f">{words}</span>" in as_viewer.get(plan.get_absolute_url()).text
    assert PlanSerializer(plan).data["travel"]["label"] == label


def test_a_snapshot_and_its_variants_keep_the_sources_of_their_day(scenario):
    first, second, _ = scenario.schools.all()
    typed = TypedTrip.objects.create(origin=first, destination=second, forbidden=True)
    snapshot = current_snapshot(scenario)
    typed.delete()
    snapshot.refresh_from_db()
    assert new_variant(snapshot, snapshot.document, "Suppose.").travel_sources[0][1] == "x"


def test_a_plan_from_an_older_release_is_labelled(plan):
    Snapshot.objects.update(travel_sources=None)
    Plan.objects.update(stored_travel=None)
    assert Plan.objects.get().travel == {"road": 0, "estimated": 0, "typed": 2, "forbidden": 0}


def test_an_older_snapshots_estimates_are_told_from_its_given_times():
    document = three_schools()
    a, b, c = document["schools"]
    miles, minutes = estimate_leg(a["latitude"], a["longitude"], b["latitude"], b["longitude"])
    document["travel"]["miles"][0][1], document["travel"]["minutes"][0][1] = miles, minutes
    sources = Sources(document, None)
    assert (sources.of(a["id"], b["id"]), sources.of(b["id"], c["id"])) == ("estimated", "typed")
