import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from solver.model.limits import MAX_SCHOOLS
from tests.support.scenarios import grid, three_schools
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario


@pytest.fixture
def send(as_planner):
    """Cells are (school, column, was, now). In the matrix the column is a school too."""

    def post(scenario, page, *cells, **others):
        ids = dict(scenario.schools.values_list("school__key", "pk"))
        edits = [
            {"row": ids.get(row, 10**9), "column": str(ids.get(column, column)), "was": was, "now": now}
            for row, column, was, now in cells
        ]
        url = reverse(f"district:save_{page}", args=[scenario.pk])
        return as_planner.post(url, {"edits": json.dumps(edits), **others})

    return post


def saved(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def returned(response):
    return response.context["page_data"]["edits"]


def test_cells_are_read_as_people_type_them(send, scenario):
    typed = [("start", "8:00 AM", "815"), ("dismissal", "", "3:05"), ("due_back", "", "3:30 p.m.")]
    typed += [("hub", "yes", "no"), ("parking", "", "0")]
    send(scenario, "grid", *(("ash", *cell) for cell in typed))
    changed = {"start": "08:15", "dismissal": "15:05", "due_back": "15:30", "hub": False, "parking": 0}
    assert saved(scenario)["schools"][0] == three_schools()["schools"][0] | changed


@pytest.mark.parametrize(
    ("page", "cell", "expected"),
    [
        ("grid", ("ash", "start", "8:00 AM", "8:75"), "Enter a time"),
        ("grid", ("ash", "start", "8:00 AM", ""), "required"),
        ("grid", ("ash", "dismissal", "", "3:00"), "both afternoon times"),
        ("grid", ("ash", "latitude", "35.3", "nan"), "Enter a number"),
        ("grid", ("ash", "parking", "", "-1"), "greater than or equal to 0"),
        ("grid", ("gone", "zone", "", "east"), "removed"),
        ("matrix", ("ash", "beech", "3", "2.5"), "whole number"),
        ("matrix", ("ash", "ash", "", "2"), "need no transfer"),
        ("matrix", ("ash", "gone", "", "2"), "removed"),
    ],
)
def test_a_wrong_entry_is_marked_and_loses_no_other(send, scenario, page, cell, expected):
    wrong, right = returned(
        send(scenario, page, cell, ("cherry", "zone" if page == "grid" else "ash", "", "7"))
    )
    assert expected in wrong["error"]
    assert (wrong["now"], right["now"], right["error"]) == (cell[3], "7", "")
    assert saved(scenario) == three_schools()


def test_entries_survive_a_refusal_of_the_whole(send, scenario):
    response = send(scenario, "matrix", ("cherry", "ash", "", "10000"))
    assert "the limit is" in response.context["problem"]
    assert returned(response)[0]["now"] == "10000"


@pytest.mark.parametrize("edits", ["{", "{}", '[{"row": "1"}]'])
def test_a_garbled_request_changes_nothing(send, scenario, edits):
    assert "Nothing was saved" in send(scenario, "grid", edits=edits).text


@pytest.mark.parametrize(("page", "column", "was"), [("grid", "parking", ""), ("matrix", "beech", "3")])
def test_two_people_clash_only_over_the_same_cell(send, scenario, page, column, was):
    send(scenario, page, ("ash", column, was, "5"))
    assert send(scenario, page, ("cherry", column, "", "2")).status_code == 302
    assert send(scenario, page, ("ash", column, was, "5")).status_code == 302
    before = saved(scenario)

    [clash] = returned(send(scenario, page, ("ash", column, was, "6")))
    assert "made this “5”" in clash["error"]
    assert saved(scenario) == before

    send(scenario, page, ("ash", column, clash["was"], "6"))
    assert saved(scenario) != before


@pytest.mark.parametrize(
    ("total", "expected"),
    [("9", {"K": 2, "1": 3, "": 4}), ("5", {"K": 2, "1": 3}), ("", {}), ("4", {"K": 2, "1": 3, "": 1})],
)
def test_a_total_never_guesses_at_grades(send, make_scenario, total, expected):
    rows = [
        {"from": "ash", "to": "beech", "students": n, "grade": g} for g, n in (("", 1), ("K", 2), ("1", 3))
    ]
    scenario = make_scenario(three_schools(demand=rows))
    send(scenario, "matrix", ("ash", "beech", "6", total))
    assert dict(scenario.transfers.values_list("grade", "students")) == expected


@pytest.mark.parametrize(("box", "kept"), [({}, True), ({"estimate_travel": "on"}, False)])
def test_a_dragged_school_keeps_its_trips_unless_told(send, scenario, box, kept):
    send(scenario, "map", ("ash", "latitude", "35.3", "35.1"), **box)
    document = saved(scenario)
    assert (document["schools"][0]["latitude"], document["travel"]["miles"][0][1] == 2) == (35.1, kept)


def test_the_largest_district_saves_more_cells_than_a_form_may_have_fields(send, make_scenario, settings):
    scenario = make_scenario(grid(MAX_SCHOOLS) | {"travel": None, "demand": []})
    cells = [(f"s{a}", f"s{b}", "", "1") for a in range(2, MAX_SCHOOLS) for b in range(2)]
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 10
    send(scenario, "matrix", *cells)
    send(scenario, "grid", *((f"s{n}", "zone", "", "east") for n in range(MAX_SCHOOLS)))
    assert scenario.transfers.count() == len(cells)
    assert scenario.schools.filter(zone="east").count() == MAX_SCHOOLS


def queries(action):
    with CaptureQueriesContext(connection) as captured:
        assert action().status_code in (200, 302)
    return len(captured)


def test_queries_do_not_grow_with_the_district(as_planner, make_scenario, send):
    def counts(size):
        scenario = make_scenario(grid(size))
        pages = ("grid", "map", "matrix", "rules", "details", "add_school")
        urls = [reverse(f"district:{page}", args=[scenario.pk]) for page in pages]
        urls += [reverse("district:school", args=[scenario.pk, scenario.schools.first().pk]), "/"]
        zones = [(f"s{n}", "zone", "", "east") for n in range(size)]
        pairs = [(f"s{n}", f"s{n - 1}", "", "1") for n in range(1, size)]
        return [
            *(queries(lambda url=url: as_planner.get(url)) for url in urls),
            queries(lambda: send(scenario, "grid", *zones)),
            queries(lambda: send(scenario, "matrix", *pairs)),
        ]

    assert counts(4) == counts(40)
