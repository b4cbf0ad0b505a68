import pytest
from django.urls import reverse

from tests.support.scenarios import oddly_named, three_schools
from transfer_planner.plans.workbench.baseline import save_routes, todays_plan
from transfer_planner.scenarios.district.storing import copy_scenario, replace_scenario

ONE_BUS = [{"id": "12", "schools": ["ash", "beech", "cherry"], "depart": "07:35"}]


def submit(client, scenario, *rows, version=0, period="morning"):
    data = {"version": version, "bus-TOTAL_FORMS": len(rows), "bus-INITIAL_FORMS": 0}
    for at, row in enumerate(rows):
        data |= {f"bus-{at}-{name}": value for name, value in row.items()}
    address = reverse("workbench:todays_routes", args=[scenario.pk], query={"period": period})
    return client.post(address, data, follow=True)


def routes_of(plan):
    return {bus["id"]: [stop["school"] for stop in bus["stops"]] for bus in plan.document["buses"]}


def test_lists_of_schools_become_a_timetable_with_riders(as_planner, scenario):
    typed = {"name": "1", "depart": "07:40", "schools": " ASH elem.\r\n\r\nBeech  Elementary School"}
    page = submit(as_planner, scenario, {"schools": "beech\tCherry"}, {}, typed)

    plan = todays_plan(scenario, "morning")
    assert routes_of(plan) == {"2": ["beech", "cherry"], "1": ["ash", "beech"]}
    assert plan.document["buses"][1]["stops"][1]["arrive"] == "07:45:00"
    assert (plan.status, plan.totals["students"], plan.totals["cost"]) == ("feasible", 7, 208)
    assert "every rule is kept" in page.text and 'value="07:40"' in page.text
    assert todays_plan(scenario, "afternoon") is None


def test_routes_that_break_a_rule_are_kept_and_flagged(as_planner, as_viewer, scenario):
    submit(as_planner, scenario, {"schools": "Ash\nBeech"})
    page = as_viewer.get(reverse("workbench:todays_routes", args=[scenario.pk]))
    assert "Beech to Cherry has 4 children, and the plan carries 0" in page.text
    assert "Save today" not in page.text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"schools": "Ash\nBeach"}, "Did you mean Beech?"),
        ({"schools": "Ash\nSchool"}, "is not a school of this scenario"),
        ({"schools": "Ash"}, "at least two schools"),
        ({"schools": "Ash\nash"}, "Ash is listed twice in a row"),
        ({"schools": "Ash\nBeech", "name": "Blue"}, "There is already a bus Blue"),
        ({"schools": "Ash\nBeech", "depart": "soon"}, "Enter a time"),
        ({"schools": "Ash, Beech"}, "on its own line"),
    ],
)
def test_a_mistake_is_named_and_loses_nothing(as_planner, scenario, row, cause):
    page = submit(as_planner, scenario, {"name": "Blue", "schools": "Cherry\nAsh"}, row)
    assert cause in page.text and "Cherry\nAsh" in page.text
    assert todays_plan(scenario, "morning") is None


def test_schools_that_share_a_name_must_be_told_apart(as_planner, make_scenario):
    document = three_schools()
    document["schools"][2]["name"] = "Beech"
    scenario = make_scenario(document)
    assert "Beech (beech) or Beech (cherry)" in submit(as_planner, scenario, {"schools": "Ash\nBeech"}).text
    submit(as_planner, scenario, {"schools": "Ash\nBeech (cherry)"})
    assert routes_of(todays_plan(scenario, "morning")) == {"1": ["ash", "cherry"]}


def test_a_colleagues_routes_are_not_overwritten_in_silence(as_planner, planner, scenario):
    theirs = save_routes(planner, scenario, "morning", ONE_BUS)
    page = submit(as_planner, scenario, {"schools": "Ash\nBeech"})
    assert "Someone changed" in page.text and todays_plan(scenario, "morning") == theirs
    submit(as_planner, scenario, {}, version=page.context["version"])
    assert todays_plan(scenario, "morning") is None


def test_the_routes_follow_edits_and_copies(as_planner, planner, scenario):
    first = save_routes(planner, scenario, "morning", ONE_BUS)
    assert todays_plan(scenario, "morning") == first
    copy = copy_scenario(planner, scenario)
    smaller = three_schools(travel=None)
    del smaller["schools"][0], smaller["demand"][0]
    replace_scenario(planner, scenario, smaller, seen_revision=1)

    now = todays_plan(scenario, "morning")
    assert (now.snapshot.revision, routes_of(now)) == (2, {"12": ["beech", "cherry"]})
    assert todays_plan(copy, "morning").document == first.document
    assert "the buses skip them: ash" in as_planner.get(f"/scenarios/{scenario.pk}/today/").text


def test_an_afternoon_needs_its_times(as_planner, scenario):
    page = submit(as_planner, scenario, {"schools": "Beech\nAsh"}, period="afternoon")
    assert "Ash has no afternoon times" in page.text


def test_names_stay_text(as_planner, planner, make_scenario):
    scenario = make_scenario(oddly_named())
    plan = save_routes(planner, scenario, "morning", [{"id": "<b>&", "schools": ["ash", "beech"]}])
    for address in (f"/scenarios/{scenario.pk}/today/", f"/plans/{plan.pk}/edit/?group=0"):
        page = as_planner.get(address).text
        assert "&lt;b&gt;Bold" in page and "<b>" not in page
