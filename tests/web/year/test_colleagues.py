"""The year's pages, opened before a colleague's work and sent after it. The district is synthetic."""

import pytest
from django.urls import reverse

from tests.support.children import named
from tests.support.forms import form_in
from tests.support.year import changed, day, four_schools, new_child, plans_on, tried, work_the_queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.year.children import roll
from transfer_planner.year.children.days import day_of
from transfer_planner.year.publishing import versions
from transfer_planner.year.publishing.day_types import remove_day_type, save_day_type
from transfer_planner.year.publishing.models import DayType, Publication
from transfer_planner.year.replanning.replans import publish_replan
from transfer_planner.year.reports.languages import letters_of, remove_letter, save_letter

pytestmark = pytest.mark.usefixtures("solver_in_this_process", "let_pass")

CLASH = "Someone else has just made this"
REMOVED = "Someone has removed this since you opened it."


@pytest.fixture
def scenario(make_scenario):
    return make_scenario(four_schools())


@pytest.fixture
def version(planner, scenario):
    return versions.publish(planner, **plans_on(scenario), effective_from=day())


@pytest.fixture
def opened(as_planner):
    return lambda having, name, *args: form_in(as_planner.get(reverse(name, args=args)), having)


def both_stand(form, field, mine, theirs, other):
    """A colleague saves `theirs` and `other` first. The page says what clashes, and then saves `mine`."""
    assert form.send({field: theirs} | other).status_code == 302
    refused = form.send({field: mine, "ticket": "another tab"})
    assert CLASH in refused.text
    assert form_in(refused, field).send().status_code == 302


def test_a_childs_details_merge(planner, scenario, opened):
    child = named(planner, scenario, "Ana")
    form = opened("name", "children:change", scenario.pk, child.pk)
    both_stand(form, "grade", "3", "2", {"attending": "cherry", "phone": "479-555-0142"})
    child.refresh_from_db()
    assert (child.grade, child.attending.key, child.phone) == ("3", "cherry", "479-555-0142")


def test_a_move_that_a_colleague_has_made_is_not_published_again(as_planner, planner, scenario, version):
    address = reverse("children:ticked", args=[scenario.pk])
    page = as_planner.get(address, {"action": "move", "child": named(planner, scenario, "Ana").pk})
    form = form_in(page, "attending")
    form.send(attending="cherry", first_day=day(5))
    assert "is where Ana goes already" in form.send(attending="cherry", first_day=day(6)).text
    assert form.send(attending="cherry", first_day=day(2)).status_code == 302


def test_a_day_type_merges_through_a_new_name_and_comes_back_if_removed(planner, opened):
    first = save_day_type(planner, name="Early", weekdays=[2], afternoon_shift=-60)
    form, today = opened("name", "publishing:day_type", first.pk), opened("/today/", "publishing:day_types")
    both_stand(form, "afternoon_shift", -90, -30, {"name": "Short day", "weekdays": [1, 3]})
    today.send()
    kind = DayType.objects.get(retired_on=None)
    assert (kind.name, kind.weekdays, kind.afternoon_shift, kind.days) == ("Short day", [1, 3], -90, [day()])

    form = opened("name", "publishing:day_type", first.pk)
    remove_day_type(planner, kind)
    refused = form.send(morning_shift=15)
    assert REMOVED in refused.text
    form_in(refused, "name").send()
    assert DayType.objects.get(retired_on=None).morning_shift == 15


def test_drivers_merge_and_a_bus_that_has_gone_takes_none(planner, version, opened):
    form = opened("morning-0-driver", "publishing:buses", version.pk)
    form.send(expires_after=day(1))
    assert Publication.objects.count() == 1
    both_stand(form, "morning-0-driver", "Ana", "Ben", {"morning-1-driver": "Cy", "morning-0-number": "7"})
    buses = day_of(planner.district, day()).periods["morning"].buses.values()
    assert {bus.number: bus.driver for bus in buses} == {"7": "Ana", "44": "Cy"}

    dated = changed(planner, {"kind": "stand_in", "bus": "7", "driver": "Sam"}, first=1, last=1)
    longer = opened("morning-0-driver", "publishing:buses", dated.pk)
    assert "ends before that" in longer.send({"morning-0-driver": "Di"}, expires_after=day(2)).text

    changed(planner, {"kind": "lose_bus", "bus": "44"})
    assert "This bus does not run from that day." in form.send({"morning-1-driver": "Di"}).text


def test_a_letter_merges_and_comes_back_if_removed(planner, opened):
    english = letters_of(planner.district)["english"]
    save_letter(planner, english.fields | {"language": "Lao", "also_called": ""})
    form = opened("title", "reports:edit_letter", "lao")
    both_stand(form, "title", "Mine", "Theirs", {"also_called": "lo"})
    letter = letters_of(planner.district)["lao"]
    assert (letter.title, letter.also_called, letter.body) == ("Mine", "lo", english.body)

    remove_letter(planner, "lao")
    refused = form.send(title="Again")
    assert REMOVED in refused.text
    form_in(refused, "title").send()
    assert letters_of(planner.district)["lao"].title == "Again"


def test_the_afternoons_limits_merge(scenario, opened):
    both_stand(opened("buses", "remedies:index", scenario.pk), "buses", 3, 4, {"max_ride_minutes": 50})
    scenario.refresh_from_db()
    assert scenario.extra["afternoon"] == {"fleet": {"buses": 3}, "rules": {"max_ride_minutes": 50}}


def test_a_new_name_neither_warns_nor_blocks_publishing(as_planner, planner, scenario, opened):
    child, before = named(planner, scenario, "Anna"), plans_on(scenario)
    opened("name", "district:details", scenario.pk).send(name="Renamed")
    scenario.refresh_from_db()
    morning = plans_on(scenario)["morning"]
    morning.snapshot.plans.exclude(pk=morning.pk).delete()
    page = as_planner.get(reverse("publishing:publish"), {"morning": morning.pk})
    assert "has changed since" not in page.text
    form_in(page, "morning").send()
    assert Publication.objects.get().afternoon == before["afternoon"]

    replan = tried(planner, new_child("Ben"))
    opened("name", "district:details", scenario.pk).send(name="Renamed again")
    roll.move_child(planner, scenario, child, name="Ana")
    assert "have been edited" not in as_planner.get(reverse("replanning:draft")).text
    assert publish_replan(planner, replan).scenario.name == "Renamed again"


def test_new_routes_first_show_the_dates_that_differ(as_planner, planner, scenario, version):
    changed(planner, {"kind": "stand_in", "bus": "41", "driver": "Sam"}, first=2, last=2)
    routes = {"41": ["ash", "beech"], "44": ["dogwood", "beech", "cherry"]}
    chosen = {period: plan.pk for period, plan in plans_on(scenario, routes).items()}
    jobs = Job.objects.count()
    preview = form_in(as_planner.get(reverse("publishing:publish"), chosen), "morning").send()
    assert "Bus 41 is driven by Sam." in preview.text
    assert preview.text.count("Morning: 2 children on another bus") == 3
    assert (Publication.objects.count(), Job.objects.count()) == (2, jobs)

    changed(planner, {"kind": "lose_bus", "bus": "44"}, first=4, last=4)
    preview = form_in(preview, "morning").send()
    assert "Run without bus 44." in preview.text
    assert "Needs a search" in preview.text
    assert form_in(preview, "morning").send().status_code == 302
    work_the_queue()
    assert len(day_of(planner.district, day(4)).periods["morning"].buses) == 1
