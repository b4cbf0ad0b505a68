"""The "replan" job. The gentle plans come first, as they are quick and can be published at once."""

from itertools import product
from typing import cast

from solver.inner import Document, PlanDoc, compare_plans
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import News, job_kind
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning.jobs import trace_ahead
from transfer_planner.plans.planning.runs import new_plan
from transfer_planner.year.publishing.buses import vehicles_by_number
from transfer_planner.year.publishing.service import service_of
from transfer_planner.year.replanning.models import Outcome, Replan
from transfer_planner.year.replanning.replans import CHOICES, JOB_KIND

FUNCTIONS = {"gentle": "solver:replan", "fresh": "transfer_planner.year.replanning.isolated:fresh"}
PHASES = {"gentle": "Fitting the {} routes", "fresh": "Redrawing the {} routes, to compare"}


def _gentle_plans(job: Job, drawn: str) -> News:
    """The page says whether it has them, so that they appear as soon as they exist."""
    return News(
        drawn,
        reload=not drawn
        and not Outcome.objects.filter(replan__job=job, gentle_changes__isnull=True).exists(),
    )


@job_kind(JOB_KIND, owner=Replan, news=_gentle_plans, stop_action="change.stop")
def work(attempt: Attempt, replan: Replan) -> None:
    outcomes = list(replan.outcomes.all())
    tasks = list(product(CHOICES, outcomes))
    for done, (choice, outcome) in enumerate(tasks):
        if choice == "fresh" and not all(row.gentle and row.gentle.has_routes for row in outcomes):
            return
        if getattr(outcome, choice):  # From an earlier attempt.
            continue
        if attempt.should_stop():
            return
        attempt.report(PHASES[choice].format(outcome.period), done / len(tasks))
        document = ask_solver(attempt, _request(replan, outcome), function=FUNCTIONS[choice], quiet=True)
        if document is None:
            return
        _keep(attempt, outcome, choice, cast(PlanDoc, document))
    trace_ahead(attempt, [row.gentle for row in outcomes if row.gentle])


def _request(replan: Replan, outcome: Outcome) -> Document:
    request = {
        "scenario": outcome.snapshot.document,
        "without_buses": outcome.without_buses,
        "time_limit": replan.time_limit,
    }
    if outcome.gentle:
        return request | {"start": outcome.gentle.document}
    return request | {"plan": _running(replan, outcome), "options": replan.limits_in(outcome.period)}


def _running(replan: Replan, outcome: Outcome) -> PlanDoc:
    """A like bus that was given the number of a vehicle, which has been listed since, is that vehicle."""
    plan, numbers = (
        replan.base.plans[outcome.period].document,
        service_of(replan.base).numbers(outcome.period),
    )
    listed = vehicles_by_number(outcome.snapshot.document)
    buses = [
        bus | {"vehicle": row["id"]}
        if "vehicle" not in bus and (row := listed.get(numbers[bus["id"]]))
        else bus
        for bus in plan["buses"]
    ]
    return plan | {"buses": buses}


def _keep(attempt: Attempt, outcome: Outcome, choice: str, document: PlanDoc) -> None:
    old = outcome.replan.base.plans[outcome.period]
    document.pop("changes", None)
    plan = new_plan(outcome.snapshot, document, parent=old)
    changes = compare_plans(old.document, plan.document) if plan.has_routes else None
    with attempt.saving():
        plan.save()
        setattr(outcome, choice, plan)
        setattr(outcome, f"{choice}_changes", changes)
        outcome.save(update_fields=[choice, f"{choice}_changes"])
