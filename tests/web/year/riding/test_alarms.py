"""Who is unaccounted for, and who is not."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.year import changed, plans_on
from transfer_planner.base.accounts.models import Role
from transfer_planner.scenarios.calendar.editing import close_today
from transfer_planner.year.children.days import day_of
from transfer_planner.year.delays.reporting import report
from transfer_planner.year.publishing.versions import publish
from transfer_planner.year.riding.alarms import alarms_of


def alarms_at(morning, clock):
    morning.it_is(clock)
    found = alarms_of(day_of(morning.planner.district, morning.today))
    return [(alarm.child_id, alarm.kind, alarm.bus, alarm.site) for alarm in found]


def test_a_child_left_on_the_bus_is_an_alarm_until_found(morning, make_user):
    morning.tick("07:30", morning.dee, "on", morning.zoe, morning.ana)
    morning.tick("07:34", morning.dee, "off", morning.zoe)
    left = [(morning.ana.pk, "not_off", "41", "beech")]

    assert alarms_at(morning, "07:34:20") == []
    with CaptureQueriesContext(connection) as queries:
        assert alarms_at(morning, "07:34:30") == left
    assert all(query["sql"].startswith("SELECT") for query in queries)
    [named], [unnamed] = (
        morning.client(user).get(reverse("api:alarms")).json()["alarms"]
        for user in (morning.planner, make_user(Role.VIEWER))
    )
    assert named["name"].startswith("Ana Thistlewick (id") and "Thistlewick" not in str(unnamed)
    assert named["words"] == "Got on bus 41 at Ash at 7:30\xa0AM, and is not ticked off at Beech."

    morning.client(morning.planner).post(
        reverse("riding:found", args=[morning.ana.pk]), {"period": "morning"}
    )
    assert alarms_at(morning, "07:36") == []
    morning.tick("07:36", morning.planner, "safe", morning.ana, undone=True, bus="41")
    assert alarms_at(morning, "07:36") == left


def test_closing_school_once_the_buses_are_out_hides_no_alarm(morning):
    morning.tick("07:30", morning.dee, "on", morning.zoe, morning.ana)
    morning.tick("07:34", morning.dee, "off", morning.zoe)
    close_today(morning.planner, "Ice")
    morning.it_is("07:40")

    client = morning.client(morning.planner)
    assert [alarm["child_id"] for alarm in client.get(reverse("api:alarms")).json()["alarms"]] == [
        morning.ana.pk
    ]
    assert "is unaccounted for" in client.get("/", follow=True).text


def test_a_missed_connection_is_an_alarm_where_the_hub_or_the_next_bus_ticks(morning):
    morning.tick("07:34", morning.dee, "off", morning.zoe, morning.lan)
    assert alarms_at(morning, "09:00") == [], "Neither bus 44 nor the hub ticks."

    morning.tick("07:35", morning.eli, "on", morning.zoe)
    assert alarms_at(morning, "07:35:30") == [(morning.lan.pk, "not_on_next", "44", "beech")]
    report(morning.eli, "morning", "44", 10)
    assert alarms_at(morning, "07:35:30") == [], "It is still waiting."

    morning.tick("07:39", morning.eli, "off", morning.zoe, morning.lan)
    morning.tick("07:45", morning.aide, "on", morning.zoe)
    assert alarms_at(morning, "09:00") == [], "A tick that was forgotten, or caught up on, loses nobody."


def test_a_bus_that_ticks_nobody_gives_no_alarm(morning):
    assert alarms_at(morning, "09:00") == []
    morning.tick("07:30", morning.ash_office, "on", morning.ana)
    assert alarms_at(morning, "09:00") == []
    morning.tick("07:36", morning.beech_office, "on", morning.other_ana)
    assert alarms_at(morning, "09:00") == [(morning.ana.pk, "not_off", "41", "beech")]


def test_a_late_bus_gives_no_false_alarm(morning):
    morning.tick("07:30", morning.dee, "on", morning.ana)
    assert not alarms_at(morning, "07:38") and alarms_at(morning, "07:39")
    report(morning.dee, "morning", "41", 15)
    assert not alarms_at(morning, "07:53") and alarms_at(morning, "07:54")

    morning.tick("07:50", morning.dee, "on", morning.zoe)
    assert not alarms_at(morning, "07:58") and alarms_at(morning, "07:59"), (
        "Nobody said, but the ticks show it."
    )


def test_a_school_that_marks_a_missing_child_absent_does_not_end_the_alarm(morning):
    morning.tick("07:30", morning.dee, "on", morning.ana, morning.zoe)
    morning.tick("07:34", morning.aide, "off", morning.zoe)
    missing = alarms_at(morning, "08:00")
    assert [kind for _, kind, *_ in missing] == ["not_off", "not_on_next"]

    morning.tick("08:00", morning.beech_office, "absent", morning.ana)
    morning.tick("08:00", morning.planner, "absent", morning.zoe, site="cherry")
    assert alarms_at(morning, "08:01") == missing
    first, _ = alarms_of(day_of(morning.planner.district, morning.today))
    assert first.words.endswith("They are marked absent too, so ask the driver.")


def test_a_child_who_does_not_get_off_a_spare_bus_is_an_alarm_within_a_minute(morning):
    morning.tick("07:30", morning.ash_office, "on", morning.ana, morning.zoe)
    changed(morning.planner, {"kind": "stand_in", "bus": "41", "number": "99"}, last=0)
    morning.tick("07:34", morning.dee, "off", morning.zoe)
    assert alarms_at(morning, "07:34:20") == []
    assert alarms_at(morning, "07:35") == [(morning.ana.pk, "not_off", "99", "beech")]


def test_an_absent_or_collected_child_gives_none_unless_they_turn_up(morning):
    morning.tick("07:29", morning.ash_office, "absent", morning.ana)
    morning.tick("07:30", morning.dee, "on", morning.zoe)
    morning.tick("07:31", morning.ash_office, "collected", morning.zoe)
    assert alarms_at(morning, "09:00") == []
    assert {rider["mark"] for rider in morning.riders(morning.dee)} == {"absent", "collected", ""}

    morning.tick("15:08", morning.dee, "on", morning.ana)
    assert alarms_at(morning, "15:30") == [(morning.ana.pk, "not_off", "41", "ash")]


def test_one_who_rides_after_all_is_not_absent_in_the_afternoon(morning):
    morning.tick("07:00", morning.ash_office, "absent", morning.ana, morning.zoe)
    morning.tick("07:30", morning.dee, "on", morning.ana)
    riders = morning.riders(morning.dee, period="afternoon")
    assert {rider["id"] for rider in riders if rider["mark"]} == {morning.zoe.pk}


def test_new_routes_in_mid_morning_lose_nobody(morning):
    morning.tick("07:30", morning.dee, "on", morning.ana, morning.zoe)
    changed(morning.planner, {"kind": "stand_in", "bus": "41", "number": "99"}, last=0)
    morning.tick("07:34", morning.dee, "off", morning.zoe)

    plans = plans_on(morning.scenario, {"7": ["ash", "cherry"], "8": ["ash", "beech", "dogwood"]})
    publish(morning.planner, **plans, effective_from=morning.today)
    assert set(alarms_at(morning, "08:00")) == {
        (morning.zoe.pk, "not_on_next", "99", "beech"),
        (morning.ana.pk, "not_off", "44", "beech"),  # Its new route inherits that number.
    }


def test_a_child_on_a_bus_whose_list_has_lost_them_is_an_alarm_at_once(morning):
    morning.tick("07:30", morning.dee, "on", morning.zoe)
    routes = {"41": ["ash", "beech"], "44": ["beech", "dogwood"], "7": ["ash", "cherry"]}
    publish(morning.planner, **plans_on(morning.scenario, routes), effective_from=morning.today)
    assert morning.zoe.pk not in {rider["id"] for rider in morning.riders(morning.dee)}
    assert alarms_at(morning, "07:31") == [(morning.zoe.pk, "not_off", "41", "cherry")]
