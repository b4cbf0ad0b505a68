"""Solving a run, and tracing the streets that a plan drives."""

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache, partial
from pathlib import Path
from threading import Lock
from typing import cast

from django.template.loader import render_to_string
from django.utils.html import format_html

from solver import InputError
from solver.inner import Document, PlanDoc, best_known
from transfer_planner.base.core.maps import pack
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed, News, job_kind
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning import runs, streets
from transfer_planner.plans.planning.known import known_plans
from transfer_planner.plans.planning.models import Plan, Run, TracedLeg
from transfer_planner.plans.planning.presentation import Routes
from transfer_planner.plans.planning.selection import select
from transfer_planner.roads import BusSize

TRACER = "transfer_planner.plans.planning.isolated:trace"
SECONDS_TO_START, SECONDS_A_LEG = 60, 0.5
_DESCRIBING = Lock()


def best_so_far(job: Job, drawn: str) -> News:
    """The drawing goes only to a page that does not have it yet."""
    improvements = Run.objects.filter(job=job).values_list("improvements", flat=True).first()
    with _DESCRIBING:
        totals, drawing = _described(job.pk, job.created_at, improvements)
    if not totals:
        return News("0")
    html = totals if drawn == str(improvements) else totals + drawing
    return News(str(improvements), "Found a plan. Looking for a better one…", html)


@lru_cache(16)
def _described(job_id: int, _made: datetime, _improvements: int | None) -> tuple[str, str]:
    """Each better plan is read and drawn once, however many people are watching."""
    run = Run.objects.filter(job=job_id).first()
    if run is None or not run.best:
        return "", ""
    routes = Routes(run.snapshot.document, run.best, selection=select(run.best, {}))
    drawing = json.dumps({"lines": routes.lines(), "hubs": routes.hub_indexes()})
    totals = render_to_string("planning/best_so_far.html", {"run": run})
    return totals, format_html('<div hidden data-drawing="{}"></div>', drawing)


def salvage(job: Job) -> None:
    run = Run.objects.select_related("snapshot").filter(job=job, plan=None).first()
    if run and run.best:
        _store(run, _new_plan(run, run.best))


@job_kind(
    runs.JOB_KIND,
    owner=Run,
    salvage=salvage,
    headline="Looking for a plan…",
    news=best_so_far,
    stop_action="run.stop",
)
def solve(attempt: Attempt, run: Run) -> None:
    if run.plan_id:  # An earlier attempt finished, but its worker died before it could say so.
        return
    request = {
        "scenario": run.snapshot.document,
        "options": run.options,
        "time_limit": run.time_limit,
        "seed": run.seed,
        "threads": run.threads,
        "start": _start_of(run),
        "locked": run.locked,
    }
    try:
        result = ask_solver(attempt, request, on_best=partial(_keep_best, attempt, run))
        if result is not None:
            _keep_plan(attempt, run, cast(PlanDoc, result))
    finally:
        if run.best and not run.plan_id:
            _keep_plan(attempt, run, run.best)
    if run.plan:
        trace_ahead(attempt, [run.plan])


def _start_of(run: Run) -> PlanDoc | None:
    """An earlier attempt's best comes first, so that this one cannot end with less."""
    if run.best:
        return cast(PlanDoc, run.best)
    if run.start:
        return run.start.document
    known = [] if run.fresh else known_plans(run.snapshot, run.options)
    with suppress(InputError):  # The solver will refuse the same input, and say why.
        return best_known(run.snapshot.document, run.options, known) if known else None
    return None


def _keep_best(attempt: Attempt, run: Run, document: PlanDoc) -> None:
    run.best = runs.checked(run.snapshot, document)
    run.improvements += 1
    with attempt.saving():
        run.save(update_fields=["best", "improvements"])


def _keep_plan(attempt: Attempt, run: Run, document: PlanDoc) -> None:
    plan = _new_plan(run, document)
    if run.best and not plan.has_routes:  # A second attempt did not get as far as the first.
        plan = _new_plan(run, run.best)
    with attempt.saving():
        _store(run, plan)


def _new_plan(run: Run, document: PlanDoc) -> Plan:
    return runs.new_plan(run.snapshot, document, seed=run.seed, parent=run.start)


def _store(run: Run, plan: Plan) -> None:
    plan.save()
    run.plan, run.best = plan, None
    run.save(update_fields=["plan", "best"])


@job_kind(streets.JOB_KIND)
def trace_requested(attempt: Attempt) -> None:
    if plan := Plan.objects.filter(streets__job=attempt.job).first():
        trace(attempt, [plan])


def trace_ahead(attempt: Attempt, plans: Sequence[Plan]) -> None:
    """For a job whose plans are good without streets. A plan's page asks again, and says what failed."""
    with suppress(JobFailed):
        trace(attempt, plans)


def trace(attempt: Attempt, plans: Sequence[Plan]) -> None:
    """Any job may call it for saved plans of its district. Raises JobFailed if the engine fails."""
    lacking = [known for known in map(streets.collect, plans) if known.untried]
    if not lacking or not (graph := lacking[-1].graph) or attempt.should_stop():
        return
    bus, district = lacking[-1].bus, attempt.job.district_id
    routes = find_routes(attempt, graph, bus, {ends for known in lacking for ends in known.untried})
    source = streets.source_name(graph, bus)
    legs = [TracedLeg(district_id=district, graph=source, ends=ends, route=routes[ends]) for ends in routes]
    with attempt.saving():
        TracedLeg.objects.filter(district=district).exclude(graph=source).delete()
        TracedLeg.objects.bulk_create(legs, batch_size=200, ignore_conflicts=True)
        for plan in plans:
            streets.collect(plan)


def find_routes(attempt: Attempt, graph: Path, bus: BusSize, wanted: set[str]) -> dict[str, Document]:
    """A `TracedLeg.route` for each of the ends that was reached before any stop. It stores nothing."""
    routes = run_isolated(
        attempt,
        TRACER,
        {"folder": str(graph), "bus": bus, "legs": sorted(wanted)},
        seconds=SECONDS_TO_START + SECONDS_A_LEG * len(wanted),
        subject="The road engine",
    )
    return {
        ends: {"shape": pack(route["points"]), "streets": route["streets"], "bus": list(bus)} if route else {}
        for ends, route in (routes or {}).items()
    }
