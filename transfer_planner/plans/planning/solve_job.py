"""The "solve" job: keeps what the solver finds."""

from functools import partial

from transfer_planner.base.jobs.attempt import Attempt, ClaimLost
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning import runs, streets_job
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.watching import ask_solver
from transfer_planner.scenarios.district.documents import Document


def solve(attempt: Attempt) -> None:
    run = Run.objects.select_related("snapshot").filter(job=attempt.job).first()
    if run is None:
        raise ClaimLost
    if run.plan_id:  # An earlier attempt finished, but its worker died before it could say so.
        return
    request = {
        "scenario": run.snapshot.document,
        "options": run.options,
        "time_limit": run.time_limit,
        "seed": run.seed,
        "threads": run.threads,
        # An earlier attempt's best comes first, so that this one cannot end with less.
        "start": run.best or (run.start.document if run.start else None),
        "locked": run.locked,
    }
    try:
        result = ask_solver(attempt, request, on_best=partial(_keep_best, attempt, run))
        if result is not None:
            _keep_plan(attempt, run, result)
    except runs.BrokenPlan as fault:
        raise JobFailed(
            f"The solver offered a plan that failed our check, so it was dropped: {fault}"
        ) from fault
    finally:
        if run.best and not run.plan_id:
            _keep_plan(attempt, run, run.best)
    if run.plan:
        streets_job.trace_ahead(attempt, [run.plan])


def salvage(job: Job) -> None:
    run = Run.objects.select_related("snapshot").filter(job=job, plan=None).first()
    if run and run.best:
        _store(run, _new_plan(run, run.best))


def _keep_best(attempt: Attempt, run: Run, document: Document) -> None:
    run.best = runs.checked(run.snapshot, document)
    run.improvements += 1
    with attempt.saving():
        run.save(update_fields=["best", "improvements"])


def _keep_plan(attempt: Attempt, run: Run, document: Document) -> None:
    plan = _new_plan(run, document)
    if run.best and not plan.has_routes:  # A second attempt did not get as far as the first.
        plan = _new_plan(run, run.best)
    with attempt.saving():
        _store(run, plan)


def _new_plan(run: Run, document: Document) -> Plan:
    return runs.new_plan(run.snapshot, document, seed=run.seed, parent=run.start)


def _store(run: Run, plan: Plan) -> None:
    plan.save()
    run.plan, run.best = plan, None
    run.save(update_fields=["plan", "best"])
