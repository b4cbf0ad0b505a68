from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

import solver
from solver import InputError
from tests.support.scenarios import ODD_NAMES, three_schools, three_schools_plan
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.publishing import naming, versions
from transfer_planner.year.publishing.day_types import remove_day_type, save_day_type
from transfer_planner.year.publishing.models import DayType, Publication
from transfer_planner.year.publishing.service import BusName, in_force, services_of

PUBLISH = "/publish/"


def day(ahead=0):
    return timezone.localdate() + timedelta(ahead)


def kept(scenario, document):
    plan = new_plan(current_snapshot(scenario), document | {"totals": {}}, allow_faults=True)
    plan.save()
    return plan


def leaves(service):
    return service.plans["morning"].document["buses"][0]["stops"][0]["depart"]


@pytest.fixture
def publish(planner, plan):
    def publishing(first=0, last=None, morning=plan, **more):
        dates = {"effective_from": day(first), "expires_after": None if last is None else day(last)}
        return versions.publish(planner, morning=morning, afternoon=None, **dates, **more)

    return publishing


@pytest.fixture
def on(planner):
    return lambda ahead: in_force(planner.district, day(ahead))


@pytest.fixture
def broken(scenario):
    """It leaves four students behind."""
    document = three_schools_plan()
    return kept(scenario, document | {"journeys": document["journeys"][:1]})


def test_each_date_has_its_version_and_a_change_expires(publish, on):
    first = publish(0)
    publish(10)
    publish(2, 3)
    assert on(-1) is None
    assert [on(ahead).publication.number for ahead in (0, 1, 2, 3, 4, 10)] == [1, 1, 3, 3, 1, 2]
    with pytest.raises(TypeError, match="never changes"):
        first.save()


def test_a_new_version_says_which_others_it_meets(publish, on):
    publish(0), publish(2, 3), publish(10)
    stands, takes_over = versions.cautions(publish(1))

    assert [on(ahead).publication.number for ahead in (1, 2, 4, 10)] == [4, 5, 4, 3]
    assert "still stands" in stands
    assert "Version 3 still takes over" in takes_over


def test_a_broken_plan_needs_a_reason(as_planner, broken):
    form = {"morning": broken.pk, "effective_from": day()}
    refused = as_planner.post(PUBLISH, form).text
    assert "Say why it should run anyway" in refused
    assert "The check found 1 fault" in refused
    assert not Publication.objects.exists()
    page = as_planner.post(PUBLISH, form | {"acknowledged": "They go by van"}, follow=True).text
    assert "published it anyway, because: They go by van" in page


@pytest.mark.parametrize(
    ("first", "last", "words"),
    [(-1, None, "Choose today or later"), (2, 1, "cannot come before"), (40_000, None, "to 2099")],
)
def test_bad_dates_are_refused(as_planner, publish, plan, first, last, words):
    publish()
    form = {"morning": plan.pk, "effective_from": day(first), "expires_after": day(last) if last else ""}
    assert words in as_planner.post(PUBLISH, form).text
    assert Publication.objects.count() == 1


def test_a_morning_plan_cannot_be_the_afternoon(planner, plan):
    with pytest.raises(InputError, match="afternoon: This plan is for the morning"):
        versions.publish(planner, morning=plan, afternoon=plan, effective_from=day())


def test_the_history_says_who_and_what_differs(as_viewer, planner, publish, broken):
    publish(morning=broken, acknowledged="A van")
    second = publish(note=ODD_NAMES[1])
    history = as_viewer.get(reverse("publishing:history")).text
    assert "Morning: 4 children added, 1 bus affected." in history
    assert planner.username in history
    assert ODD_NAMES[1] not in history
    assert "Beech to Cherry: 4 children added" in as_viewer.get(second.get_absolute_url()).text


def test_a_long_history_takes_no_more_queries(as_viewer, publish):
    def queries():
        with CaptureQueriesContext(connection) as made:
            as_viewer.get(reverse("publishing:history"))
        return len(made)

    publish(), publish()
    few = queries()
    publish(), publish(), publish()
    assert queries() == few


def test_numbers_follow_a_fresh_solve_and_a_stand_in_keeps_their_day(as_planner, publish, on, scenario):
    def name(driver, **dates):
        form = {"morning-0-number": "42", "morning-0-driver": driver, "effective_from": day()} | dates
        as_planner.post(reverse("publishing:buses", args=[on(0).publication.pk]), form)

    publish()
    name("Usual")
    name("Stand-in", expires_after=day())
    assert [on(ahead).bus_name("morning", "1").driver for ahead in (0, 1)] == ["Stand-in", "Usual"]
    assert "Stand-in" in as_planner.get(reverse("publishing:home")).text
    assert "on " + day().strftime("%b") in as_planner.get(reverse("district:list")).text
    fresh = three_schools_plan()
    fresh["buses"][0]["id"] = "7"
    for journey in fresh["journeys"]:
        journey["legs"][0]["bus"] = "7"
    publish(morning=kept(scenario, fresh))
    [bus] = on(0).plans["morning"].document["buses"]
    names = [on(ahead).bus_name("morning", bus["id"]) for ahead in (0, 1)]
    assert names == [BusName("42", "Stand-in"), BusName("42", "Usual")]


def test_a_published_scenario_cannot_be_deleted(as_planner, publish, scenario):
    publish()
    page = as_planner.post(reverse("district:delete", args=[scenario.pk]), follow=True).text
    assert "cannot be deleted, because version 1 was published from it" in page
    assert Scenario.objects.filter(pk=scenario.pk).exists()


def test_routes_that_hold_are_shifted_with_no_job(planner, publish, on):
    publish()
    save_day_type(planner, name="Weekly", weekdays=[day(1).weekday()], morning_shift=60)
    save_day_type(planner, name="Snow", dates=[day(8)], morning_shift=120)
    assert [leaves(on(ahead)) for ahead in (0, 1, 8, 15)] == ["07:30:00", "08:30:00", "09:30:00", "08:30:00"]
    assert [leaves(service) for service in services_of(publish())] == ["07:30:00", "09:30:00", "08:30:00"]
    assert not Job.objects.exists()


def test_an_acknowledged_fault_is_shifted_and_stays_marked(planner, publish, on, broken):
    publish(morning=broken, acknowledged="A van")
    save_day_type(planner, name="Snow", dates=[day()], morning_shift=120)
    assert (leaves(on(0)), on(0).plans["morning"].status) == ("09:30:00", "broken")


def test_routes_that_break_are_solved_again_once(as_planner, planner, publish, on):
    publish()
    kind = save_day_type(planner, name="Testing", dates=[day(1)], bells={"ash": {"ready": "07:40"}})
    assert (on(1).plans, list(on(1).missing)) == ({}, ["morning"])
    assert "Planning again" in as_planner.get(reverse("publishing:day_types")).text
    run_job(Job.objects.get().pk)
    plan = on(1).plans["morning"]
    assert leaves(on(1)) == "07:40:00"
    assert not solver.verify(plan.snapshot.document, plan.document).faults
    as_planner.post(reverse("publishing:use_today", args=[kind.pk]))
    assert on(0).plans["morning"] == plan
    assert Job.objects.count() == 1


def test_being_later_than_usual_counts_as_breaking(planner, publish):
    publish()
    early = save_day_type(planner, name="Early", dates=[day()], bells={"cherry": {"start": "07:36"}})
    assert early.day_plans.get().broke == "Children would be up to 4 minutes late."


def test_the_home_page_says_when_a_day_has_no_routes(as_viewer, planner, publish, make_scenario):
    publish(morning=kept(make_scenario(three_schools(rules={"max_late_minutes": 0})), three_schools_plan()))
    save_day_type(planner, name="Early", dates=[day()], bells={"cherry": {"start": "07:32"}})
    run_job(Job.objects.get().pk)
    assert "The morning has no routes for Early. No routes were found" in as_viewer.get("/").text


def test_past_days_keep_a_removed_day_type(planner, publish, on):
    publish(-14)
    kind = save_day_type(planner, name="Weekly", weekdays=[day().weekday()], morning_shift=60)
    DayType.objects.update(applies_from=day(-10))
    remove_day_type(planner, kind)
    assert [on(ahead).day_type for ahead in (-14, -7, 0)] == [None, kind, None]


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        ({"name": "weekly"}, "Another day type has this name"),
        ({"weekdays": 2}, "Wednesday already belongs to"),
        ({"dates": "3/10/2027, 2/30/2027"}, "“2/30/2027” is not a date"),
        ({"morning_shift": ""}, "These are the usual bells"),
    ],
)
def test_a_bad_day_type_is_refused(as_planner, planner, entries, words):
    save_day_type(planner, name="Weekly", weekdays=[2], morning_shift=60)
    form = {"name": "Other", "morning_shift": 30} | entries
    assert words in as_planner.post(reverse("publishing:add_day_type"), form).text
    assert DayType.objects.count() == 1


def test_an_id_is_no_new_number_and_is_marked_if_taken(planner, publish, on):
    same = naming.name_buses(planner, publish(), {"morning": {"1": {"number": "1"}}})
    assert same.changes["morning"]["renamed"] == []
    naming.name_buses(planner, same, {"morning": {"1": {"number": "2"}}})
    assert [on(0).bus_name("morning", bus).number for bus in "12"] == ["2", "2 (extra)"]


def test_an_early_release_moves_only_the_afternoon(as_planner, planner, make_scenario, on):
    document = three_schools()
    for school in document["schools"]:
        school |= {"dismissal": "15:00", "due_back": "15:30"}
    scenario = make_scenario(document)
    morning = kept(scenario, three_schools_plan())
    afternoon = kept(scenario, solver.solve(document, {"strategy": "direct", "period": "afternoon"}))
    assert (
        as_planner.get(f"{PUBLISH}?morning={morning.pk}").context["form"]["afternoon"].value() == afternoon.pk
    )
    as_planner.post(PUBLISH, {"morning": morning.pk, "afternoon": afternoon.pk, "effective_from": day()})
    save_day_type(planner, name="Early release", dates=[day()], afternoon_shift=-90)
    assert on(0).plans["morning"] == morning
    assert {bus["stops"][0]["depart"] for bus in on(0).plans["afternoon"].document["buses"]} == {"13:30:00"}
    page = as_planner.post(PUBLISH, {"morning": morning.pk, "effective_from": day()}, follow=True).text
    assert "Afternoon: 7 children no longer riding" in page
