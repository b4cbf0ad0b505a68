"""From one button to stored points, through the solver's real process unless a fault is staged."""

import json
import sys

import pytest
from django.urls import reverse

import solver
from solver.analysis import KINDS
from tests.support.scenarios import ODD_NAMES, oddly_named, three_schools, three_schools_plan
from transfer_planner.base.core.charts import Datum, bar_chart, line_chart
from transfer_planner.base.jobs import process
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.analyses.services import start_analysis
from transfer_planner.plans.analyses.wording import QUESTIONS
from transfer_planner.plans.planning.models import Plan, Run, Snapshot
from transfer_planner.plans.planning.runs import current_snapshot


@pytest.fixture
def analysed(planner, make_scenario):
    def analyse(document, kind, **options):
        snapshot = current_snapshot(make_scenario(document))
        analysis = start_analysis(planner, snapshot, kind, options, time_limit=1)
        run_job(analysis.job_id)
        return Analysis.objects.get(pk=analysis.pk)

    return analyse


@pytest.fixture
def stage_one_point(monkeypatch):
    def stage(plan):
        points = [{"value": 1, "label": "1 bus", "plan": plan}]
        line = json.dumps({"result": {"finding": "One is enough.", "complete": True, "points": points}})
        monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", f"input(); print({line!r})"])

    return stage


def test_every_kind_has_its_words():
    assert set(QUESTIONS) == set(KINDS)


def test_a_point_keeps_its_own_input_and_searching_longer_does_too(as_planner, analysed):
    document = three_schools(rules={"max_late_minutes": 0})
    document["schools"][0]["ready"] = "07:58"
    analysis = analysed(document, "ready", strategy="direct")
    today, sooner = (analysis.points.get(value=shift).plan for shift in (0, -5))

    assert "5 minutes sooner" in analysis.finding
    assert (today.status, today.snapshot) == ("infeasible", analysis.snapshot)
    assert not solver.verify(sooner.snapshot.document, sooner.document).faults
    assert solver.verify(document, sooner.document).faults
    assert "Children are ready 5 minutes sooner" in as_planner.get(sooner.get_absolute_url()).text
    assert "Existing times: No plan" in as_planner.get(analysis.get_absolute_url()).text
    assert current_snapshot(analysis.snapshot.scenario) == analysis.snapshot
    assert not Run.objects.exists()

    as_planner.post(reverse("planning:search_longer", args=[sooner.pk]))
    assert Run.objects.get().snapshot == sooner.snapshot


def test_hubs_are_marked_in_words_and_names_stay_text(as_planner, analysed):
    document = oddly_named()
    document["schools"][1]["hub"] = False
    analysis = analysed(document, "hubs", strategy="hub", objective="miles")
    best = analysis.points.first()
    page = as_planner.get(analysis.get_absolute_url()).text

    assert (best.label, best.facts["eligible"], best.plan.document["hubs"]) == (
        ODD_NAMES[1],
        False,
        ["beech"],
    )
    assert page.count("mark hollow") == 1
    assert "Not allowed as a hub now" in page
    assert "<b>" not in page + as_planner.get(best.plan.get_absolute_url()).text

    as_planner.post(reverse("district:delete", args=[analysis.snapshot.scenario_id]))
    assert [model.objects.count() for model in (Analysis, Point, Job, Plan, Snapshot)] == [0] * 5


def test_the_job_compares_strategies_too(as_planner, analysed):
    analysis = analysed(three_schools(), "strategies")
    buses = {point.value: point.plan.totals["buses"] for point in analysis.points.all()}
    assert (buses["direct"], buses["mixed"], Snapshot.objects.count()) == (2, 1, 1)
    assert "Direct buses" in as_planner.get(analysis.get_absolute_url()).text


def test_a_plans_button_asks_with_its_input_and_options(as_planner, plan):
    as_planner.post(reverse("analyses:start_from_plan", args=[plan.pk, "hubs"]))
    analysis = Analysis.objects.get()
    assert (analysis.snapshot, analysis.options) == (plan.snapshot, plan.document["options"])
    assert analysis.job.state == "queued"


def test_an_unknown_kind_is_refused(as_planner, planner, plan):
    assert as_planner.post(reverse("analyses:start_from_plan", args=[plan.pk, "tides"])).status_code == 404
    with pytest.raises(solver.InputError, match="kind"):
        start_analysis(planner, plan.snapshot, "tides", {})


def test_stopping_before_the_start_says_so(as_planner, analysis):
    page = as_planner.post(reverse("analyses:stop", args=[analysis.pk]), follow=True)
    assert "No choice had been tried yet" in page.text


def test_a_second_attempt_adds_nothing(analysis, stage_one_point):
    stage_one_point(three_schools_plan())
    run_job(analysis.job_id)
    Job.objects.update(state="queued")
    run_job(analysis.job_id)
    assert (Job.objects.get().state, Plan.objects.count()) == ("done", 1)


def test_a_plan_that_breaks_a_rule_drops_the_analysis(as_planner, analysis, stage_one_point):
    broken = three_schools_plan()
    broken["journeys"][0]["students"] -= 1
    stage_one_point(broken)
    run_job(analysis.job_id)
    assert not Plan.objects.exists()
    assert "failed our check" in as_planner.get(analysis.get_absolute_url()).text


def test_charts_are_to_scale_and_a_line_breaks_at_a_gap():
    data = [Datum("a", 40), Datum("b", None), Datum("c", 20), Datum("d", 0)]
    line = line_chart("Miles", data, str, axis_title="Buses", missing="None")
    heights = dict(line.ticks)

    assert [line.marks[index].y for index in (0, 2, 3)] == [heights["40"], heights["20"], heights["0"]]
    assert [(start.datum.label, end.datum.label) for start, end in line.segments] == [("c", "d")]
    assert bar_chart("Miles", data, str, missing="None").marks[2].x == "50.00%"
