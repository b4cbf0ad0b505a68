"""Finding the best plan, comparing plans, and what a plan's page says of its consequences."""

import re
from dataclasses import asdict, replace
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from solver import InputError
from solver.hand_edits import plan_from_routes
from tests.support.deciding_data import crossing, finished_search, with_afternoon
from tests.support.scenarios import grid, oddly_named, three_schools
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.comparing.recommending import recommend
from transfer_planner.plans.comparing.services import start_search
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import BrokenPlan, current_snapshot, new_plan, start_run
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.scenarios.district.editing import revising

ONE_BUS = [["ash", "beech", "cherry"]]
TWO_BUSES = [["ash", "beech"], ["beech", "cherry"]]


def words(response):
    assert response.status_code == 200
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", response.text)).split())


def row(response, measure):
    cells = re.search(rf'data-measure="{measure}".*?</tr>', response.text, re.S)[0]
    return re.findall(r"<td[^>]*>(.*?)</td>", cells)


def routes(lists):
    return [{"schools": schools} for schools in lists]


def driven(scenario, lists, period="morning"):
    snapshot = current_snapshot(scenario)
    document = plan_from_routes(snapshot.document, routes(lists), {"period": period})
    plan = new_plan(snapshot, document, allow_faults=True, label="Tried")
    plan.save()
    return plan


def compare(client, first, second):
    return client.get(f"/scenarios/{first.snapshot.scenario_id}/compare/?a={first.pk}&b={second.pk}")


def test_the_button_sets_three_plans_side_by_side(as_planner, planner, scenario):
    save_routes(planner, scenario, "morning", routes(TWO_BUSES))
    waiting = as_planner.post(f"/scenarios/{scenario.pk}/best/", follow=True)
    assert "Finding the best plan" in words(waiting)
    search = Search.objects.get()
    run_job(search.morning.job_id)

    page = as_planner.get(search.get_absolute_url())

    assert row(page, "drivers") == ["2", "1", "1"]
    assert row(page, "dollars_a_year") == ["$37,440", "$19,440", "$19,440"]
    assert "against the existing routes it saves 1 driver and $18,000 a year" in words(page)
    assert search.get_absolute_url() in as_planner.get(scenario.get_absolute_url()).text


def test_with_no_plan_a_button_applies_the_fix(as_planner, planner, make_scenario):
    scenario = make_scenario(three_schools(fleet={"buses": 0}))
    search = start_search(planner, scenario, time_limit=20)
    run_job(search.morning.job_id)

    assert "Search again with at most 1 bus" in words(as_planner.get(search.get_absolute_url()))
    as_planner.post(f"/searches/{search.pk}/morning/fixes/0/")

    assert Search.objects.latest("pk").morning.options["fleet"] == {"buses": 1}
    assert as_planner.post(f"/searches/{search.pk}/afternoon/fixes/0/").status_code == 404


def test_with_no_limit_on_lateness_only_what_cannot_be_helped_is_allowed(planner, make_scenario):
    document = three_schools()
    document["schools"][1]["start"] = "07:32"
    search = start_search(planner, make_scenario(document))
    assert search.morning.options["rules"] == {"max_late_minutes": 3}
    assert search.afternoon is None


def test_a_stopped_search_and_an_empty_scenario_say_so(as_planner, planner, scenario, make_scenario):
    search = start_search(planner, scenario)
    assert "No plan had been found yet" in words(as_planner.post(f"/searches/{search.pk}/stop/", follow=True))
    empty = make_scenario(three_schools(demand=[]))
    assert "nothing to plan" in words(as_planner.post(f"/scenarios/{empty.pk}/best/", follow=True))


def test_the_cheapest_is_chosen_by_the_full_dollars(as_planner, planner, make_scenario):
    costs = {"driver_hourly_pay": 30, "paid_minimum_minutes": 120, "school_days": 100}
    scenario = make_scenario(three_schools(fleet={"cost_per_mile": 2}, costs=costs))
    detour = driven(scenario, [["ash", "beech", "ash", "beech", "cherry"]])
    short = driven(scenario, TWO_BUSES)
    assert short.totals["cost"] < detour.totals["cost"]

    page = as_planner.get(finished_search(planner, scenario, [short, detour]).get_absolute_url())

    assert row(page, "dollars_a_year")[1] == "$7,600"
    assert row(page, "paid_hours")[1] == "2.0"


def test_savings_are_never_taken_against_another_revision(as_planner, planner, scenario):
    search = finished_search(planner, scenario, [driven(scenario, ONE_BUS)])
    with revising(scenario, planner, "A test", seen_revision=scenario.revision):
        scenario.transfers.update(students=9)
    save_routes(planner, scenario, "morning", routes(TWO_BUSES))

    page = words(as_planner.get(search.get_absolute_url()))

    assert "The scenario has been edited since" in page
    assert "against the existing" not in page


@pytest.mark.parametrize(
    ("today", "no_change", "choice", "says"),
    [
        (None, {"dollars": 104}, "no_change", "spares 9 children a change of bus for only $720 a year"),
        (None, {"dollars": 106}, "cheapest", "on one bus would add $1,080 a year for mornings"),
        (None, {"dollars": 101, "drivers": 2}, "cheapest", "would add 1 driver and $180 a year"),
        (None, {"dollars": 100, "late_students": 1}, "cheapest", "does better on lateness"),
        (None, None, "cheapest", "though 9 children change bus."),
        ({"dollars": 101}, None, "today", "Keep the existing routes"),
        ({"dollars": 103}, None, "cheapest", "saves $540 a year"),
        ({"dollars": 50, "late_students": 4}, None, "cheapest", "4 fewer children late for an extra $9,000"),
        ({"dollars": 50, "status": "broken"}, None, "cheapest", "the existing routes break a rule"),
        ({"dollars": 50, "status": "broken", "students_left_out": 2}, None, "cheapest", "carries the 2"),
    ],
)
def test_the_recommendation(plan, today, no_change, choice, says):
    def like(dollars, status="feasible", **changes):
        figures = replace(plan.figures, dollars=dollars, dollars_a_year=180 * dollars, **changes)
        return Plan(status=status, stored_figures=asdict(figures))

    cheapest = like(100, changing_students=9)
    answer = recommend(today and like(**today), cheapest, no_change and like(**no_change))
    assert answer.choice == choice
    assert says in answer.sentence


def test_only_a_persons_routes_may_break_rules(as_planner, scenario):
    broken = driven(scenario, [["ash", "beech"]])
    with pytest.raises(BrokenPlan):
        new_plan(broken.snapshot, broken.document)
    page = words(as_planner.get(broken.get_absolute_url()))
    assert "The check found 1 fault" in page
    assert "every rule is kept" not in page
    assert broken.figures.students_left_out == 4


def test_locked_buses_are_kept_and_stay_locked_in_a_longer_search(as_planner, planner, scenario):
    start = driven(scenario, [["ash", "cherry", "beech"], ["beech", "cherry"]])
    with pytest.raises(InputError, match="no bus"):
        start_run(planner, scenario, {}, start=start, locked=["9"])
    run = start_run(planner, scenario, {}, start=start, locked=["1"], time_limit=0.5)
    run_job(run.job_id)
    run.refresh_from_db()
    assert start.document["buses"][0]["stops"] in [bus["stops"][:3] for bus in run.plan.document["buses"]]
    assert run.plan.parent == start
    again = as_planner.post(f"/plans/{run.plan_id}/search-longer/", follow=True).context["run"]
    assert (again.start, again.locked) == (start, ["1"])


def test_a_plan_says_who_is_late_and_when_the_bus_would_have_to_leave(as_planner, make_scenario):
    document = three_schools()
    document["schools"][2]["start"] = "07:33"
    page = words(as_planner.get(driven(make_scenario(document), ONE_BUS).get_absolute_url()))
    assert "Together they lose 28 min of class" in page
    assert "Bus 1 would have to start from Ash at 7:23 AM and leave" in page
    assert "leave Beech at 7:28 AM, 2 min before these children are ready" in page


def test_a_hub_meeting_and_its_parking_are_shown(as_planner, make_scenario):
    document, lists = crossing()
    page = words(as_planner.get(driven(make_scenario(document), lists).get_absolute_url()))
    assert "Buses 1, 2 meet at Beech, where 3 children change" in page
    assert "Beech can park 1 bus, but has 2 at 7:35 AM" in page
    assert "8:00 AM The bell rings at Cherry" in page


def test_a_plan_from_before_figures_were_stored_has_the_same(plan):
    Plan.objects.update(stored_figures=None)
    assert Plan.objects.get().figures == plan.figures


def test_two_plans_are_compared(as_planner, make_scenario):
    scenario = make_scenario(oddly_named() | {"costs": {"depot": {"latitude": 35.2, "longitude": -94.4}}})
    page = compare(as_planner, driven(scenario, TWO_BUSES), driven(scenario, ONE_BUS))
    assert row(page, "drivers") == ["2", "1", "1 fewer"]
    assert row(page, "loaded_miles") == ["4.0", "4.0", "Same"]
    assert row(page, "empty_miles")[2].endswith("less")
    assert page.text.count('class="map"') == 2
    assert "<b>" not in page.text


def test_another_districts_plan_cannot_be_compared(as_outsider, plan):
    own = as_outsider.post("/scenarios/examples/springdale/", follow=True).context["scenario"]
    page = f"/scenarios/{own.pk}/compare/"
    assert "no plans to compare yet" in words(as_outsider.get(page))
    assert [as_outsider.get(page, {"a": a}).status_code for a in (plan.pk, "x", "9" * 30)] == [404] * 3


def test_morning_sits_beside_afternoon_with_missed_buses_home(as_planner, planner, make_scenario):
    scenario = make_scenario(with_afternoon(three_schools(), due_back="15:07"))
    morning, afternoon = driven(scenario, ONE_BUS), driven(scenario, [ONE_BUS[0][::-1]], "afternoon")
    both = compare(as_planner, morning, afternoon)
    assert row(both, "missed_bus_home") == ["0", "3", "3"]
    assert row(both, "dollars_a_year") == ["$19,440", "$19,440", "$38,880"]
    assert "3 from Beech to Ash, 3:10 PM for buses that leave at 3:07 PM" in words(both)
    search = finished_search(planner, scenario, [morning], [afternoon])
    assert "In the afternoon, 3 children miss the bus home" in words(
        as_planner.get(search.get_absolute_url())
    )


def test_query_counts_do_not_grow_with_the_district(as_planner, planner, make_scenario):
    def counts(size):
        scenario = make_scenario(grid(size))
        lists = [[pair["from"], pair["to"]] for pair in grid(size)["demand"]]
        plans = [driven(scenario, lists) for _ in range(size // 4)]
        save_routes(planner, scenario, "morning", routes(lists))
        search = finished_search(planner, scenario, plans)
        pair = f"/scenarios/{scenario.pk}/compare/?a={plans[0].pk}&b={plans[1].pk}"
        for url in (pair, *(each.get_absolute_url() for each in (scenario, search, plans[0]))):
            with CaptureQueriesContext(connection) as queries:
                assert as_planner.get(url).status_code == 200
            yield len(queries)

    assert list(counts(8)) == list(counts(28))
