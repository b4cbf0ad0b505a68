import pytest
from django.contrib.messages import get_messages
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from solver.formats.settings import FLEET_FIELDS, RULE_FIELDS
from solver.model.limits import MAX_STUDENTS
from solver.model.travel import estimate_leg
from tests.support.scenarios import grid, school, three_schools
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario

ELM = {
    "name": "Elm",
    "latitude": 35.4,
    "longitude": -94.4,
    "ready": "07:30",
    "start": "08:00",
    "hub": "on",
    "circuit_start": "on",
    "grades-TOTAL_FORMS": 1,
    "grades-INITIAL_FORMS": 0,
}


@pytest.fixture
def send(as_planner):
    def post(scenario, route, data, *ids):
        revision = Scenario.objects.get(pk=scenario.pk).revision
        return as_planner.post(
            reverse(f"district:{route}", args=[scenario.pk, *ids]), {"revision": revision} | data
        )

    return post


def saved(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def test_a_new_school_gets_estimated_trips_and_the_others_keep_theirs(send, scenario):
    send(
        scenario,
        "add_school",
        ELM | {"grades-0-grade": "K", "grades-0-capacity": 20, "grades-0-enrolled": 22},
    )

    document = saved(scenario)
    assert document["schools"][3] == school("elm", 35.4, grades={"K": {"capacity": 20, "enrolled": 22}})
    assert document["travel"]["miles"][0] == [0, 2, 4, estimate_leg(35.3, -94.4, 35.4, -94.4)[0]]


def test_schools_may_share_a_name(send, scenario):
    send(scenario, "add_school", ELM | {"name": "Ash"})
    assert [entry["id"] for entry in saved(scenario)["schools"]] == ["ash", "beech", "cherry", "ash-2"]


def test_a_longitude_without_its_sign_is_refused_by_name(send, scenario):
    response = send(scenario, "add_school", ELM | {"longitude": 94.4})

    assert "Elm: is" in response.context["problem"]
    assert "from Ash" in response.context["problem"]
    assert response.context["form"]["name"].value() == "Elm"
    assert saved(scenario) == three_schools()


@pytest.mark.parametrize(("box", "kept"), [({}, True), ({"estimate_travel": "on"}, False)])
def test_a_moved_school_keeps_its_trips_unless_told(send, scenario, box, kept):
    send(scenario, "school", ELM | box, scenario.schools.first().pk)
    miles = saved(scenario)["travel"]["miles"]
    assert (miles[0][1] == 2, miles[1][0] == 2, miles[1][2]) == (kept, kept, 2)


def test_grades_can_be_swapped_and_removed(send, make_scenario):
    grades = {grade: {"capacity": seats, "enrolled": 1} for grade, seats in (("K", 10), ("1", 20), ("2", 30))}
    scenario = make_scenario(
        three_schools(schools=[school("elm", 35, grades=grades)], demand=[], travel=None)
    )
    elm = scenario.schools.get()
    data = ELM | {"grades-TOTAL_FORMS": 4, "grades-INITIAL_FORMS": 3, "grades-2-DELETE": "on"}
    for at, (row, grade) in enumerate(zip(elm.grades.all(), "1K2", strict=True)):
        values = {"id": row.pk, "grade": grade, "capacity": row.capacity, "enrolled": 1}
        data |= {f"grades-{at}-{name}": value for name, value in values.items()}

    send(scenario, "school", data, elm.pk)

    assert dict(elm.grades.values_list("grade", "capacity")) == {"1": 10, "K": 20}


def test_removing_a_school_takes_its_transfers_and_trips(send, scenario):
    send(scenario, "remove_school", {}, scenario.schools.first().pk)

    document = saved(scenario)
    assert document["demand"] == [{"from": "beech", "to": "cherry", "students": 4}]
    assert document["travel"]["miles"] == [[0, 2], [2, 0]]


def test_hubs_and_starts_are_saved_together(send, scenario):
    ash, beech, _ = scenario.schools.all()
    send(scenario, "save_hubs", {"hub": [beech.pk], "circuit_start": [ash.pk, beech.pk]})
    assert list(scenario.schools.values_list("hub", "circuit_start")) == [
        (False, True),
        (True, True),
        (False, False),
    ]


def test_transfers_are_added_changed_and_removed(send, scenario):
    ash, beech, cherry = (row.pk for row in scenario.schools.all())
    first, second = scenario.transfers.all()

    send(scenario, "add_transfer", {"origin": cherry, "destination": ash, "students": 6, "grade": "K"})
    send(scenario, "transfer", {"origin": ash, "destination": beech, "students": 9}, first.pk)
    send(scenario, "transfer", {"remove": ""}, second.pk)

    assert saved(scenario)["demand"] == [
        {"from": "ash", "to": "beech", "students": 9},
        {"from": "cherry", "to": "ash", "students": 6, "grade": "K"},
    ]
    assert AuditEntry.objects.first().detail == "Removed Beech to Cherry."


@pytest.mark.parametrize(
    ("to", "students", "expected"),
    [(0, 1, "other than the one"), (1, -1, "greater than or equal to 0"), (1, MAX_STUDENTS, "the limit is")],
)
def test_a_bad_transfer_is_refused(send, scenario, to, students, expected):
    schools = scenario.schools.all()
    data = {"origin": schools[0].pk, "destination": schools[to].pk, "students": students}
    assert expected in send(scenario, "add_transfer", data).text
    assert saved(scenario) == three_schools()


def test_every_fleet_and_rules_field_can_be_edited(send, scenario):
    fleet, rules = dict.fromkeys(FLEET_FIELDS, 7), dict.fromkeys(RULE_FIELDS, 3) | {"separate_zones": True}
    del fleet["vehicles"]
    rules |= {"keep_parking": True, "no_change_grades": ["K", "1"]}
    estimate = {"circuity": 1.2, "mph": 31}

    send(scenario, "save_rules", fleet | rules | estimate | {"no_change_grades": "k, 1st"})

    assert saved(scenario) == three_schools(fleet=fleet, rules=rules, estimate=estimate)


def test_one_wrong_entry_keeps_the_others_on_the_page(send, scenario):
    response = send(scenario, "save_rules", {"buses": 12, "stop_minutes": -1})
    assert list(response.context["rules"].errors) == ["stop_minutes"]
    assert 'value="12"' in response.text
    assert saved(scenario) == three_schools()


def test_a_stale_page_cannot_overwrite_in_silence(send, scenario):
    send(scenario, "details", {"name": "First"})

    warned = send(scenario, "details", {"name": "Second", "revision": 1})
    assert "Someone changed this scenario" in warned.text
    assert saved(scenario)["name"] == "First"

    send(scenario, "details", {"name": "Second", "revision": warned.context["revision"]})
    assert saved(scenario)["name"] == "Second"


@pytest.mark.parametrize(
    "route", ["planning:overview", "district:schools", "district:transfers", "district:download"]
)
def test_queries_do_not_grow_with_the_district(as_planner, make_scenario, route):
    counts = []
    for size in (4, 40):
        url = reverse(route, args=[make_scenario(grid(size)).pk])
        with CaptureQueriesContext(connection) as queries:
            assert as_planner.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_name_that_ends_in_a_full_stop_ends_its_sentence(send, scenario):
    scenario.schools.filter(name="Ash").update(name="Ash Elem.")
    answer = send(scenario, "remove_school", {}, scenario.schools.first().pk)
    assert [str(message) for message in get_messages(answer.wsgi_request)] == ["Removed Ash Elem."]
