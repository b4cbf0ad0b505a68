"""From the solve form to a stored plan, through the solver's real process unless a fault is staged."""

import json
import sys

import pytest
from django.urls import reverse

import solver
from solver.model.options import OBJECTIVES, STRATEGIES
from tests.support.scenarios import three_schools, three_schools_plan
from transfer_planner.base.jobs import process, queue, solving
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.planning.forms import SolveForm
from transfer_planner.plans.planning.models import Plan, Run, Snapshot
from transfer_planner.plans.planning.runs import start_run
from transfer_planner.scenarios.district.editing import revising

FORM = {
    "strategy": "circuit",
    "objective": "miles",
    "period": "morning",
    "hub_departure": "when_ready",
    "time_limit": 2,
    "seed": 7,
}


def ask(client, scenario, **changes):
    return client.post(reverse("planning:solve", args=[scenario.pk]), FORM | changes)


def work():
    run_job(Run.objects.latest("pk").job_id)
    return Run.objects.latest("pk")


@pytest.fixture
def staged_solver(monkeypatch):
    def stage(plan, *, then=""):
        line = json.dumps({"phase": "Searching", "fraction": 0.5, "best": plan})
        script = f"import time; input(); print({line!r}, flush=True); {then}"
        monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", script])

    return stage


def test_the_form_offers_all_that_the_solver_can_do():
    assert set(dict(SolveForm.base_fields["strategy"].choices)) == set(STRATEGIES)
    assert set(dict(SolveForm.base_fields["objective"].choices)) == set(OBJECTIVES)


def test_a_request_only_queues_and_the_job_keeps_the_whole_story(as_planner, scenario):
    ask(as_planner, scenario, buses=1)
    assert (Job.objects.get().state, Plan.objects.count()) == ("queued", 0)

    run = work()

    assert (run.job.state, run.plan.status, run.plan.totals["miles"]) == ("done", "optimal", 4)
    assert (run.plan.seed, run.plan.solver_version) == (7, solver.VERSION)
    assert run.plan.snapshot.document == three_schools()
    assert run.plan.document["options"]["fleet"] == {"buses": 1}
    assert as_planner.get(run.get_absolute_url()).url == run.plan.get_absolute_url()


def test_a_fix_solves_again_and_leaves_the_scenario_alone(as_planner, make_scenario):
    scenario = make_scenario(three_schools(fleet={"buses": 1}))
    ask(as_planner, scenario, strategy="direct")
    verdict = work().plan
    assert verdict.status == "infeasible"
    assert "Search again with at most 2 buses" in as_planner.get(verdict.get_absolute_url()).text

    as_planner.post(reverse("planning:apply_fix", args=[verdict.pk, 0]))

    assert work().plan.totals["buses"] == 2
    scenario.refresh_from_db()
    assert scenario.fleet.buses == 1


def test_a_fix_may_change_several_rules_and_open_the_zones(as_planner, make_scenario):
    document = three_schools(rules={"separate_zones": True, "max_ride_minutes": 2})
    for school, zone in zip(document["schools"], ("East", "East", "West"), strict=True):
        school["zone"] = zone
    ask(as_planner, make_scenario(document), strategy="direct")
    verdict = work().plan
    page = as_planner.get(verdict.get_absolute_url()).text
    assert "with rides of up to 5 minutes and buses free to cross zones" in page

    as_planner.post(reverse("planning:apply_fix", args=[verdict.pk, 0]))

    assert work().plan.totals["students"] == 7


def test_nobody_to_carry_gives_an_empty_plan(as_planner, make_scenario):
    ask(as_planner, make_scenario(three_schools(demand=[])))
    assert "nobody needs a ride" in as_planner.get(work().plan.get_absolute_url()).text


def test_the_afternoon_needs_its_times(as_planner, scenario):
    assert "Ash has no afternoon times" in ask(as_planner, scenario, period="afternoon").text
    assert not Run.objects.exists()


def test_an_edit_makes_a_new_snapshot_and_marks_the_old_plan(as_planner, planner, scenario, plan):
    ask(as_planner, scenario)
    assert Snapshot.objects.count() == 1
    assert "edited since" not in as_planner.get(plan.get_absolute_url()).text

    with revising(scenario, planner, "A test", seen_revision=1):
        scenario.transfers.update(students=9)
    ask(as_planner, scenario)

    assert Run.objects.latest("pk").snapshot.document["demand"][0]["students"] == 9
    page = as_planner.get(plan.get_absolute_url()).text
    assert "edited since" in page
    assert "all 7 children ride" in page


def test_a_plan_never_changes(plan):
    with pytest.raises(TypeError, match="never changes"):
        plan.save()


def test_a_crashed_solver_fails_its_run_but_the_best_plan_survives(as_planner, run, staged_solver):
    staged_solver(three_schools_plan(), then="raise SystemExit(1)")
    run = work()
    assert (run.job.state, run.plan.totals["miles"]) == ("failed", 4)
    assert "ended unexpectedly" in as_planner.get(run.get_absolute_url(), follow=True).text


def test_a_solver_that_hangs_is_ended(run, staged_solver, monkeypatch):
    monkeypatch.setattr(solving, "OVERRUN_SECONDS", 0)
    staged_solver(None, then="time.sleep(600)")
    assert work().job.state == "failed"


def test_a_plan_that_breaks_a_rule_is_never_shown(as_planner, run, staged_solver):
    broken = three_schools_plan()
    broken["journeys"][0]["students"] -= 1
    staged_solver(broken)

    run = work()

    assert (run.job.state, run.plan, run.best) == ("failed", None, None)
    assert "failed our check" in as_planner.get(run.get_absolute_url()).text


def test_progress_sends_a_drawing_only_when_there_is_a_new_one(as_planner, run, plan):
    Run.objects.update(best=plan.document, improvements=3)
    url = reverse("planning:progress", args=[run.pk])
    assert "data-drawing" in as_planner.get(url, {"drawn": 2}).text
    assert "data-drawing" not in as_planner.get(url, {"drawn": 3}).text


def test_deleting_a_scenario_takes_its_runs_and_jobs(as_planner, scenario, run, plan):
    as_planner.post(reverse("district:delete", args=[scenario.pk]))
    assert [model.objects.count() for model in (Run, Job, Plan, Snapshot)] == [0, 0, 0, 0]


@pytest.fixture
def requests_to_solver(monkeypatch):
    seen = []
    monkeypatch.setattr(
        solving, "run_isolated", lambda attempt, function, request, **_: seen.append(request["arguments"])
    )
    return seen


def test_a_retry_starts_from_the_earlier_best(run, plan, requests_to_solver):
    Run.objects.update(best=plan.document)
    work()
    assert requests_to_solver[0]["start"] == plan.document


def test_stopping_a_run_that_waits_for_its_retry_keeps_its_best(planner, run, plan):
    Run.objects.update(best=plan.document)
    queue.stop(planner, run.job)
    run = Run.objects.get()
    assert (run.job.state, run.plan.totals["miles"], run.best) == ("stopped", 4, None)


def test_a_runs_thread_count_comes_before_the_workers(planner, scenario, settings, requests_to_solver):
    settings.SOLVER_THREADS = 3
    for threads in (1, None):
        start_run(planner, scenario, {}, threads=threads)
        work()
    assert [request["threads"] for request in requests_to_solver] == [1, 3]
    with pytest.raises(solver.InputError, match="threads"):
        start_run(planner, scenario, {}, threads=0)
