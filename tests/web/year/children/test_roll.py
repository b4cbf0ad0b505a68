"""The roll, the counts that follow it, and each child's seat."""

from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from solver import InputError
from tests.support.children import NAMES, named
from tests.support.scenarios import three_schools_plan
from transfer_planner.plans.planning.runs import new_plan
from transfer_planner.plans.workbench.baseline import todays_plan
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.sheets import dates
from transfer_planner.year.children import roll
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.riders import riders_of
from transfer_planner.year.children.year_end import roll_over
from transfer_planner.year.publishing.service import service_of
from transfer_planner.year.publishing.versions import publish

SHEET = (
    "Student Number,First Name,Last Name,Grade,Zoned,Attending,Home Language,AM/PM,Registration Date\n"
    "007,Zoë,Quillfeather,0,Ash,Beech,Spanish,AM,8/3/2026\n"
    "008,Ana,=1+1,2,Cherry,Ash,,am & pm,2026-08-01\n"
    "009,Stays,Put,2,Ash,Ash,,,\n"
)


def demand(scenario):
    return {(row["from"], row["to"]): row["students"] for row in scenario_document(scenario)["demand"]}


def buses(user, publication):
    journeys = publication.morning.document["journeys"]
    riders = riders_of(user, service_of(publication), "morning", purpose="A test")
    return {child.name: journeys[at]["legs"][0]["bus"] for at, group in riders.items() for child in group}


def split(plan, *parts):
    """Ash to Beech goes in parts, each a bus and its students."""
    document = three_schools_plan()
    first = document["journeys"].pop(0)
    document["buses"].append({"id": "2", "kind": "route", "stops": document["buses"][0]["stops"][:2]})
    document["journeys"] += [
        first | {"students": students, "legs": [{"bus": bus, "board": 0, "alight": 1}]}
        for bus, students in parts
    ]
    document["options"]["split_pairs"] = True
    document["totals"] |= {"buses": 2, "miles": 6, "cost": 212}
    made = new_plan(plan.snapshot, document)
    made.save()
    return made


def test_the_counts_follow_the_roll(planner, scenario):
    named(planner, scenario, NAMES[0])
    child = named(planner, scenario, NAMES[1], already_counted=False)
    assert demand(scenario) == {("ash", "beech"): 4, ("beech", "cherry"): 4}

    roll.move_child(planner, scenario, child, attending="cherry")
    assert demand(scenario) == {("ash", "beech"): 3, ("beech", "cherry"): 4, ("ash", "cherry"): 1}

    roll.withdraw_child(planner, scenario, child)
    assert ("ash", "cherry") not in demand(scenario)
    with pytest.raises(InputError, match="already"):
        roll.withdraw_child(planner, scenario, child)

    roll.move_child(planner, scenario, child, last_day=None)
    assert demand(scenario)["ash", "cherry"] == 1
    assert Child.objects.get(pk=child.pk).registered_on == date(2020, 8, 1)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"student_id": "S7001"}, "student_id"),
        ({"attending": "ash"}, "attending"),
        ({"zoned": "oak"}, "zoned"),
        ({"name": " "}, "name"),
        ({"first_day": "2026-09-02", "last_day": "2026-09-01"}, "last_day"),
        ({"first_day": "9/2/2026"}, "first_day"),
    ],
)
def test_a_bad_child_changes_nothing(api, scenario, children, change, place):
    body = {"student_id": "1", "name": "New Child", "zoned": "ash", "attending": "beech"} | change
    answer = api.post(f"scenarios/{scenario.pk}/children/", body).json()
    assert answer["error"]["fields"][0]["path"] == place
    assert (Child.objects.count(), demand(scenario)["ash", "beech"]) == (3, 3)


def test_a_child_keeps_their_bus_across_versions_and_withdrawals(planner, scenario, plan):
    first, *_ = [named(planner, scenario, name) for name in NAMES]
    today = {"afternoon": None, "effective_from": timezone.localdate()}
    publish(planner, morning=split(plan, ("1", 2), ("2", 1)), **today)
    reordered = publish(planner, morning=split(plan, ("2", 1), ("1", 2)), **today)
    assert buses(planner, reordered) == dict(zip(NAMES, "112", strict=True))

    roll.withdraw_child(planner, scenario, first)
    assert buses(planner, reordered) == {NAMES[1]: "1", NAMES[2]: "2"}


def test_the_search_names_the_bus_or_says_why_there_is_none(api, planner, scenario, published, children):
    named(planner, scenario, "New Arrival", "cherry", "ash")
    named(planner, scenario, "Next Week", first_day=timezone.localdate() + timedelta(days=7))
    named(planner, scenario, "Only Home", rides="afternoon")

    def morning(query):
        [found] = api.post("children/search/", {"query": query}).json()["results"]
        return found["trips"][0]

    leg = {
        "bus": "1",
        "driver": "",
        "board": "Ash",
        "depart": "07:30:00",
        "alight": "Beech",
        "arrive": "07:35:00",
    }
    assert morning("quill, ZOE") == {"period": "morning", "state": "seated", "legs": [leg], "notes": []}
    assert [morning(text)["state"] for text in ("arrival", "week", "home")] == [
        "no_seat",
        "not_started",
        "does_not_ride",
    ]


def test_the_pages_add_move_and_withdraw(as_planner, scenario):
    entry = {"name": "<b>Al</b>", "student_id": "1", "zoned": "ash", "attending": "beech", "rides": "both"}
    entry["registered_on"] = "2026-08-03"
    listed = as_planner.post(reverse("children:add", args=[scenario.pk]), entry, follow=True)
    assert "&lt;b&gt;Al" in listed.text and demand(scenario)["ash", "beech"] == 4

    ids = [scenario.pk, Child.objects.get().pk]
    assert (
        "must differ"
        in as_planner.post(reverse("children:change", args=ids), entry | {"zoned": "beech"}).text
    )
    as_planner.post(reverse("children:change", args=ids), entry | {"attending": "cherry"})
    assert demand(scenario)["ash", "cherry"] == 1
    as_planner.post(reverse("children:withdraw", args=ids), {"last_day": "2026-12-18"})
    assert demand(scenario) == {("ash", "beech"): 3, ("beech", "cherry"): 4}


@pytest.mark.parametrize("page", ["children:index", "children:office"])
def test_queries_do_not_grow_with_the_roll(as_planner, planner, scenario, published, children, page):
    def queries():
        as_planner.get(reverse(page))  # gives out the seats
        with CaptureQueriesContext(connection) as captured:
            as_planner.get(reverse(page))
        return len(captured)

    before = queries()
    for number in range(3):
        named(planner, scenario, f"Child {number}", "beech", "cherry")
    assert queries() == before


def test_an_import_names_counted_children_and_counts_new_ones(api, scenario):
    def send(text, **options):
        body = {"kind": "children", "text": text, "options": options}
        return api.post(f"scenarios/{scenario.pk}/imports/", body).json()

    send(SHEET)
    assert list(
        Child.objects.values_list("student_id", "name", "grade", "language", "rides", "registered_on")
    ) == [
        ("008", "Ana =1+1", "2", "", "both", date(2026, 8, 1)),
        ("007", "Zoë Quillfeather", "K", "Spanish", "morning", date(2026, 8, 3)),
    ]
    assert demand(scenario) == {("ash", "beech"): 3, ("beech", "cherry"): 4, ("cherry", "ash"): 1}
    assert send(SHEET)["changes"] == []
    assert "row 2" in send(SHEET.replace("8/3/2026", "13/3/2026"))["error"]["message"]

    moved = "Student id,Name,Zoned,Attending\n007,Zoë Quillfeather,Ash,Cherry\n"
    zoe = Child.objects.get(student_id="007")
    send(moved)
    assert (demand(scenario)["ash", "beech"], demand(scenario)["ash", "cherry"]) == (2, 1)
    send(moved, complete=True)
    assert demand(scenario) == {("ash", "cherry"): 1}
    assert list(Child.objects.filter(withdrawn=False).values_list("pk", "registered_on")) == [
        (zoe.pk, date(2026, 8, 3))
    ]


@pytest.mark.parametrize(
    "cell", ["8/17/26", "2026-08-17T00:00:00", "Aug 17, 2026", "17-Aug-26", "46251", "20260817"]
)
def test_a_date_is_read_as_people_write_it(cell):
    assert dates.day(cell) == date(2026, 8, 17)


def test_rolling_over_keeps_schools_and_routes(planner, scenario, published):
    new = roll_over(planner, scenario, "Next year")
    assert scenario_document(new) == scenario_document(scenario) | {"name": "Next year"}
    assert todays_plan(new).totals["miles"] == 4
    assert demand(roll_over(planner, scenario, "Empty", keep_transfers=False)) == {}
