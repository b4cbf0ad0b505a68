import pytest

from tests.support.scenarios import grid, oddly_named, school, three_schools
from transfer_planner.scenarios.district.examples import EXAMPLES

ROW = {"from": "ash", "to": "cherry", "students": 2}
SEATS = {"school": "ash", "grade": "K", "capacity": 60, "enrolled": 64}


def refused_at(response):
    assert response.status_code == 400
    return response.json()["error"]["fields"][0]["path"]


def wordy():
    document = three_schools(
        notes=None, estimate={}, rules={"separate_zones": False, "max_ride_minutes": None}
    )
    document["schools"][0] |= {"hub": True, "circuit_start": True, "ready": "7:30", "start": "08:00:00"}
    document["schools"][1] |= {"zone": None, "grades": {}, "name": ""}
    document["demand"] += [ROW | {"grade": None}, ROW | {"students": 0}]
    return document | {"name": " Padded ", "travel": None}


def terse():
    return {"schools": [{k: v for k, v in school("a", 35).items() if k != "name"}], "demand": []}


@pytest.mark.parametrize("make", [wordy, terse, oddly_named, *(one.document for one in EXAMPLES.values())])
def test_a_document_comes_back_field_for_field(api, at, make):
    created = api.post("scenarios/", make())
    assert created.status_code == 201
    assert api.get(f"scenarios/{created.json()['id']}/document/").json() == make()
    assert api.put(f"{at}document/", make()).json()["revision"] == 2
    assert api.get(f"{at}document/").json() == make()


def test_an_edit_outranks_the_original_wording(api, make_scenario):
    at = f"scenarios/{make_scenario(wordy()).pk}/"
    api.patch(f"{at}schools/ash/", {"hub": False, "ready": "07:35"})
    api.patch(at, {"rules": {"max_ride_minutes": 30}})
    api.delete(f"{at}schools/beech/")

    document = api.get(f"{at}document/").json()
    assert document["schools"][0] == wordy()["schools"][0] | {"hub": False, "ready": "07:35"}
    assert document["rules"] == {"separate_zones": False, "max_ride_minutes": 30}


def test_copy_change_and_delete(api, at):
    copy = f"scenarios/{api.post(f'{at}copy/').json()['id']}/"
    changed = api.patch(
        copy, {"name": "Spring", "fleet": {"buses": 2, "seats": None}, "estimate": {"mph": 30}}
    ).json()

    assert changed["fleet"] == {"buses": 2, "cost_per_bus": 100, "cost_per_mile": 2}
    assert (changed["name"], changed["estimate"]["mph"], changed["student_count"]) == ("Spring", 30, 7)
    assert api.delete(copy).status_code == 204
    assert api.get(copy).status_code == 404
    assert api.get(f"{at}document/").json() == three_schools()


def test_a_school_may_have_any_id_and_others_keep_their_travel_times(api, at):
    assert api.post(f"{at}schools/", school("a/b ñ", 35.36)).status_code == 201
    assert api.patch(f"{at}schools/a%2Fb%20%C3%B1/", {"zone": "east"}).json()["zone"] == "east"
    assert [row["id"] for row in api.get(f"{at}schools/?zone=east").json()["results"]] == ["a/b ñ"]
    assert api.delete(f"{at}schools/a%2Fb%20%C3%B1/").status_code == 204
    assert api.get(f"{at}document/").json() == three_schools()


def test_a_school_that_moved_is_estimated_again(api, at):
    api.patch(f"{at}schools/ash/", {"latitude": 35.2, "estimate_travel": True})
    miles = api.get(f"{at}document/").json()["travel"]["miles"]
    assert miles[0][1] > 10 and miles[1][2] == 2


def test_demand_is_upserted_by_pair_and_grade(api, at):
    rows = [ROW, ROW | {"grade": "K"}, {"from": "ash", "to": "beech", "students": 0}]
    assert api.patch(f"{at}demand/", {"demand": rows}).json() == {"changed": True, "revision": 2}
    assert api.patch(f"{at}demand/", {"demand": rows}).json() == {"changed": False, "revision": 2}
    assert api.get(f"{at}demand/?from=ash").json()["results"] == rows[:2]
    assert api.get(at).json()["student_count"] == 8

    assert api.put(f"{at}demand/", {"demand": [ROW]}).json()["revision"] == 3
    assert api.get(f"{at}demand/").json()["results"] == [ROW]


def test_capacities_are_upserted_or_replaced(api, at):
    first = SEATS | {"grade": "1"}
    api.patch(f"{at}capacities/", {"capacities": [SEATS, first]})
    api.patch(f"{at}capacities/", {"capacities": [SEATS | {"enrolled": 70}]})
    assert api.get(f"{at}capacities/").json()["results"] == [SEATS | {"enrolled": 70}, first]
    assert api.put(f"{at}capacities/", {"capacities": [first]}).json()["changed"]
    assert api.get(f"{at}schools/ash/").json()["grades"] == {"1": {"capacity": 60, "enrolled": 64}}


@pytest.mark.parametrize(
    ("method", "route", "body", "path"),
    [
        ("put", "demand/", {"demand": [ROW, ROW | {"students": -1}]}, "demand[1].students"),
        ("put", "demand/", {"demand": [ROW, ROW | {"grade": "g" * 51}]}, "demand[1].grade"),
        ("patch", "demand/", {"demand": [ROW | {"students": 10_000}]}, "demand"),
        ("put", "demand/", {}, "demand"),
        ("patch", "capacities/", {"capacities": [SEATS, SEATS]}, "capacities[1]"),
        ("patch", "", {"name": "New", "rules": {"max_ride_minute": 1}}, "rules.max_ride_minute"),
        ("patch", "", {"\ud800": 1}, "\ud800"),
        ("put", "document/", three_schools(name="n" * 201), "name"),
        ("post", "schools/", school("ash", 35), "id"),
        ("patch", "schools/ash/", {"latitude": 91}, "latitude"),
        ("patch", "schools/ash/", {"id": "oak"}, "id"),
    ],
)
def test_a_bad_change_is_refused_by_path_and_changes_nothing(api, at, method, route, body, path):
    assert refused_at(getattr(api, method)(at + route, body)) == path
    document = api.get(f"{at}document/")
    assert (document.json(), document["ETag"]) == (three_schools(), '"1"')


def test_ids_in_a_body_are_scoped_to_the_district(other_api, scenario, plan):
    at = f"scenarios/{other_api.post('scenarios/', grid(3)).json()['id']}/"
    row = {"from": "s0", "to": "ash", "students": 1}

    assert refused_at(other_api.patch(f"{at}demand/", {"demand": [row]})) == "demand[0].to"
    assert refused_at(other_api.patch(f"{at}capacities/", {"capacities": [SEATS]})) == "capacities[0].school"
    assert refused_at(other_api.post(f"{at}check/", plan.document)) == "buses[0].stops[0].school"
    assert other_api.get(f"{at}schools/ash/").status_code == 404
    assert other_api.get(f"plans/?scenario={scenario.pk}").json()["count"] == 0
    assert other_api.post(f"{at}schools/", school("ash", 35.1, name="Theirs")).status_code == 201
    assert scenario.schools.first().name == "Ash"


def test_a_stale_revision_is_refused(api, at):
    seen = {"If-Match": api.get(at)["ETag"]}
    assert api.patch(at, {"notes": "First"}, headers=seen)["ETag"] == '"2"'
    assert api.patch(at, {"notes": "Second"}, headers=seen).status_code == 412
    assert api.delete(at, headers=seen).status_code == 412
    assert api.get(at).json()["notes"] == "First"


def test_a_mistaken_query_is_refused(api, at):
    api.patch(f"{at}schools/ash/", {"hub": False})
    assert [row["id"] for row in api.get(f"{at}schools/?hub=false").json()["results"]] == ["ash"]
    for query in ("hub=maybe", "hub=", "zones=east", "page_size=all", "zone=a&zone=b"):
        assert refused_at(api.get(f"{at}schools/?{query}")) == query.partition("=")[0]


def test_lists_are_paged_in_few_queries(api, make_scenario, django_assert_max_num_queries):
    at = f"scenarios/{make_scenario(grid(30)).pk}/"
    for route in ("schools", "demand"):
        with django_assert_max_num_queries(8):
            page = api.get(f"{at}{route}/?page_size=25").json()
        assert (page["count"], len(page["results"])) == (30, 25)
        assert len(api.client.get(page["next"]).json()["results"]) == 5
