import json

import pytest
from django.urls import reverse

from tests.support.scenarios import with_a_fleet
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.vehicle_grid import row_of

LIFT, BUS = with_a_fleet()["fleet"]["vehicles"]


@pytest.fixture
def scenario(make_scenario):
    return make_scenario(with_a_fleet())


@pytest.fixture
def send(as_planner, scenario):
    """Cells are (row, column, was, now). Gives the errors."""

    def post(page, *cells):
        edits = [dict(zip(("row", "column", "was", "now"), cell, strict=True)) for cell in cells]
        url = reverse(f"district:save_{page}", args=[scenario.pk])
        response = as_planner.post(url, {"edits": json.dumps(edits)})
        if response.status_code == 302:
            return ""
        return response.context["problem"] + " ".join(
            e["error"] for e in response.context["page_data"]["edits"]
        )

    return post


def saved(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def test_two_people_edit_the_vehicles_at_once(send, scenario):
    typed = {
        "name": "7",
        "from": "north YARD",
        "afternoon.free": "2:40",
        "morning": "no",
        "cost_per_bus": "$25",
    }
    new = [(-1, column, "yes" if column == "morning" else "", now) for column, now in typed.items()]
    assert not send(
        "vehicles", *new, (row_of("lift"), "remove", "no", "yes"), (row_of("42"), "seats", "50", "51")
    )
    assert not send("vehicles", (row_of("42"), "morning.due", "8:40 AM", "8:30"))
    assert "just made this “51”" in send("vehicles", (row_of("42"), "seats", "50", "52"))
    assert "removed" in send("vehicles", (row_of("lift"), "seats", "", "9"))
    assert "Another vehicle has this number" in send("vehicles", *new)
    seven = {"id": "7", "from": "yard", "to": "yard", "morning": False, "afternoon": {"free": "14:40"}}
    assert saved(scenario)["fleet"]["vehicles"] == [
        BUS | {"seats": 51, "morning": BUS["morning"] | {"due": "08:30"}},
        seven | {"cost_per_bus": 25},
    ]


def test_removing_every_vehicle_goes_back_to_like_buses(send, scenario, as_planner):
    rules = reverse("district:rules", args=[scenario.pk])
    assert "yard no longer applies" in as_planner.get(rules).text
    send("vehicles", *((row_of(key), "remove", "no", "yes") for key in ("lift", "42")))
    assert "vehicles" not in saved(scenario)["fleet"]
    assert "no longer" not in as_planner.get(rules).text


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ((-1, "seats", "", "9"), "Bus number is"),
        ((row_of("42"), "seats", "50", "0"), "Seats must"),
        ((row_of("42"), "from", "", "Nort yard"), "did you mean North yard"),
        ((row_of("42"), "morning.due", "8:40 AM", "7:00"), "before the vehicle is free"),
        ((row_of("42"), "afternoon.free", "", "3:00"), "Runs PM"),
    ],
)
def test_a_wrong_vehicle_is_marked(send, scenario, cell, expected):
    assert expected in send("vehicles", cell)
    assert saved(scenario) == with_a_fleet()


def test_places_are_added_moved_and_removed_with_their_trips(send, scenario, as_planner):
    lot = [(-1, "name", "", "Lot"), (-1, "latitude", "", "35.32"), (-1, "longitude", "", "-94.4")]
    assert "Give its longitude" in send("places", *lot[:2])
    assert "check the latitude" in send("places", *lot[:2], (-1, "longitude", "", "94.4"))
    assert not send("places", *lot)
    assert "Another place" in send("places", *lot)
    ash, (yard, new) = scenario.schools.get(name="Ash"), scenario.places
    trip = reverse("travel:trip", args=[scenario.pk, new.pk, ash.pk])
    as_planner.post(trip, {"revision": 2, "minutes": 33})
    before = saved(scenario)["travel"]["minutes"]
    assert not send("map", (yard.pk, "latitude", "35.31", "35.5"))
    after = saved(scenario)["travel"]["minutes"]
    assert (after[4][0], after[3][0] > before[3][0]) == (33, True)

    removals = [(place.pk, "remove", "no", "yes") for place in (new, yard)]
    assert "vehicles start or end there: lift" in send("places", *removals)
    assert scenario.places.count() == 2
    assert not send("places", removals[0])
    assert [place["id"] for place in saved(scenario)["places"]] == ["yard"]


def test_the_matrix_keeps_wheelchairs(send, scenario):
    row = scenario.transfers.get(wheelchairs=1)
    cell = row.origin_id, str(row.destination_id), str(row.students)
    assert "1 wheelchair" in send("matrix", (*cell, ""))
    assert not send("matrix", (*cell, "1"))
    assert scenario.transfers.get(wheelchairs=1).students == 1


def test_grade_times_are_edited_on_the_school_page(as_planner, scenario):
    url = reverse("district:school", args=[scenario.pk, scenario.schools.get(name="Ash").pk])
    assert "8:10" in str(as_planner.get(url).context["times"][0]["start"])
    form = {
        key: with_a_fleet()["schools"][0][key] for key in ("name", "latitude", "longitude", "ready", "start")
    }
    form |= {"grades-TOTAL_FORMS": 0, "grades-INITIAL_FORMS": 0}
    as_planner.post(url, form | {"revision": 1})
    assert saved(scenario)["schools"][0]["grade_times"] == {"K": {"start": "08:10"}}
    form |= {"revision": 2, "times-TOTAL_FORMS": 3, "times-INITIAL_FORMS": 1, "times-1-dismissal": "2:00"}
    assert "Say which grade" in as_planner.post(url, form).text
    as_planner.post(url, form | {"times-1-grade": "PK"})
    assert saved(scenario)["schools"][0]["grade_times"] == {"PK": {"dismissal": "14:00"}}
