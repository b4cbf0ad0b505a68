import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.forms import form_in
from tests.support.scenarios import grid
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.planning.listing import Lister
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.plans.workbench.edits import edit_plan, next_edit
from transfer_planner.scenarios.district.storing import delete_scenario

EARLY = {"op": "set_departure", "bus": "1", "stop": 0, "time": "07:20"}
NEW_BUS = {"op": "add_bus", "schools": ["beech", "cherry"]}


def post(client, plan, edit):
    return client.post(reverse("workbench:edit", args=[plan.pk]), edit, follow=True)


@pytest.mark.parametrize(
    ("edit", "answer", "routes"),
    [
        (
            {"op": "move_stop", "stop": 2, "to": 0},
            "Made Cherry stop 1 of bus 1. That leaves 4 children",
            ["cab"],
        ),
        ({"op": "add_stop", "stop": 3, "school": "ash"}, "4 miles more, $8.00 more", ["abca"]),
        ({"op": "remove_stop", "stop": 0}, "Ash to Beech has 3 children, and the plan carries 0", ["bc"]),
        ({"op": "remove_bus"}, "This plan has no buses", []),
        (NEW_BUS, "Stops of bus 2", ["abc", "bc"]),
        (EARLY, "leave at 7:20 AM, but are not ready until 7:30 AM", ["abc"]),
    ],
)
def test_each_edit_makes_a_new_plan_and_is_answered(as_planner, plan, edit, answer, routes):
    before = plan.document
    page = post(as_planner, plan, {"bus": "1"} | edit)

    edited = page.context["plan"]
    assert answer in page.text
    assert ["".join(stop["school"][0] for stop in bus["stops"]) for bus in edited.document["buses"]] == routes
    assert edited.parent == plan and Plan.objects.get(pk=plan.pk).document == before
    assert f'action="/plans/{plan.pk}/edit/"' in page.text
    assert "1 change by hand" in as_planner.get(edited.get_absolute_url()).text


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"op": "add_stop", "stop": 1, "school": "ash"}, "Bus 1 already stops at Ash there."),
        (EARLY | {"time": "soon"}, "The time must be one such as 7:45 AM"),
        ({"op": "add_bus", "schools": ["ash", "ash"]}, "The bus lists Ash twice in a row."),
        ({"op": "move_group", "journey": 0, "buses": '["1"]', "students": 9}, "from 1 to 3, not 9"),
        ({"op": "remove_stop", "stop": "x"}, "Enter a whole number"),
    ],
)
def test_a_bad_edit_changes_nothing(as_planner, plan, edit, cause):
    assert cause in post(as_planner, plan, {"bus": "1"} | edit).text
    assert Plan.objects.count() == 1


def test_a_colleague_takes_neither_my_place_in_the_list_nor_my_redo(
    as_planner, planner, make_user, scenario, plan
):
    mine = edit_plan(planner, plan, EARLY)
    theirs = edit_plan(make_user("admin"), plan, NEW_BUS)

    assert [entry.id for entry in Lister(planner).leading(Plan.objects.all())] == [mine.pk]
    assert next_edit(plan, planner).plan == mine
    after_undoing_theirs = as_planner.get(reverse("workbench:edit", args=[plan.pk]), {"undone": theirs.pk})
    assert after_undoing_theirs.context["redo"].plan == theirs


def test_new_data_outdates_an_edited_plan_and_a_new_name_does_not(as_planner, planner, scenario, plan):
    edited = edit_plan(planner, plan, EARLY)

    def marks():
        return [
            "Data changed since" in as_planner.get(scenario.get_absolute_url()).text,
            "has been edited since" in as_planner.get(edited.get_absolute_url()).text,
        ]

    def save(page, field, **entries):
        form = form_in(as_planner.get(reverse(page, args=[scenario.pk])), field)
        assert form.send(entries).status_code == 302

    save("district:details", "notes", name="Renamed")
    renamed = as_planner.patch(f"/api/v1/scenarios/{scenario.pk}/", {"name": "Again"}, "application/json")
    save("district:rules", "seats")
    assert renamed.json()["revision"] == 3 and marks() == [False, False]
    save("district:rules", "seats", seats=48)
    assert marks() == [True, True]


def test_only_the_latest_edit_is_listed(as_planner, planner, scenario, plan):
    undone = edit_plan(planner, plan, EARLY)
    last = edit_plan(planner, edit_plan(planner, plan, NEW_BUS), {"op": "remove_bus", "bus": "2"})

    listed = as_planner.get(scenario.get_absolute_url()).text.partition("other-plans")[0]
    assert f'"{last.get_absolute_url()}"' in listed and f'"{undone.get_absolute_url()}"' not in listed
    delete_scenario(planner, scenario)
    assert not Plan.objects.exists()


def test_a_locked_bus_is_kept_while_the_rest_is_solved(as_planner, planner, plan):
    late_start = edit_plan(planner, plan, EARLY | {"time": "07:41"})
    stranding = edit_plan(planner, late_start, {"op": "remove_stop", "bus": "1", "stop": 2})
    as_planner.post(f"/plans/{stranding.pk}/solve-rest/", {"locked": "1", "time_limit": 1})
    run_job(Run.objects.get().job_id)

    solved = Run.objects.get().plan
    kept = next(bus for bus in solved.document["buses"] if bus["id"] == "1")
    assert [(stop["school"], stop["depart"]) for stop in kept["stops"]] == [
        ("ash", "07:41:00"),
        ("beech", "07:46:00"),
    ]
    assert solved.keeps_rules and (solved.totals["buses"], solved.parent) == (2, stranding)


def test_a_bus_that_breaks_a_rule_is_refused_before_queueing(as_planner, planner, plan):
    broken = edit_plan(planner, plan, EARLY)
    page = as_planner.post(f"/plans/{broken.pk}/solve-rest/", {"locked": "1", "time_limit": 1}, follow=True)
    assert "Nothing was started. Bus 1 breaks a rule" in page.text and "cannot be locked" in page.text
    assert not Run.objects.exists()


def test_queries_do_not_grow_with_the_district(as_planner, planner, make_scenario):
    def queries(size):
        scenario = make_scenario(grid(size))
        routes = [{"schools": [f"s{n}", f"s{(n + 2) % size}"]} for n in range(size)]
        plan = save_routes(planner, scenario, "morning", routes)
        with CaptureQueriesContext(connection) as captured:
            assert as_planner.get(f"/scenarios/{scenario.pk}/today/").status_code == 200
            assert post(as_planner, plan, EARLY).redirect_chain
        return len(captured)

    assert queries(5) == queries(30)
