"""The "replan" job. The gentle plans come first, as they are quick and can be published at once."""

from itertools import product

from django.conf import settings

from solver.inner import Document, compare_plans
from transfer_planner.base.jobs.attempt import Attempt, ClaimLost
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.plans.planning import streets_job
from transfer_planner.plans.planning.runs import BrokenPlan, new_plan
from transfer_planner.plans.planning.watching import OVERRUN_SECONDS
from transfer_planner.year.replanning.models import Outcome, Replan
from transfer_planner.year.replanning.replans import CHOICES

CHILD = "transfer_planner.year.replanning.child"
PHASES = {"gentle": "Fitting the {} routes", "fresh": "Redrawing the {} routes, to compare"}


def work(attempt: Attempt) -> None:
    replan = Replan.objects.filter(job=attempt.job).first()
    if replan is None:
        raise ClaimLost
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
        document = run_isolated(
            attempt,
            f"{CHILD}:{choice}",
            _request(replan, outcome),
            seconds=replan.time_limit + OVERRUN_SECONDS,
            subject="The solver",
        )
        if document is None:
            return
        _keep(attempt, outcome, choice, document)
    streets_job.trace_ahead(attempt, [row.gentle for row in outcomes if row.gentle])


def _request(replan: Replan, outcome: Outcome) -> Document:
    request = {
        "scenario": outcome.snapshot.document,
        "without_buses": outcome.without_buses,
        "time_limit": replan.time_limit,
        "threads": settings.SOLVER_THREADS,
    }
    if outcome.gentle:
        return request | {"start": outcome.gentle.document}
    return request | {"plan": replan.base.plans[outcome.period].document, "options": replan.limits}


def _keep(attempt: Attempt, outcome: Outcome, choice: str, document: Document) -> None:
    old = outcome.replan.base.plans[outcome.period]
    document.pop("changes", None)
    try:
        plan = new_plan(outcome.snapshot, document, parent=old)
    except BrokenPlan as fault:
        raise JobFailed(
            f"The solver offered a plan that failed our check, so it was dropped: {fault}"
        ) from fault
    changes = compare_plans(old.document, plan.document) if plan.has_routes else None
    with attempt.saving():
        plan.save()
        setattr(outcome, choice, plan)
        setattr(outcome, f"{choice}_changes", changes)
        outcome.save(update_fields=[choice, f"{choice}_changes"])
