"""Who sees which list, and how its ticks arrive."""

import itertools
from datetime import timedelta

from django.urls import reverse

from tests.support.year import changed
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.year.riding.models import Tick
from transfer_planner.year.riding.ticks import last_tick

PAGE = reverse("riding:list")


def test_each_role_has_its_own_list(morning):
    def seen(user, **query):
        return {rider["id"] for rider in morning.riders(user, **query)}

    zoe, lan, ana, other_ana = (getattr(morning, key).pk for key in ("zoe", "lan", "ana", "other_ana"))
    assert seen(morning.dee) == seen(morning.ash_office) == seen(morning.planner, bus="41") == {zoe, lan, ana}
    assert seen(morning.eli) == {zoe, lan, other_ana}
    assert seen(morning.aide) == {zoe, lan, ana, other_ana}
    assert seen(morning.beech_office) == {ana, other_ana}, "Other schools' children are only counted."
    assert seen(morning.spare) == set()
    assert not any(rider["marks"] for user in (morning.dee, morning.aide) for rider in morning.riders(user))
    others = [(morning.dee, {"bus": "44"}), (morning.dee, {"site": "ash"}), (morning.aide, {"bus": "41"})]
    for user, query in [*others, (morning.ash_office, {"site": "beech"})]:
        assert morning.client(user).get(PAGE, query).status_code == 404

    stops = morning.list_of(morning.eli)["stops"]
    assert [(stop["site"], stop["on"]["unnamed"]) for stop in stops] == [
        ("beech", 2),
        ("cherry", 0),
        ("dogwood", 0),
    ]
    morning.it_is("14:00")
    assert morning.list_of(morning.eli)["stops"][0]["site"] == "dogwood"


def test_a_namesake_on_another_bus_is_told_apart(morning):
    page = morning.client(morning.dee).get("/", follow=True).text
    assert f"Ana Thistlewick (id ending {morning.ana.student_id[-3:]})" in page
    assert "<strong>Zoë Quillfeather</strong>" in page


def test_a_stand_in_takes_the_run_and_earlier_taps_still_arrive(morning):
    queued = morning.taps(morning.dee, "on", morning.zoe)
    cover = {"kind": "stand_in", "bus": "41", "driver": "Sam Spare", "period": "morning"}
    changed(morning.planner, cover, last=0)
    morning.it_is("07:50")

    assert morning.list_of(morning.dee, period="morning")["stops"] == []
    assert morning.list_of(morning.dee)["periods"] == ["afternoon"]
    assert morning.list_of(morning.spare)["periods"] == ["morning"]
    assert morning.send(morning.dee, queued) == {}
    assert [rider["id"] for rider in morning.riders(morning.spare) if rider["box"]["done"]] == [
        morning.zoe.pk
    ]


def test_taps_arrive_once_in_any_order_with_their_own_time(morning):
    taps = []
    for clock, undone in ("07:30", False), ("07:31", True), ("07:32", False):
        morning.it_is(clock)
        taps += morning.taps(morning.dee, "on", morning.zoe, undone=undone)
    tapped_at = morning.now
    morning.it_is("09:00")
    for order in itertools.permutations(taps):
        Tick.objects.all().delete()
        for batch in order[:1], order[1:], order[:2]:
            assert morning.send(morning.dee, batch) == {}
        assert list(Tick.objects.values_list("at", "undone")) == [(tapped_at, False)]

    morning.tick("09:01", morning.ash_office, "on", morning.zoe, undone=True)
    morning.send(morning.dee, taps)
    assert last_tick(morning.zoe.pk, morning.today) is None


def test_a_bad_tap_is_refused_with_its_reason_and_holds_up_no_other(morning):
    good, gone = morning.taps(morning.dee, "on", morning.zoe, morning.lan)
    [anothers] = morning.taps(morning.eli, "on", morning.other_ana)
    early, late = ({**good, "at": (morning.now + timedelta(days)).isoformat()} for days in (-1, 1))
    morning.lan.delete()

    refused = morning.send(morning.dee, [anothers, early, late, gone, good])

    assert list(refused) == [0, 1, 2, 3]
    assert all(map(str.__contains__, refused.values(), ("this account", "another day", "future", "roll")))
    assert Tick.objects.get().child == morning.zoe
    unreadable = morning.post(morning.dee, [{**good, "at": "2026-08-17T07:45"}])
    assert unreadable.status_code == 400 and "taps[0].at" in unreadable.text


def test_a_name_is_logged_once_a_day_however_often_it_is_shown(morning):
    def logged():
        entries = AuditEntry.objects.filter(user=morning.dee, action="names.view")
        return [detail.split(" (")[0] for detail in entries.values_list("detail", flat=True)]

    for _ in range(2):
        morning.client(morning.dee).get(PAGE)
    morning.list_of(morning.dee, period="afternoon")
    assert logged() == ["The list of bus 41: 3 names"]
    morning.now += timedelta(days=1)
    morning.list_of(morning.dee)
    assert len(logged()) == 2


def test_the_log_calls_an_offices_school_by_its_name(morning):
    morning.list_of(morning.ash_office)
    assert AuditEntry.objects.get(user=morning.ash_office).detail.startswith("The list of Ash")
