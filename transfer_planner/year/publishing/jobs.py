"""Solves a day type's routes again, when shifting them broke a rule."""

import math
from typing import cast

from solver import InputError
from solver.inner import Document, PlanDoc
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import JobFailed, job_kind
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning import runs
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.year.publishing.day_plans import JOB_KIND, saved, snapshot_of
from transfer_planner.year.publishing.fleet_check import check_fleet
from transfer_planner.year.publishing.models import DayPlan
from transfer_planner.year.publishing.service import Service, service_of


@job_kind(JOB_KIND, owner=DayPlan)
def solve_again(attempt: Attempt, day: DayPlan) -> None:
    if day.plan_id or day.held_id:  # An earlier attempt finished, but its worker died before it said so.
        return
    usual = day.publication.plans[day.period]
    snapshot = snapshot_of(day, usual)
    if (result := _search(attempt, day, usual, snapshot)) is None:
        return
    plan = runs.new_plan(snapshot, cast(PlanDoc, result), seed=usual.seed, parent=usual)
    if not plan.has_routes:
        reasons = (reason["message"] for reason in result.get("reasons", []))
        raise JobFailed(" ".join(["No routes were found for these bells.", *reasons]))
    others = service_of(day.publication, day.day_type).plans
    try:
        check_fleet(Service(day.publication, day.day_type, others | {day.period: plan}))
    except InputError as error:
        raise JobFailed(error.cause) from error
    with attempt.saving():
        if plan.stranded > usual.stranded:
            day.held = saved(plan)
        else:
            day.plan = saved(plan)
        day.save(update_fields=["plan", "held"])


def _search(attempt: Attempt, day: DayPlan, usual: Plan, snapshot: Snapshot) -> Document | None:
    """First for routes that are no later than usual, and failing that for the fewest late."""
    options = usual.document["options"]
    rules, usually_late = options.get("rules", {}), math.ceil(usual.totals["max_late_minutes"])
    own = snapshot.document.get("afternoon") or {} if day.period == "afternoon" else {}
    limit = (snapshot.document.get("rules", {}) | (own.get("rules") or {}) | rules).get("max_late_minutes")
    tries = [options]
    if limit is None or limit > usually_late:
        tries = [
            options | {"rules": rules | {"max_late_minutes": usually_late}},
            options | {"objective": "on_time"},
        ]
    request = {
        "scenario": snapshot.document,
        "plan": usual.document,
        "shift_minutes": day.day_type.shift(day.period),
        "time_limit": runs.DEFAULT_TIME_LIMIT,
        "seed": usual.seed,
    }
    for asked in tries:
        result = ask_solver(attempt, request | {"options": asked}, function="solver:replan")
        if result is None or result["status"] in (Plan.Status.OPTIMAL, Plan.Status.FEASIBLE):
            break
    return result
