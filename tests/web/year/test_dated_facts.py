"""Features of the year, where they meet. The district is synthetic."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from solver import InputError
from tests.support.children import named
from tests.support.reports import pages_of
from tests.support.year import (
    changed,
    day,
    four_schools,
    new_child,
    plans_on,
    rides_on,
    tried,
    work_the_queue,
)
from tests.web.api.conftest import Api
from transfer_planner.plans.planning.runs import new_plan
from transfer_planner.scenarios.calendar.editing import add_special_days, close_today, remove
from transfer_planner.scenarios.district.storing import replace_scenario
from transfer_planner.year.children import roll
from transfer_planner.year.children.days import day_of
from transfer_planner.year.children.models import Child, Seat
from transfer_planner.year.publishing import versions
from transfer_planner.year.publishing.day_types import save_day_type
from transfer_planner.year.publishing.models import DatedChange, Publication
from transfer_planner.year.publishing.naming import name_buses
from transfer_planner.year.replanning.affected import affected_dates
from transfer_planner.year.replanning.choices import choices_of
from transfer_planner.year.replanning.replans import CannotPublish, publish_replan
from transfer_planner.year.reports.catalogue import size
from transfer_planner.year.reports.orders import Order

pytestmark = pytest.mark.usefixtures("solver_in_this_process", "let_pass")

LOSE = {"kind": "lose_bus", "bus": "44"}
CLOSE = {"kind": "close_school", "school": "ash", "instead": "dogwood"}
STAND_IN = {"kind": "stand_in", "bus": "41", "driver": "Sam"}
BOTH_WAYS = ("morning", "afternoon")


@pytest.fixture
def scenario(make_scenario):
    return make_scenario(four_schools())


@pytest.fixture
def version(planner, scenario):
    return versions.publish(planner, **plans_on(scenario), effective_from=day())


@pytest.fixture
def on(planner):
    return lambda ahead, **scope: day_of(planner.district, day(ahead), **scope)


def riding(found):
    """Those who have a seat both ways, on a day with no problem."""
    rides = rides_on(found)
    assert found.problems == []
    return {name for name, _ in rides if all((name, period) in rides for period in BOTH_WAYS)}


def crew(found):
    return {name.number: name.driver for name in found.periods["morning"].buses.values()}


def shown(user, replan):
    groups = [group for each in affected_dates(user, replan) for group in each.groups]
    return [(group.change, group.students, *(child.name for child in group.children)) for group in groups]


def printed(user, version, name, **options):
    [file] = Order(user, Publication.objects.get(pk=version.pk), name, **options).files()
    return [repr(sheet).replace("\\xa0", " ") for sheet in file.get("sheets", file.get("tags"))]


def test_exceptions_stand_and_include_a_child_added_for_good(planner, version, on):
    for ahead, step in (3, LOSE), (5, CLOSE), (6, STAND_IN):
        changed(planner, step, first=ahead, last=ahead)

    replan = tried(planner, new_child("New", "beech", "cherry"))
    assert [each.stretch.first_day for each in affected_dates(planner, replan)] == list(
        map(day, (0, 3, 5, 6))
    )
    publish_replan(planner, replan)

    assert all(riding(on(ahead)) == {"New"} for ahead in range(8))
    assert ["44" in crew(on(ahead)) for ahead in (2, 3, 4)] == [True, False, True]
    assert "ash" not in {
        stop["school"] for stops in on(5).periods["morning"].stops.values() for stop in stops
    }
    assert [crew(on(ahead))["41"] for ahead in (6, 7)] == ["Sam", ""]


def test_new_routes_keep_an_exception_and_say_so_until_it_is_worked_out(
    as_planner, planner, scenario, version, on
):
    changed(planner, LOSE, first=3, last=3)
    versions.publish(planner, **plans_on(scenario), effective_from=day(1))

    assert [problem.kind for problem in on(3).problems] == ["not_worked_out"]
    assert "Work it out" in as_planner.get(reverse("replanning:weeks")).text
    work_the_queue()
    assert (on(3).problems, list(crew(on(3)))) == ([], ["41"])

    preview = as_planner.post(reverse("replanning:call_off", args=[DatedChange.objects.get().pk]))
    as_planner.post(f"{preview.url}publish/")
    assert (on(3).exceptions, list(crew(on(3)))) == ([], ["41", "44"])


def test_a_date_with_no_answer_keeps_its_routes_and_lists_the_child(planner, version, on):
    changed(planner, LOSE, first=3, last=3)

    replan = tried(planner, new_child("New"))
    for row in replan.outcomes.filter(stretch__is_usual=False):
        row.gentle = new_plan(row.snapshot, {"status": "unknown", "options": {}, "buses": [], "journeys": []})
        row.gentle.save()
        row.save()
    assert [bool(each.reasons) for each in affected_dates(planner, replan)] == [False, True]
    publish_replan(planner, replan)

    assert (riding(on(2)), list(crew(on(3)))) == ({"New"}, ["41"])
    assert [(each.kind, each.children[0].name) for each in on(3).problems] == [("no_seat", "New")] * 2


def test_a_child_added_today_has_a_seat_in_a_later_version_which_keeps_its_own_bells(
    planner, scenario, version, on
):
    later = four_schools()
    later["schools"][0]["ready"] = "07:40"
    replace_scenario(planner, scenario, later, seen_revision=1)
    versions.publish(planner, **plans_on(scenario), effective_from=day(30))

    changed(planner, new_child("New"))

    assert [rides_on(on(ahead))["New", "morning"][0][2] for ahead in (0, 30)] == ["07:30:00", "07:40:00"]
    assert riding(on(0)) == riding(on(30)) == {"New"}


def test_changes_from_a_later_date_leave_the_days_before_it(planner, scenario, version, on):
    moving, leaving = (named(planner, scenario, name) for name in ("Moving", "Leaving"))
    before = rides_on(on(29))

    move = {"kind": "move_child", "child": moving.pk, "new_to": "cherry"}
    changed(planner, move, {"kind": "withdraw_child", "child": leaving.pk}, new_child("New"), first=30)

    assert rides_on(on(0)) == rides_on(on(29)) == before
    assert (riding(on(29)), riding(on(30))) == ({"Moving", "Leaving"}, {"Moving", "New"})
    assert rides_on(on(30))["Moving", "morning"][-1][3] == "Cherry"
    sheet = f"Student id,Name,Zoned,Attending\n{moving.student_id},Moving,Ash,Beech\n"
    Api(planner).post(f"scenarios/{scenario.pk}/imports/", {"kind": "children", "text": sheet})
    assert "Moving" in riding(on(29)) & riding(on(30)), "A sheet of today's schools does not undo the move"


@pytest.mark.parametrize("is_redrawn", [False, True])
def test_a_child_who_will_leave_keeps_a_seat_until_then(planner, scenario, version, on, is_redrawn):
    roll.withdraw_child(planner, scenario, named(planner, scenario, "Leaving"), last_day=day(30))

    if is_redrawn:
        versions.publish(planner, **plans_on(scenario), effective_from=day())
    else:
        changed(planner, {"kind": "add", "from": "beech", "to": "cherry", "students": 1})

    assert [riding(on(ahead)) for ahead in (0, 30, 31)] == [{"Leaving"}, {"Leaving"}, set()]
    assert [on(ahead).periods["morning"].groups[0].students for ahead in (30, 31)] == [3, 2]


def test_new_routes_outlast_versions_that_only_changed_the_children(planner, scenario, version, on):
    changed(planner, new_child("Leaving", "beech", "cherry"))
    changed(planner, new_child("Coming", "ash", "beech"), first=3)
    changed(planner, {"kind": "withdraw_child", "child": Child.objects.get(name="Leaving").pk}, first=5)
    versions.publish(planner, **plans_on(scenario), effective_from=day(8))
    everywhere = ["ash", "beech", "cherry", "dogwood", "cherry", "beech", "ash"]

    for route in everywhere, ["dogwood", *everywhere]:
        versions.publish(planner, **plans_on(scenario, {"7": route}), effective_from=day(1))
        work_the_queue()

        assert [len(crew(on(ahead))) for ahead in (0, 1, 3, 5, 8)] == [2, 1, 1, 1, 2]
        assert [riding(on(ahead)) for ahead in (1, 3, 5)] == [{"Leaving"}, {"Leaving", "Coming"}, {"Coming"}]
        assert [stops[0]["school"] for stops in on(5).periods["morning"].stops.values()] == route[:1]


def test_a_child_withdrawn_before_their_first_day_never_rides(planner, scenario, version, on):
    changed(planner, new_child("Never", "ash", "beech"), first=5)

    roll.withdraw_child(planner, scenario, Child.objects.get(), last_day=day(2))

    assert [(riding(on(ahead)), on(ahead).problems) for ahead in (0, 2, 5)] == [(set(), [])] * 3


@pytest.mark.parametrize("on_top", [[], [STAND_IN]])
def test_routes_chosen_for_a_date_keep_one_later_change_through_the_next(
    planner, scenario, version, on, on_top
):
    versions.publish(planner, **plans_on(scenario), effective_from=day(3), expires_after=day(3))
    for step in on_top:
        changed(planner, step, first=3, last=3)
    name_buses(planner, version, {"morning": {"44": {"driver": "Ada"}}})
    changed(planner, {"kind": "add", "from": "beech", "to": "cherry", "students": 2})
    replan = tried(planner, new_child("New"))
    assert [each.stretch.first_day for each in affected_dates(planner, replan)] == [day(0), day(3)]
    publish_replan(planner, replan)
    named(planner, scenario, "Named")

    changed(planner, STAND_IN | {"driver": "Kim"}, first=3, last=3)

    assert rides_on(on(3)) == rides_on(on(2))
    assert (crew(on(3)), sum(on(3).periods["morning"].aboard)) == ({"41": "Kim", "44": "Ada"}, 10)


def test_a_preview_is_outdated_by_a_seat_given_on_any_of_its_dates(planner, scenario, version):
    leaving = named(planner, scenario, "Leaving")
    versions.publish(planner, **plans_on(scenario), effective_from=day(3))
    roll.withdraw_child(planner, scenario, leaving, last_day=day(1))
    replan = tried(planner, STAND_IN, first=2, last=3)

    named(planner, scenario, "Next", already_counted=False, first_day=day(3))

    with pytest.raises(CannotPublish, match="seats"):
        publish_replan(planner, replan)


def test_a_sheet_whose_dates_cross_the_stored_ones_puts_nobody_on_a_bus(planner, scenario, version, on):
    changed(planner, new_child("Never"), first=5)

    def imported(column, date):
        sheet = f"Student id,Name,Zoned,Attending,{column}\nNever,Never,Ash,Beech,{date}\n"
        return Api(planner).post(f"scenarios/{scenario.pk}/imports/", {"kind": "children", "text": sheet})

    imported("Last day", day(2))
    assert "clear it to put them back" in imported("First day", day(9)).text
    assert [riding(on(ahead)) for ahead in (0, 2, 5)] == [set()] * 3


def test_a_child_who_fits_affects_nobody_on_a_bus_that_calls_twice(planner, scenario):
    twice = {"41": ["ash", "beech", "dogwood", "ash", "beech", "cherry"]}
    versions.publish(planner, **plans_on(scenario, twice), effective_from=day())

    for name in "First", "Second":
        replan = tried(planner, new_child(name))
        assert shown(planner, replan) == [("added", 1, name)] * 2
        publish_replan(planner, replan)


def test_the_preview_of_a_move_names_that_child(planner, scenario, version):
    moving, _ = (named(planner, scenario, name) for name in ("Moving", "Classmate"))

    replan = tried(planner, {"kind": "move_child", "child": moving.pk, "new_to": "cherry"})

    assert shown(planner, replan) == [("restopped", 1, "Moving")] * 2


def test_a_closed_schools_children_are_told_their_stop_and_so_is_its_office(
    as_planner, planner, scenario, version, on
):
    for name in "Ann", "Bea", "Cy":
        named(planner, scenario, name)
    replan = tried(planner, CLOSE, first=2, last=2)
    assert shown(planner, replan).count(("restopped", 3, "Ann", "Bea", "Cy")) == 2

    closure = publish_replan(planner, replan)

    bus, stop, *_ = rides_on(on(2))["Ann", "morning"][0]
    assert (riding(on(2)), stop) == ({"Ann", "Bea", "Cy"}, "Dogwood")
    letter = printed(planner, closure, "letters.pdf", school="ash")[0]
    assert all(words in letter for words in ("Ann", "no bus can stop at Ash", f"['{bus}', 'Dogwood'"))
    assert "At Dogwood instead" in printed(planner, closure, "rosters.pdf", school="ash")[0]
    office = as_planner.get(reverse("children:office"), {"school": "ash", "date": day(2)}).text
    assert all(words in office for words in ("get on and off at Dogwood", "Ann", f"Bus {bus}"))


def test_those_whom_a_closure_takes_off_the_buses_are_told_once(as_planner, planner, scenario, version):
    named(planner, scenario, "Ann")
    replan = tried(planner, CLOSE | {"instead": "beech"}, first=2, last=2)
    assert "the closure gives 3 children another stop" in as_planner.get(replan.get_absolute_url()).text

    closure = publish_replan(planner, replan)

    ann, *shared = printed(planner, closure, "letters.pdf", school="ash")
    assert "Ann" in ann and "goes straight to Beech" in ann and "To copy for 2 children" in shared[0]
    for school in "ash", "beech":
        assert "straight to Beech" in printed(planner, closure, "rosters.pdf", school=school)[0]
    changed(planner, new_child("Dee", "beech", "cherry"))
    [letter] = printed(planner, Publication.objects.first(), "letters.pdf", affected=True)
    assert "Dee" in letter


def test_new_routes_that_seat_a_later_child_reprint_all_that_changed(as_planner, planner, scenario, version):
    named(planner, scenario, "Ann", "beech", "cherry")
    for name in "Bea", "Cy", "Di":
        named(planner, scenario, name)
    plans = plans_on(scenario, {"41": ["ash", "beech"], "44": ["dogwood", "beech", "cherry"]})
    changed(planner, new_child("Dee"))

    form = {period: plan.pk for period, plan in plans.items()} | {"effective_from": day(5)}
    page = as_planner.post(reverse("publishing:publish"), form, follow=True)

    assert "with seats for the children" in page.text
    letters = printed(planner, page.context["publication"], "letters.pdf", affected=True)
    assert any("Ann" in letter for letter in letters)


def test_a_closed_schools_office_is_told_with_counts_alone(planner, version):
    changed(planner, CLOSE, first=0, last=0)

    morning, _ = Api(planner).get("office/ash/").json()["periods"]

    groups = [
        (group["students"], group["destination"]) for move in morning["movements"] for group in move["groups"]
    ]
    assert morning["instead"] == "Dogwood" and (3, "Beech") in groups


def test_a_bus_with_no_driver_is_a_problem_once_others_have_one(planner, version, on):
    name_buses(planner, version, {period: {"41": {"driver": "Ada"}} for period in BOTH_WAYS})

    assert [(each.kind, each.bus) for each in on(0).problems] == [("no_driver", "44")] * 2
    assert on(0, bus="41").problems == []


def test_the_result_the_sheet_and_the_letter_give_one_bus(planner, make_scenario):
    demand = [{"from": "ash", "to": "beech", "students": 5}]
    scenario = make_scenario(four_schools(demand=demand, fleet={"seats": 3}))
    named(planner, scenario, "Homeward", rides="afternoon")
    plans = plans_on(scenario, {"42": ["ash", "beech"], "43": ["ash", "beech"]})
    versions.publish(planner, **plans, effective_from=day())

    replan = tried(planner, new_child("New"))
    morning, afternoon = (group.after.buses[0] for group in affected_dates(planner, replan)[0].groups)
    new = publish_replan(planner, replan)

    sheets = printed(planner, new, "drivers.pdf", affected=True)
    assert [sheet.split("'")[3] for sheet in sheets] == [f"Bus {morning}", f"Bus {afternoon}"]
    [letter] = printed(planner, new, "letters.pdf", affected=True)
    assert "New" in letter and f"['{morning}', 'Ash'" in letter and f"['{afternoon}', 'Beech'" in letter


def test_a_child_who_rides_one_way_is_counted_and_replanned_only_there(
    as_planner, planner, scenario, version, solver_in_this_process
):
    named(planner, scenario, "Outward", rides="morning")

    replan = tried(planner, new_child("Homeward", "dogwood", "ash", rides="afternoon"), redrawn=True)
    assert [choice.plans["morning"] for choice in choices_of(replan).values()] == [version.morning] * 2
    assert len(solver_in_this_process) == 2

    there, _, back, _ = printed(planner, version, "drivers.pdf")
    assert "3 for Beech" in there and "2 for Ash" in back
    page = as_planner.get(reverse("publishing:home")).text
    assert re.findall(r"buses · (\d+) children", page) == ["7", "6"]


def test_names_loaded_later_are_no_news_when_a_child_is_added(
    as_planner, planner, scenario, version, let_pass
):
    let_pass(1)
    sheet = "Student id,Name,Zoned,Attending\n" + "".join(f"{at},Rider {at},Ash,Beech\n" for at in range(3))
    Api(planner).post(f"scenarios/{scenario.pk}/imports/", {"kind": "children", "text": sheet})

    typed = {"name": "New", "student_id": "N", "zoned": "ash", "attending": "beech", "rides": "both"}
    result = as_planner.post(reverse("children:add", args=[scenario.pk]), typed, follow=True)

    letters = reverse("reports:version_file", args=[result.context["replan"].published_id, "letters.pdf"])
    assert f"{letters}?affected=1" in result.text
    assert [
        "family of New" in page for page in pages_of(as_planner.get(letters, {"affected": 1}).content)
    ] == [True]


def test_reading_costs_the_same_after_many_versions_and_never_writes(as_planner, planner, scenario, version):
    roll.add_child(planner, scenario, zoned="cherry", attending="ash", name="Waiting", student_id="W")
    addresses = [reverse(name) for name in ("children:office", "children:index", "replanning:weeks")]

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert all("Find a seat" in as_planner.get(address).text for address in addresses)
        return [query["sql"] for query in made if "auditentry" not in query["sql"]]

    queries()
    few = queries()
    for _ in range(12):
        version = versions.issue_again(planner, version, day(), None)

    assert len(queries()) == len(few)
    assert all(sql.startswith("SELECT") and " FOR " not in sql for sql in few)
    assert not any("planning_snapshot" in sql for sql in few)


def test_a_school_or_a_bus_reads_only_its_own_children(planner, scenario, version, on):
    named(planner, scenario, "Near"), named(planner, scenario, "Far", "dogwood", "cherry")

    for scope in {"school": "dogwood"}, {"bus": "44"}:
        assert [span.name for span in on(0, **scope).periods["morning"].seating.roll] == ["Far"]


def test_no_seat_yet_links_to_its_cure(as_planner, planner, scenario, version, on):
    roll.add_child(planner, scenario, zoned="ash", attending="beech", name="Waiting", student_id="W")
    cure = f"{reverse('replanning:mend')}?date={day()}"
    assert cure in as_planner.get(reverse("children:index")).text and "Waiting" in as_planner.get(cure).text

    as_planner.post(cure, {"date": day()})

    assert riding(on(0)) == {"Waiting"}
    assert "Every child has a seat" in as_planner.post(cure, {"date": day()}).text


def test_several_children_are_added_moved_and_withdrawn_at_once(as_planner, scenario, version, on):
    row = {"zoned": "ash", "attending": "beech", "rides": "both"}
    typed = row | {"name": "Ann", "student_id": "1"} | {f"1-{key}": value for key, value in row.items()}
    typed |= {"1-name": "Bea", "2-name": "", "2-rides": "both"}
    address = reverse("children:add", args=[scenario.pk])
    refused = as_planner.post(address, typed | {"1-student_id": "1"}).context["form"]
    assert (list(refused.rows[1].errors), Child.objects.count()) == (["student_id"], 0)

    as_planner.post(address, typed | {"1-student_id": "2"})
    ticked = (
        reverse("children:ticked", args=[scenario.pk])
        + "?"
        + "&".join(f"child={each.pk}" for each in Child.objects.all())
    )
    as_planner.post(f"{ticked}&action=move", {"attending": "cherry", "first_day": day(2)})
    as_planner.post(f"{ticked}&action=withdraw", {"last_day": day(3)})

    assert [riding(on(ahead)) for ahead in (0, 3, 4)] == [{"Ann", "Bea"}, {"Ann", "Bea"}, set()]
    assert [rides_on(on(ahead))["Bea", "morning"][-1][3] for ahead in (1, 2)] == ["Beech", "Cherry"]


def test_no_bus_runs_on_a_closed_day_and_the_past_keeps_its_calendar(
    as_planner, planner, version, on, let_pass
):
    snow = close_today(planner, "Snow")
    assert "No school: Snow" in as_planner.get(reverse("replanning:weeks")).text
    assert "No school today" in as_planner.get(reverse("publishing:home")).text
    answer = Api(planner).get("in-force/").json()
    assert (answer["closed"], answer["morning"]) == ("Snow", None)

    let_pass(2)
    remove(planner, snow)
    add_special_days(planner, day(-1), day(0), "Said too late")

    assert [on(ahead).closed for ahead in (-2, -1, 0)] == ["Snow", "", "Said too late"]


def test_a_letter_says_on_which_days_a_day_type_applies(planner, version):
    save_day_type(planner, name="Early", weekdays=[2], dates=[day(-9), day(8), day(9)], afternoon_shift=-90)
    add_special_days(planner, day(8), day(8), "Holiday")
    save_day_type(planner, name="Delay", morning_shift=120)

    letters = printed(planner, version, "letters.pdf")

    assert f"These times apply: every Wednesday; {day(9):%B} {day(9).day}, {day(9).year}." in letters[0]
    assert "only on days that the district announces" in letters[0] and "cada miércoles" in letters[-1]


def test_a_new_driver_and_number_reach_later_dates_and_a_lost_bus_stays_lost(planner, scenario, version, on):
    changed(planner, LOSE, STAND_IN, first=3, last=3)
    changed(planner, new_child("New"), first=9)

    name_buses(planner, version, {"morning": {"41": {"driver": "Ada"}, "44": {"number": "77"}}})
    changed(planner, new_child("Newer"))

    usual = {"41": "Ada", "77": ""}
    assert [crew(on(ahead)) for ahead in (0, 3, 9)] == [usual, {"41": "Sam"}, usual]
    with pytest.raises(InputError, match="needs a last day"):
        tried(planner, STAND_IN)


def test_the_print_menu_counts_what_the_files_hold(planner, scenario, version):
    named(planner, scenario, "Ann")
    save_day_type(planner, name="Early", weekdays=[2], afternoon_shift=-90)
    closure = changed(planner, CLOSE, first=0, last=7)

    for options in {}, {"affected": True}, {"school": "ash"}:
        order = Order(planner, closure, **options)
        counts = [order.composer.count(entry) for entry in order.entries]
        assert counts == [size(order.composer.compose(entry)) for entry in order.entries]


def test_the_api_gives_the_days_the_exceptions_and_the_preview(planner, scenario, version):
    api = Api(planner)
    body = {"changes": [STAND_IN], "effective_from": str(day(1)), "expires_after": str(day(1))}
    replan = api.post("replans/", body).json()
    assert [(each["first_day"], each["last_day"]) for each in replan["dates"]] == [(str(day(1)),) * 2]
    api.post(f"replans/{replan['id']}/publish/", {})
    child = roll.add_child(planner, scenario, zoned="cherry", attending="ash", name="Waiting", student_id="W")

    [change] = api.get("dated-changes/").json()["results"]
    today, tomorrow = api.get(f"days/?from={day()}&to={day(1)}").json()

    assert (change["changes"], today["exceptions"], tomorrow["exceptions"]) == (
        [STAND_IN],
        [],
        [change["id"]],
    )
    assert [(each["kind"], each["children"]) for each in today["problems"]] == [("no_seat", [child.pk])] * 2
    assert api.get(f"days/?from={day()}&to={day(400)}").status_code == 400
    without = api.post(f"dated-changes/{change['id']}/call-off/").json()
    api.post(f"replans/{without['id']}/publish/", {})
    assert api.get("dated-changes/").json()["results"][0]["called_off_on"] == str(day(1))


def test_what_the_release_stored_becomes_facts_and_seats(planner, scenario, version, on):
    named(planner, scenario, "Ann"), named(planner, scenario, "Outward", rides="morning")
    changed(planner, LOSE, first=3, last=3)
    name_buses(
        planner, version, {"morning": {"41": {"driver": "Sam"}}}, effective_from=day(5), expires_after=day(5)
    )
    before = [rides_on(on(ahead)) for ahead in range(6)]
    # The release kept no facts, and gave seats out only when a page asked for them.
    Publication.objects.update(exceptions=[])
    DatedChange.objects.all().delete(), Seat.objects.filter(period="afternoon").delete()

    migrations = "transfer_planner.year.{}.migrations.{}".format
    import_module(migrations("children", "0004_give_out_seats")).seat_everyone(apps, None)
    import_module(migrations("replanning", "0003_recover_exceptions")).state_exceptions(apps, None)

    assert [rides_on(on(ahead)) for ahead in range(6)] == before
    changed(planner, new_child("New"))
    assert (list(crew(on(3))), crew(on(5))["41"], "New" in riding(on(3))) == (["41"], "Sam", True)
