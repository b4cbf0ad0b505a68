"""Work starts from the plans that a scenario has, and says when it had too little time."""

import pytest
from django.urls import reverse

import solver
from tests.solver.analysis.test_analysis import two_trips
from tests.solver.districts import town
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.analyses.models import Analysis
from transfer_planner.plans.analyses.services import start_analysis
from transfer_planner.plans.planning import known
from transfer_planner.plans.planning.runs import current_snapshot, new_plan, start_run

INSTANT = 0.01


@pytest.fixture
def snapshot(make_scenario):
    return current_snapshot(make_scenario(town(16, 50) | {"name": "Synthetic"}))


def keep(snapshot, iterations=600, **options):
    plan = new_plan(snapshot, solver.solve(snapshot.document, options, iterations=iterations, time_limit=600))
    plan.save()
    return plan


def finished(work):
    run_job(work.job_id)
    return type(work).objects.get(pk=work.pk)


def test_the_best_plan_is_not_crowded_out_by_newer_ones_or_the_other_period(snapshot, monkeypatch):
    good = keep(snapshot)
    keep(snapshot, 1, strategy="direct")
    keep(snapshot, 1)
    afternoon = keep(snapshot, 5, period="afternoon", rules={"max_late_minutes": None})
    monkeypatch.setattr(known, "MOST_PLANS", 1)
    assert known.known_plans(snapshot, {}) == [good.document]
    assert known.known_plans(snapshot, {"period": "afternoon"}) == [afternoon.document]


def test_a_hasty_search_answers_no_worse_than_before_and_offers_to_go_on(snapshot, planner, as_planner):
    good = keep(snapshot)
    analysis = finished(start_analysis(planner, snapshot, "strategies", {}, time_limit=INSTANT))
    assert analysis.points.get(value="mixed").plan.totals["cost"] <= good.totals["cost"]

    analysis.points.update(facts={"settled": False})
    Analysis.objects.update(complete=False)
    page = as_planner.get(analysis.get_absolute_url()).text
    assert "Too little time to tell" in page and "Go on for 30 seconds" in page and "stopped" not in page
    as_planner.post(reverse("analyses:longer", args=[analysis.pk]))
    again = Analysis.objects.latest("pk")
    assert (again.kind, again.snapshot, again.time_limit, again.fresh) == ("strategies", snapshot, 30, False)


def test_a_run_starts_from_the_best_known_unless_it_is_fresh(snapshot, planner):
    good = keep(snapshot, rules={"max_hubs": 0})
    usual, fresh = (
        finished(start_run(planner, snapshot.scenario, {}, time_limit=INSTANT, fresh=fresh)).plan
        for fresh in (False, True)
    )
    assert usual.totals["cost"] <= good.totals["cost"] < fresh.totals["cost"]


def test_questions_about_vehicles_are_offered_only_with_vehicles(
    snapshot, make_scenario, planner, as_planner
):
    assert (
        "Try one more vehicle"
        not in as_planner.get(reverse("analyses:index", args=[snapshot.scenario_id])).text
    )
    refused = as_planner.post(
        reverse("analyses:start_from_plan", args=[keep(snapshot, 5).pk, "worth"]), follow=True
    )
    assert "needs a list of the district" in refused.text and not Analysis.objects.exists()

    scenario = make_scenario(
        two_trips({"id": "41"}, {"id": "42"}, {"id": "43", "cost_per_bus": 30}) | {"name": "Vans"}
    )
    assert "Try one more vehicle" in as_planner.get(reverse("analyses:index", args=[scenario.pk])).text
    analysis = finished(start_analysis(planner, current_snapshot(scenario), "extra", {}, time_limit=20))
    page = as_planner.get(analysis.get_absolute_url()).text
    assert "One more like bus 43" in page and "$70.00 less" in page and "Also stands for 42" in page
    for point in analysis.points.all():
        assert as_planner.get(point.plan.get_absolute_url()).status_code == 200
