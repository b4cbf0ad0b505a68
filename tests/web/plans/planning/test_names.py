"""Plans' titles, names and stars, and the lists that lead with them."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tests.support.deciding_data import finished_search
from tests.support.forms import form_in
from tests.web.conftest import signed_in
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.plans.analyses.models import Point
from transfer_planner.plans.planning.listing import Lister
from transfer_planner.plans.planning.marks import mark_of, name_plan, star_plan
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.runs import new_plan
from transfer_planner.plans.planning.titles import title
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.plans.workbench.edits import edit_plan, solve_rest
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.year.publishing import versions

NEW_BUS = {"op": "add_bus", "schools": ["ash", "cherry"]}
LATE = {"op": "set_departure", "bus": "1", "stop": 0, "time": "08:30"}
HOSTILE = '<img src=x onerror="go()"> {{ 7 }} & co'


def another(plan, **more):
    made = new_plan(plan.snapshot, plan.document, **more)
    made.save()
    return made


def result_of(run, plan):
    run.plan = another(plan, parent=run.start)
    run.save()
    return run.plan


def listed(client, scenario):
    """The ids above the fold, and those in it."""
    above, _, below = client.get(scenario.get_absolute_url()).text.partition('class="other-plans"')
    return [[int(pk) for pk in re.findall(r'href="/plans/(\d+)/"', part)] for part in (above, below)]


def audited():
    entries = AuditEntry.objects.filter(action__startswith="plan.").order_by("pk")
    return list(entries.values_list("action", "detail"))


def test_an_unnamed_plan_says_where_it_came_from(as_planner, planner, scenario, plan, run, analysis):
    solved, best, point = result_of(run, plan), another(plan), another(plan)
    around = result_of(solve_rest(planner, plan, ["1"]), plan)
    as_planner.post(reverse("planning:search_longer", args=[solved.pk]))
    longer = result_of(Run.objects.latest("pk"), plan)
    Point.objects.create(analysis=analysis, position=0, value=6, label="6 buses", facts={}, plan=point)
    finished_search(planner, scenario, [best])
    edited = edit_plan(planner, edit_plan(planner, plan, NEW_BUS), NEW_BUS)

    for made, origin in {
        around: f"Planned around bus 1 of plan {plan.pk}",
        longer: f"Searched longer from plan {solved.pk}",
        point: "What if: 6 buses",
        best: "Recommended",
        edited: f"Edited by hand from plan {plan.pk}",
    }.items():
        assert title(made) == f"Plan {made.pk}: {origin}"
    assert (
        title(save_routes(planner, scenario, "morning", [{"schools": ["ash", "beech"]}])) == "Existing routes"
    )
    name_plan(planner, plan, "March board")
    assert title(another(plan, parent=plan)) == "March board (renumbered)"


def test_a_name_is_text_on_every_page_that_shows_the_plan(as_planner, planner, scenario, plan):
    form_in(as_planner.get(reverse("planning:name", args=[plan.pk])), "name").send(name=f" {HOSTILE} ")
    version = versions.publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())

    for address in (
        plan.get_absolute_url(),
        scenario.get_absolute_url(),
        reverse("comparing:compare", args=[scenario.pk]) + f"?a={plan.pk}&b={plan.pk}",
        reverse("publishing:publish"),
        reverse("publishing:history"),
        version.get_absolute_url(),
    ):
        page = as_planner.get(address).text
        assert "&lt;img src=x onerror=&quot;go()&quot;&gt; {{ 7 }} &amp; co" in page, address
        assert "<img src=x" not in page


def test_colleagues_neither_lose_a_name_nor_undo_a_star(as_planner, as_viewer, make_user, plan):
    clients, naming = (as_planner, signed_in(make_user("admin"))), reverse("planning:name", args=[plan.pk])
    mine, theirs = (form_in(client.get(naming), "name") for client in clients)
    stars = [form_in(client.get(plan.get_absolute_url()), "starred") for client in clients]

    theirs.send(name="Theirs")
    clash = mine.send(name="Mine")
    assert "Someone else has just made this “Theirs”" in clash.text
    assert title(plan) == "Theirs"
    form_in(clash, "name").send()
    for star in (stars[0], *stars):
        star.send()

    assert as_viewer.post(reverse("planning:star", args=[plan.pk]), {"starred": "no"}).status_code == 403
    assert (title(plan), mark_of(plan).starred) == ("Mine", True)
    assert audited() == [
        ("plan.name", "Now “Theirs”."),
        ("plan.name", "Now “Mine”. It was “Theirs”."),
        ("plan.star", ""),
    ]


def test_the_api_names_and_stars(as_planner, planner, plan):
    other, address = another(plan), reverse("api:plan", args=[plan.pk])
    name_plan(planner, other, "Taken")

    def patch(**body):
        return as_planner.patch(address, body, content_type="application/json")

    for name, cause in (
        ("taken", "has that name already"),
        ("x" * 81, "at most 80"),
        ("a\x07b", "control"),
        (0, "text"),
    ):
        refusal = patch(name=name, starred=True)
        assert refusal.status_code == 400 and cause in refusal.text
    assert patch(name="Ours", starred="yes").status_code == 400
    assert not mark_of(plan).pk

    assert patch(name="Ours", starred=True).json()["title"] == "Ours"
    for starred, expected in (("true", ["Ours"]), ("false", ["Taken"])):
        found = as_planner.get(reverse("api:plans"), {"starred": starred}).json()["results"]
        assert [row["title"] for row in found] == expected
    cleared = patch(name="").json()
    assert cleared["starred"] and cleared["title"].startswith(f"Plan {plan.pk}: ")


def test_by_products_are_folded_away_and_never_lost(as_planner, planner, scenario, plan):
    best, runner_up, starred, named = (another(plan) for _ in range(4))
    finished_search(planner, scenario, [best, runner_up])
    step = edit_plan(planner, plan, NEW_BUS)
    last = edit_plan(planner, step, NEW_BUS)
    star_plan(planner, starred, True)
    name_plan(planner, named, "Spare")
    versions.publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())

    assert listed(as_planner, scenario) == [
        [starred.pk, plan.pk, best.pk, last.pk, named.pk],
        [step.pk, runner_up.pk],
    ]
    compare, option = reverse("comparing:compare", args=[scenario.pk]), f'<option value="{runner_up.pk}"'
    assert option not in as_planner.get(compare).text
    assert option in as_planner.get(compare, {"all": 1}).text
    assert option in as_planner.get(compare, {"a": runner_up.pk}).text


def test_publish_shows_lateness_and_suggests_the_starred_or_recommended(as_planner, planner, scenario, plan):
    best, _ = another(plan), another(plan)
    finished_search(planner, scenario, [best])
    late = edit_plan(planner, plan, LATE)

    def suggested():
        return int(form_in(as_planner.get(reverse("publishing:publish")), "morning")["morning"])

    assert suggested() == best.pk
    star_plan(planner, plan, True)
    assert suggested() == plan.pk
    with revising(scenario, planner, "A test", seen_revision=scenario.revision):
        scenario.transfers.update(students=9)
    page = as_planner.get(reverse("publishing:publish")).text
    assert f"{late.totals['late_students']} children late, by up to" in page
    assert "nobody late" in page and "Data changed since" in page


@pytest.mark.parametrize("role", ["planner", "viewer"])
def test_a_plan_has_one_main_action(staff, plan, role):
    page = signed_in(staff[role]).get(plan.get_absolute_url()).text
    assert re.findall(r'class="button primary"[^>]*>(.*?)<', page) == [
        "Publish" if role == "planner" else "Board paper"
    ]
    assert reverse("reports:board", args=[plan.pk]) in page


def test_a_longer_list_takes_no_more_queries(planner, plan):
    def queries():
        with CaptureQueriesContext(connection) as made:
            Lister(planner).folded(Plan.objects.all(), [])
        return len(made)

    star_plan(planner, another(plan), True)
    few = queries()
    for _ in range(5):
        another(plan)
    assert queries() == few
