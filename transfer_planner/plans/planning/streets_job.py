"""The "streets" job: has the road engine trace the legs that a plan lacks."""

from collections.abc import Sequence
from contextlib import suppress

from transfer_planner.base.core.maps import pack
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.plans.planning.models import Plan, TracedLeg
from transfer_planner.plans.planning.streets import collect
from transfer_planner.scenarios.district.documents import Document

TRACER = "transfer_planner.plans.planning.streets_child:trace"
SECONDS_TO_START, SECONDS_A_LEG = 60, 0.5


def trace_requested(attempt: Attempt) -> None:
    if plan := Plan.objects.filter(streets__job=attempt.job).first():
        trace(attempt, [plan])


def trace_ahead(attempt: Attempt, plans: Sequence[Plan]) -> None:
    """For a job whose plans are good without streets. A plan's page asks again, and says what failed."""
    with suppress(JobFailed):
        trace(attempt, plans)


def trace(attempt: Attempt, plans: Sequence[Plan]) -> None:
    """Any job may call it for saved plans of its district. Raises JobFailed if the engine fails."""
    lacking = [streets for streets in map(collect, plans) if streets.untried]
    if not lacking or not (graph := lacking[-1].graph) or attempt.should_stop():
        return
    wanted = sorted({ends for streets in lacking for ends in streets.untried})
    routes = run_isolated(
        attempt,
        TRACER,
        {"folder": str(graph), "legs": wanted},
        seconds=SECONDS_TO_START + SECONDS_A_LEG * len(wanted),
        subject="The road engine",
    )
    district = attempt.job.district_id
    legs = [
        TracedLeg(district_id=district, graph=graph.name, ends=ends, route=_packed(route))
        for ends, route in (routes or {}).items()
    ]
    with attempt.saving():
        TracedLeg.objects.filter(district=district).exclude(graph=graph.name).delete()
        TracedLeg.objects.bulk_create(legs, batch_size=200, ignore_conflicts=True)
        for plan in plans:
            collect(plan)


def _packed(route: Document | None) -> Document:
    return {"shape": pack(route["points"]), "streets": route["streets"]} if route else {}
