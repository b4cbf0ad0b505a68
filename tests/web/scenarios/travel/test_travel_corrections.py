import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.scenarios import school, three_schools
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.storing import copy_scenario

pytestmark = pytest.mark.django_db


@pytest.fixture
def estimated(make_scenario):
    return make_scenario(three_schools(travel=None))


def post(client, scenario, name, *ids, **data):
    revision = Scenario.objects.get(pk=scenario.pk).revision
    url = reverse(f"travel:{name}", args=[scenario.pk, *ids])
    return client.post(url, {"revision": revision} | data, follow=True)


def ids(scenario):
    return [each.pk for each in scenario.schools.all()]


def tables(scenario):
    return scenario_document(scenario)["travel"]


def test_typing_minutes_changes_one_direction_and_can_be_undone(as_planner, scenario):
    ash, beech, _ = ids(scenario)
    assert "miles: from a file" in post(as_planner, scenario, "trip", ash, beech, minutes=9).text
    assert tables(scenario)["minutes"][:2] == [[0, 9, 10], [5, 0, 5]]
    assert tables(scenario)["miles"][0][1] == 2
    post(as_planner, scenario, "trip", ash, beech, minutes=9, clear="")
    assert tables(scenario) == three_schools()["travel"]


def test_a_forbidden_pair_is_closed_in_a_copy_too(as_planner, planner, estimated):
    ash, _, cherry = ids(estimated)
    post(as_planner, estimated, "trip", ash, cherry, forbidden="on", both_ways="on")
    post(as_planner, estimated, "rush_hour", rush_factor=2)
    copy = copy_scenario(planner, estimated)
    assert travel.sources(copy) == ["eex", "eee", "xee"]
    assert tables(copy) == tables(estimated)
    assert tables(copy)["miles"][0][2] is None


@pytest.mark.parametrize("minutes", ["-1", "nan", "1e9", "soon"])
def test_a_bad_time_is_refused(as_planner, scenario, minutes):
    assert post(as_planner, scenario, "trip", *ids(scenario)[:2], minutes=minutes).context["form"].errors
    assert not travel.typed_of(scenario).exists()


def test_a_school_with_no_route_is_named_and_needs_both_figures(as_planner, make_scenario):
    document = three_schools()
    for table in document["travel"].values():
        table[0][2] = table[1][2] = None
    scenario = make_scenario(document)
    page = as_planner.get(reverse("travel:index", args=[scenario.pk]))
    assert [problem.school.name for problem in page.context["summary"].problems] == ["Cherry"]
    assert "give miles and minutes" in post(as_planner, scenario, "trip", *ids(scenario)[1:], minutes=4).text
    post(as_planner, scenario, "trip", *ids(scenario)[1:], minutes=4, miles=1)
    assert travel.sources(scenario)[1] == "ttt"


def test_the_factor_spares_miles_and_peoples_own_times(as_planner, scenario, estimated):
    post(as_planner, estimated, "trip", *ids(estimated)[:2], minutes=9)
    before = tables(estimated)
    for each in (scenario, estimated):
        post(as_planner, each, "rush_hour", rush_factor=1.5)
    assert tables(estimated)["minutes"][0] == [0, 9, before["minutes"][0][2] * 1.5]
    assert tables(estimated)["miles"] == before["miles"]
    assert tables(scenario) == three_schools()["travel"]


def test_the_suggestion_ignores_the_factor_that_is_set(as_planner, estimated):
    post(as_planner, estimated, "rush_hour", rush_factor=2)
    (ash, beech, cherry), doubled = ids(estimated), tables(estimated)["minutes"][0]
    url = reverse("travel:rush_hour", args=[estimated.pk])
    timed = {"from1": ash, "to1": beech, "minutes1": doubled[1] * 0.65}
    timed |= {"from2": ash, "to2": cherry, "minutes2": doubled[2] * 0.65}
    assert as_planner.get(url, timed).context["suggestion"] == 1.3
    assert "Check the minutes" in as_planner.get(url, timed | {"minutes2": 200}).text
    assert "Fill this in" in as_planner.get(url, timed | {"to2": ""}).text


def test_queries_do_not_grow_with_the_district(as_planner, make_scenario):
    def queries(size):
        schools = [school(f"s{number}", 35 + number / 100) for number in range(size)]
        scenario = make_scenario({"schools": schools, "demand": []})
        for other in ids(scenario)[1:]:
            post(as_planner, scenario, "trip", ids(scenario)[0], other, minutes=3)
        with CaptureQueriesContext(connection) as captured:
            as_planner.get(reverse("travel:index", args=[scenario.pk]))
        return len(captured)

    assert queries(2) == queries(6)
