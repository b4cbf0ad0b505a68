"""Starting runs and keeping plans."""

from collections.abc import Collection
from dataclasses import asdict
from typing import cast

from django.db.models import F

import solver
from solver import inner
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.plans.planning.models import Plan, Run, Snapshot
from transfer_planner.plans.planning.options import after_the_morning, on_shown_dollars
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario

JOB_KIND = "solve"
DEFAULT_TIME_LIMIT = 10


class BrokenPlan(JobFailed):
    """The evaluator found faults in a plan, so nobody may see it."""


@writes
def start_run(
    user: User,
    scenario: Scenario,
    options: inner.OptionsDoc,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    threads: int | None = None,
    variant: Snapshot | None = None,
    start: Plan | None = None,
    locked: Collection[str] = (),
    fresh: bool = False,
    origin: str = "",
) -> Run:
    """Queues a solve of the scenario as it is now, or of a variant.

    The search begins at `start`, and keeps its `locked` buses as they are. Raises InputError for bad options,
    or for a bus that cannot be kept. With no `start` it begins at the best plan known, unless it is `fresh`.
    """
    snapshot = variant or current_snapshot(scenario)
    options = after_the_morning(snapshot, on_shown_dollars(snapshot, options))
    asked = inner.read_options(options)
    if start:
        problem = inner.pose(inner.read_scenario(snapshot.document), asked)
        inner.start_from(problem, inner.read_plan(problem, start.document), locked, 0)
    elif locked:
        raise solver.InputError("locked", "locked buses need a starting plan")
    if threads is not None:
        threads = inner.Field(threads, "threads").whole(1, inner.MAX_THREADS)
    run = Run.objects.create(
        district_id=scenario.district_id,
        snapshot=snapshot,
        job=queue.submit(JOB_KIND, user),
        options=options,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
        start=start,
        locked=list(locked),
        fresh=fresh,
        origin=origin,
    )
    audit.record(user, "run.start", run)
    return run


def current_snapshot(scenario: Scenario) -> Snapshot:
    """The snapshot of the stored revision, made if this is its first use. Only that waits for the lock."""
    return _stored_snapshot(scenario) or _first_snapshot(scenario)


def _stored_snapshot(scenario: Scenario) -> Snapshot | None:
    own = Snapshot.objects.filter(scenario=scenario.pk, revision=F("scenario__revision"), change="")
    return own.select_related("scenario").defer("document").first()


@writes
def _first_snapshot(scenario: Scenario) -> Snapshot:
    # The lock holds edits back, so that the document is one whole revision.
    if existing := _stored_snapshot(scenario):
        return existing
    snapshot = new_snapshot(Scenario.objects.get(pk=scenario.pk))
    snapshot.save()
    return snapshot


def new_snapshot(scenario: Scenario, same_travel: Snapshot | None = None) -> Snapshot:
    """Not yet saved. A city's trips are slow to read, so if none has changed, give their snapshot."""
    if same_travel and same_travel.travel_sources:
        document, sources = scenario_document(scenario, with_travel=False), same_travel.travel_sources
        if "travel" in same_travel.document:
            document["travel"] = same_travel.document["travel"]
    else:
        document, sources = scenario_document(scenario), travel.sources(scenario)
    return Snapshot(
        district_id=scenario.district_id,
        scenario=scenario,
        revision=scenario.revision,
        document=document,
        travel_sources=sources,
    )


def loosened(options: inner.OptionsDoc, fix: inner.OptionsDoc) -> inner.OptionsDoc:
    """Lateness that is allowed for some children must not be spent on the others to save dollars."""
    fleet = options.get("fleet", {}) | fix.get("fleet", {})
    if "max_late_minutes" in fix.get("rules", {}):
        options = options | {"objective": "on_time"}
    return options | {"fleet": fleet, "rules": options.get("rules", {}) | fix.get("rules", {})}


def new_variant(snapshot: Snapshot, document: inner.ScenarioDoc, change: str) -> Snapshot:
    """A changed copy of a snapshot, not yet saved, with the same schools and travel tables.

    `change` is a sentence for the pages of its plans.
    """
    return Snapshot(
        district_id=snapshot.district_id,
        scenario_id=snapshot.scenario_id,
        revision=snapshot.revision,
        document=document,
        travel_sources=snapshot.travel_sources,
        change=f"{snapshot.change} On top of that: {change}" if snapshot.change else change,
    )


def checked(snapshot: Snapshot, document: inner.PlanDoc, *, allow_faults: bool = False) -> inner.PlanDoc:
    """The plan document with the evaluator's own totals, or BrokenPlan."""
    if document["status"] in (Plan.Status.INFEASIBLE, Plan.Status.UNKNOWN):
        return document
    evaluation = solver.verify(snapshot.document, document)
    if evaluation.faults and not allow_faults:
        raise BrokenPlan(f"A plan failed our check, so it was dropped: {evaluation.faults[0].message}")
    status = "broken" if evaluation.faults else "optimal" if document["status"] == "optimal" else "feasible"
    return document | {"status": status, "totals": cast(inner.TotalsDoc, evaluation.totals)}


def new_plan(
    snapshot: Snapshot,
    document: inner.PlanDoc,
    *,
    seed: int = 0,
    parent: Plan | None = None,
    label: str = "",
    allow_faults: bool = False,
) -> Plan:
    """A checked plan, not yet saved, so that the check need not hold a transaction open.

    `allow_faults` is for routes that a person made, which are kept as "broken" if they break a rule.
    """
    document = checked(snapshot, document, allow_faults=allow_faults)
    plan = Plan(
        district_id=snapshot.district_id,
        snapshot=snapshot,
        parent=parent,
        label=label,
        document=document,
        status=document["status"],
        totals=document.get("totals") or {},
        seed=seed,
        solver_version=solver.VERSION,
    )
    plan.stored_figures = asdict(plan.figures) if plan.has_routes else None
    plan.stored_travel = plan.travel
    return plan
