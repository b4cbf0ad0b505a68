"""Plans with the district's vehicles, on the dollars that their pages show."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

import solver
from solver.inner import plan_from_routes
from tests.support.deciding_data import with_afternoon
from tests.support.scenarios import school, three_schools, with_a_fleet
from tests.web.plans.comparing.test_deciding import ONE_BUS, TWO_BUSES, compare, driven, words
from transfer_planner.api.geojson import plan_geojson
from transfer_planner.api.work import options_for
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job, run_waiting_jobs
from transfer_planner.plans.analyses.services import start_analysis
from transfer_planner.plans.comparing import services
from transfer_planner.plans.comparing.shortlist import shortlist
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.presentation import Routes
from transfer_planner.plans.planning.runs import current_snapshot, new_plan, start_run
from transfer_planner.plans.planning.streets import Streets
from transfer_planner.plans.planning.views.plans import plan_page
from transfer_planner.plans.workbench.baseline import save_routes, saved_routes, todays_plan
from transfer_planner.scenarios.district.editing import revising


def four_schools():
    """Two short trips, far apart. Two buses drive fewer miles, and one bus pays one driver."""
    road = 0, 2.35, 9.4, 11.76
    far = [[round(abs(a - b), 2) for b in road] for a in road]
    return three_schools(
        schools=[
            school(name, 35.3 + at / 50) for at, name in enumerate(["ash", "beech", "cherry", "damson"])
        ],
        demand=[
            {"from": "ash", "to": "beech", "students": 3},
            {"from": "cherry", "to": "damson", "students": 4},
        ],
        travel={"miles": far, "minutes": [[2 * miles for miles in row] for row in far]},
        fleet={"seats": 50, "cost_per_bus": 0, "cost_per_mile": 2},
        rules={"max_late_minutes": 0},
        costs={"driver_hourly_pay": 25, "paid_minimum_minutes": 120},
    )


def with_vehicles(*vehicles, **changes):
    fleet = {"seats": 50, "cost_per_bus": 100, "cost_per_mile": 2, "vehicles": list(vehicles)}
    return with_afternoon(three_schools(fleet=fleet, **changes))


def solved(user, scenario, **options):
    run = start_run(user, scenario, options, time_limit=1)
    run_job(run.job_id)
    return Plan.objects.get(run=run)


def stored(scenario, document):
    plan = new_plan(current_snapshot(scenario), document)
    plan.save()
    return plan


def test_the_search_counts_the_pay_that_the_page_shows(planner, make_scenario, as_planner):
    plan = solved(planner, make_scenario(four_schools()))
    assert (plan.totals["buses"], plan.totals["full_cost"], plan.figures.dollars) == (1, 73.52, 73.52)
    assert "Cost each morning $73.52" in words(as_planner.get(plan.get_absolute_url()))


def test_a_proof_on_other_dollars_is_not_called_best(make_scenario, as_planner):
    scenario = make_scenario(four_schools())
    routes = [{"schools": ["ash", "beech"]}, {"schools": ["cherry", "damson"]}]
    document = plan_from_routes(four_schools(), routes) | {"status": "optimal", "bound": 9.42}
    plan = stored(scenario, document)
    page = words(as_planner.get(plan.get_absolute_url()))
    assert "$109.42" in page and "left out empty miles and pay" in page and "Proven best" not in page

    as_planner.post(reverse("planning:search_longer", args=[plan.pk]))
    assert Run.objects.get().options["full_costs"]
    on_miles = stored(scenario, document | {"options": document["options"] | {"objective": "miles"}})
    assert "Proven best" in words(as_planner.get(on_miles.get_absolute_url()))


def test_every_kind_of_work_gets_full_costs_unless_it_declines(planner, make_scenario, scenario):
    paid = make_scenario(four_schools())
    snapshot = current_snapshot(paid)
    assert start_analysis(planner, snapshot, "hubs", {}).options["full_costs"]
    assert services.start_search(planner, paid).morning.options["full_costs"]
    assert start_run(planner, paid, options_for(snapshot, None)).options["full_costs"]
    assert not start_run(planner, paid, options_for(snapshot, {"full_costs": False})).options["full_costs"]
    assert start_run(planner, scenario, {}).options == {}


def test_searching_longer_remembers_that_full_costs_were_declined(planner, make_scenario, as_planner):
    plan = solved(planner, make_scenario(four_schools()), full_costs=False)
    as_planner.post(reverse("planning:search_longer", args=[plan.pk]))
    assert [run.options["full_costs"] for run in Run.objects.all()] == [False, False]


def test_the_afternoon_prefers_the_mornings_vehicles(planner, make_scenario):
    scenario = make_scenario(with_vehicles({"id": "41", "morning": False}, {"id": "42"}))
    assert solved(planner, scenario).document["buses"][0]["id"] == "42"
    assert solved(planner, scenario, period="afternoon").document["buses"][0]["id"] == "42"
    assert (
        start_run(planner, scenario, {"period": "afternoon", "prefer_vehicles": []}).options[
            "prefer_vehicles"
        ]
        == []
    )


def test_a_searchs_afternoon_waits_for_a_morning_that_runs_beside_it(planner, make_scenario, monkeypatch):
    scenario = make_scenario(with_vehicles({"id": "41", "morning": False}, {"id": "42"}))
    search = services.start_search(planner, scenario, time_limit=4)
    morning = Job.objects.filter(pk=search.morning.job_id)
    morning.update(state=Job.State.RUNNING)

    def finish_the_morning(seconds):
        morning.update(state=Job.State.QUEUED)
        run_job(search.morning.job_id)

    monkeypatch.setattr(services, "sleep", finish_the_morning)
    run_job(search.afternoon.job_id)
    assert [bus["id"] for bus in shortlist("afternoon", search.afternoon).recommended.document["buses"]] == [
        "42"
    ]


@pytest.mark.parametrize("release", ["stop", "lost worker", "morning not begun"])
def test_a_searchs_afternoon_never_waits_for_good(planner, make_scenario, monkeypatch, release):
    search = services.start_search(planner, make_scenario(with_vehicles({"id": "42"})))
    if release != "morning not begun":
        long_ago = timezone.now() - timedelta(days=1)
        Job.objects.filter(pk=search.morning.job_id).update(state=Job.State.RUNNING, heartbeat_at=long_ago)
    naps = []

    def nap(seconds):
        assert not naps, "It is still waiting."
        naps.append(queue.stop(planner, search.afternoon.job) if release == "stop" else queue.recover())

    monkeypatch.setattr(services, "sleep", nap)
    monkeypatch.setattr("transfer_planner.base.jobs.attempt.STOP_CHECK_SECONDS", 0)
    services.follow_the_morning(search.afternoon, Attempt.claim(search.afternoon.job_id))
    assert len(naps) == (release != "morning not begun")


@pytest.fixture
def fleet_plan(planner, make_scenario):
    routes = [{"schools": ["ash", "beech"], "vehicle": "lift"}, {"id": "42", "schools": ["beech", "cherry"]}]
    return save_routes(planner, make_scenario(with_a_fleet()), "morning", routes)


def test_a_plan_shows_its_vehicles_their_hours_and_their_empty_trips(fleet_plan, as_planner):
    page = words(as_planner.get(fleet_plan.get_absolute_url()))
    assert "Vehicle lift · 65 seats, 3 taken at most · 2 wheelchair spaces, 1 taken" in page
    assert "Bus 42 is free at Ash from 7:25 AM, and due at Beech by 8:40 AM." in page
    assert "Empty from North yard" in page and "Ash to Beech 1 wheelchair" in page
    assert "Free at 7:25 AM" in page
    assert "Vehicle 42 · 50 seats" in words(compare(as_planner, fleet_plan, fleet_plan))
    features = [each["properties"] for each in plan_geojson(fleet_plan, Streets())["features"]]
    assert [each["id"] for each in features if each["feature"] == "place"] == ["yard"]
    empty = [(each["from"], each["to"]) for each in features if each["feature"] == "empty_leg"]
    assert empty == [("yard", "ash"), ("beech", "yard"), ("ash", "beech"), ("cherry", "beech")]
    assert sum(fleet_plan.travel.values()) == 6


def test_the_depot_is_drawn_and_the_parts_of_the_cost_add_up(make_scenario, as_planner):
    costs = {"depot": {"latitude": 35.2, "longitude": -94.4}, "driver_hourly_pay": 20}
    document = three_schools(costs=costs, demand=[{"from": "ash", "to": "cherry", "students": 3}])
    document["fleet"]["cost_per_hub"] = 25
    plan = driven(make_scenario(document), TWO_BUSES)
    routes, figures = Routes(plan.snapshot.document, plan.document), plan.figures
    assert [line["properties"]["empty"] for line in routes.lines()] == [False, True, True] * 2
    assert sum(bus.shift.dollars for bus in routes.buses) + 25 == pytest.approx(figures.dollars, abs=0.02)
    assert "where children change bus $25.00" in words(as_planner.get(plan.get_absolute_url()))


def test_a_page_goes_by_the_districts_numbers(make_scenario, planner, rf):
    plan = driven(
        make_scenario(three_schools(demand=[{"from": "ash", "to": "cherry", "students": 3}])), TWO_BUSES
    )
    request = rf.get("/")
    request.user = planner
    page = words(plan_page(request, plan, {"1": "41", "2": "46"}))
    assert "Buses 41, 46 meet at Beech" in page and "Bus 1" not in page and "bus 2" not in page


@pytest.mark.parametrize(
    ("fix", "phrase"),
    [
        ({"fleet": {"vehicles": [{"id": "42"}, {"id": "extra", "count": 2}]}}, "2 extra vehicles"),
        ({"rules": {"keep_parking": False}}, "no limit on parking"),
        ({"rules": {"no_change_grades": []}}, "every grade free to change bus"),
        ({"rules": {"max_wait_minutes": 12}}, "waits of up to 12 minutes at a hub"),
        ({"rules": {"max_early_minutes": None}}, "no limit on early arrivals"),
    ],
)
def test_each_new_fix_has_words(fix, phrase):
    assert wording.limits(fix) == [phrase]


def test_the_button_for_an_extra_vehicle_gives_a_plan_that_can_be_edited(planner, make_scenario, as_planner):
    none = solved(
        planner,
        make_scenario(with_vehicles({"id": "van", "morning": False})),
    )
    assert "Search again with 1 extra vehicle" in words(as_planner.get(none.get_absolute_url()))
    reason = next(
        at for at, each in enumerate(none.document["reasons"]) if "vehicles" in each["fix"]["fleet"]
    )
    as_planner.post(reverse("planning:apply_fix", args=[none.pk, reason]))
    Run.objects.update(time_limit=1)
    run_waiting_jobs()
    plan = Plan.objects.latest("pk")
    assert "Vehicle extra" in words(as_planner.get(plan.get_absolute_url()))
    assert "extra: 50 seats (1 in use)" in words(as_planner.get(reverse("workbench:edit", args=[plan.pk])))


def test_the_fewest_late_can_be_aimed_for(scenario, as_planner):
    document = plan_from_routes(three_schools(), [{"schools": ONE_BUS[0]}], {"objective": "on_time"})
    plan = stored(scenario, document | {"status": "optimal", "bound": 0})
    assert "makes fewer children late" in words(as_planner.get(plan.get_absolute_url()))


def untidy(**rules):
    document = three_schools(rules={"stop_minutes": 1} | rules)
    document["demand"] = [
        {"from": "ash", "to": "cherry", "students": 12},
        {"from": "beech", "to": "cherry", "students": 11},
    ]
    document["schools"][1]["parking"] = 0
    document["schools"][2]["start"] = "09:15"
    routes = [
        {"schools": ["ash", "beech"], "depart": "07:30"},
        {"schools": ["cherry", "beech", "cherry"], "depart": "08:08"},
    ]
    return document, routes


def test_what_no_rule_limits_is_flagged_with_a_link_to_the_rule(planner, make_scenario, as_planner):
    document, routes = untidy()
    scenario = make_scenario(document)
    plan = save_routes(planner, scenario, "morning", routes)
    rules_page = as_planner.get(reverse("district:rules", args=[scenario.pk])).text
    for address in plan.get_absolute_url(), reverse("workbench:todays_routes", args=[scenario.pk]):
        response = as_planner.get(address)
        page = words(response)
        assert "Bus 2 brings 23 children to Cherry at 8:19 AM, 56 min before the bell." in page
        assert "Bus 1 leaves 12 children at Beech at 7:35 AM, to wait 39 min for bus 2." in page
        assert "Bus 2 has 1 min at Beech at 8:13 AM for 23 children to get on or off." in page
        assert "every rule" not in page
        for rule in "max_early_minutes", "max_wait_minutes", "seconds_per_child", "keep_parking":
            assert f'#id_{rule}"' in response.text and f'id="id_{rule}"' in rules_page
    assert "every rule" not in words(as_planner.get(reverse("workbench:edit", args=[plan.pk])))

    older = {name: value for name, value in plan.stored_figures.items() if name != "waiting_students"}
    Plan.objects.update(stored_figures=older)
    assert Plan.objects.get().figures.waiting_students == 12


def test_a_limit_that_the_district_set_is_not_second_guessed():
    document, routes = untidy(max_wait_minutes=45, max_early_minutes=60, seconds_per_child=1)
    concerns = solver.inner.find_concerns(document, plan_from_routes(document, routes))
    assert [concern.kind for concern in concerns] == ["parking"]


def test_two_buses_exchange_vehicles_and_the_fault_is_named(fleet_plan, as_planner):
    edit = {"op": "set_vehicle", "bus": "lift", "vehicle": "42"}
    page = as_planner.post(reverse("workbench:edit", args=[fleet_plan.pk]), edit, follow=True)
    assert "The route of bus lift now has vehicle 42. The route of bus 42 now has vehicle lift." in words(
        page
    )
    assert [stop.name for stop in page.context["bus"].stops] == ["Ash", "Beech"]
    assert "wheelchair" in page.context["editor"].faults[0].message


def test_a_bus_may_stop_at_a_place_and_be_locked_there(fleet_plan, as_planner):
    edit = {"op": "add_stop", "bus": "42", "stop": 1, "school": "yard"}
    page = as_planner.post(reverse("workbench:edit", args=[fleet_plan.pk]), edit, follow=True)
    assert "Added North yard to bus 42." in words(page)
    as_planner.post(
        reverse("workbench:solve_rest", args=[page.context["plan"].pk]), {"locked": "42", "time_limit": 1}
    )
    run_waiting_jobs()
    kept = next(bus for bus in Run.objects.get().plan.document["buses"] if bus["id"] == "42")
    assert (kept["vehicle"], kept["stops"][1]["school"]) == ("42", "yard")


def test_todays_routes_keep_a_chosen_vehicle_until_it_leaves(planner, make_scenario, as_planner):
    scenario = make_scenario(with_a_fleet())
    address = reverse("workbench:todays_routes", args=[scenario.pk])
    typed = {
        "bus-0-schools": "Ash\nNorth yard\nBeech",
        "bus-1-schools": "Beech\nCherry",
        "bus-1-vehicle": "42",
    }
    as_planner.post(address, typed | {"bus-TOTAL_FORMS": 2, "bus-INITIAL_FORMS": 0, "version": 0})
    assert [route.get("vehicle") for route in saved_routes(scenario, "morning").routes] == [None, "42"]
    assert [bus["id"] for bus in todays_plan(scenario).document["buses"]] == ["lift", "42"]

    scenario.fleet.vehicles[1]["id"] = "43"
    with revising(scenario, planner, "A test", seen_revision=scenario.revision):
        scenario.fleet.save()
    assert "take the best spare ones: 42." in words(as_planner.get(address))
    assert [bus["id"] for bus in todays_plan(scenario).document["buses"]] == ["lift", "43"]
