import re
from importlib import import_module

from django.apps import apps
from django.urls import reverse
from django.utils import timezone

from tests.support.forms import form_in
from tests.support.scenarios import three_schools, three_schools_plan
from transfer_planner.base.jobs.models import Job
from transfer_planner.navigation.checklist import checklist_for
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.scenarios.district.defaults import NEW_SCENARIO_FLEET
from transfer_planner.scenarios.district.models import Fleet, Scenario
from transfer_planner.scenarios.district.storing import copy_scenario, create_scenario
from transfer_planner.year.publishing.versions import publish


def main_actions(client, url):
    return re.findall(r'class="[^"]*\bprimary\b[^>]*>([^<]+)', client.get(url).text)


def test_each_step_becomes_the_main_action_until_routes_are_published(as_planner, planner, make_scenario):
    def next_action():
        [action] = main_actions(as_planner, "/")
        return action

    assert next_action() == "Start from a spreadsheet"
    scenario = make_scenario(three_schools(fleet=NEW_SCENARIO_FLEET))
    overview = scenario.get_absolute_url()
    assert [next_action()] == main_actions(as_planner, overview) == ["Enter prices"]

    Fleet.objects.update(cost_per_bus=100, cost_per_mile=2)
    assert "to find the best plan." in as_planner.get(reverse("district:rules", args=[scenario.pk])).text
    assert main_actions(as_planner, overview) == ["Start the search"]
    form_in(as_planner.get("/"), reverse("comparing:start", args=[scenario.pk])).send({})
    assert next_action() == "See the search"

    plan = new_plan(current_snapshot(scenario), three_schools_plan(), seed=0)
    plan.save()
    search = Search.objects.get()
    search.morning.points.create(position=0, value="mixed", label="any mix", facts={}, plan=plan)
    Job.objects.update(state="done")
    assert next_action() == "Open the board paper"
    assert checklist_for(planner).next.url == reverse("reports:board", args=[plan.pk])

    as_planner.get(reverse("reports:board_file", args=[plan.pk, "board.xlsx"]))
    assert checklist_for(planner).next.url == f"{reverse('publishing:publish')}?morning={plan.pk}"

    Scenario.objects.update(revision=2, data_revision=2)
    assert next_action() == "Start the search"

    publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())
    assert checklist_for(planner) is None


def test_an_upgrade_finds_the_examples_and_their_copies(planner, make_scenario):
    example = create_scenario(planner, three_schools(), origin="The example fort-smith")
    examples = {example, copy_scenario(planner, copy := copy_scenario(planner, example)), copy}
    copy_scenario(planner, make_scenario(three_schools()))

    import_module("transfer_planner.scenarios.district.migrations.0012_mark_examples").mark_examples(
        apps, None
    )

    assert set(Scenario.objects.filter(is_example=True)) == examples


def test_examples_are_not_the_districts_own_and_fold_away_once_it_has_some(
    as_planner, as_viewer, planner, make_scenario
):
    def examples_are_open():
        return bool(re.search(r"<details open>\s*<summary>Try an example", as_planner.get("/").text))

    as_planner.post(reverse("district:open_example", args=["springdale"]))
    copy = copy_scenario(planner, Scenario.objects.get())
    assert examples_are_open()
    assert (checklist_for(planner).scenario, checklist_for(planner, copy)) == (None, None)

    own = make_scenario(three_schools())
    assert not examples_are_open()
    assert checklist_for(planner).scenario == own
    assert "checklist" not in as_viewer.get("/").text

    Scenario.objects.update(is_example=False)
    import_module("transfer_planner.scenarios.district.migrations.0012_mark_examples").mark_examples(
        apps, None
    )
    assert list(Scenario.objects.filter(is_example=False)) == [own]
