"""Keeps the streets that each plan drives. Nothing here runs the road engine: `jobs` does.

A leg is known by its two locations, so plans share what has been traced, and a school that moves is traced
again. A plan takes its own copy, which outlasts the extract and a change of the bus's size.
"""

from dataclasses import dataclass, field
from datetime import timedelta
from pathlib import Path

from django.utils import timezone

from solver.inner import Document
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan, PlanStreets, TracedLeg
from transfer_planner.plans.planning.sites import places_and_depot
from transfer_planner.plans.planning.sources import Pair, driven
from transfer_planner.roads import BusSize
from transfer_planner.scenarios.travel.bus_size import size_of
from transfer_planner.scenarios.travel.graphs import graph_folder

JOB_KIND = "streets"
RETRY_AFTER = timedelta(minutes=5)
UNCHECKED = "These streets were not chosen for the largest bus, so check for low bridges and weight limits."


@dataclass
class Streets:
    """`traced` has a `shape` and `streets` for each pair that follows the streets. The rest are `straight`.

    `untried` holds the ends of those that `graph` has not been asked about. `unchecked` pairs were traced for
    a smaller vehicle than the district's `bus`.
    """

    traced: dict[Pair, Document] = field(default_factory=dict)
    straight: set[Pair] = field(default_factory=set)
    untried: set[str] = field(default_factory=set)
    unchecked: set[Pair] = field(default_factory=set)
    graph: Path | None = None
    bus: BusSize = field(default_factory=BusSize)
    pending: bool = False
    failure: str = ""


def streets_of(plan: Plan, user: User) -> Streets:
    """What is known now. A job in the user's name is queued for the rest, if the district has roads."""
    streets = collect(plan)
    if streets.untried:
        job = _job_for(plan, user)
        streets.pending, streets.failure = job.is_active, job.error
    return streets


def collect(plan: Plan) -> Streets:
    """Stores with the plan whichever of its legs have been traced by now."""
    ends = _ends(plan)
    stored = _stored(plan)
    legs, streets = dict(stored), Streets(bus=size_of(plan.district_id))
    missing = set(ends.values()) - legs.keys()
    graph = graph_folder(plan.district_id) if missing else None
    if missing and plan.parent_id:
        inherited = _inherited(plan, missing).items()
        legs |= {key: route for key, route in inherited if not graph or _allows(route, streets.bus)}
        missing -= legs.keys()
    if missing and graph:
        source = source_name(graph, streets.bus)
        rows = TracedLeg.objects.filter(district=plan.district_id, graph=source, ends__in=missing)
        tried = dict(rows.values_list("ends", "route"))
        legs |= {key: route for key, route in tried.items() if route}
        streets.graph, streets.untried = graph, missing - tried.keys()
    if len(legs) > len(stored):
        PlanStreets.objects.update_or_create(plan=plan, defaults={"legs": legs})
    streets.traced = {pair: legs[key] for pair, key in ends.items() if key in legs}
    streets.straight = ends.keys() - streets.traced.keys()
    streets.unchecked = {pair for pair, route in streets.traced.items() if not _allows(route, streets.bus)}
    return streets


def has_unchecked(plan: Plan) -> bool:
    """Whether any street that the plan keeps was chosen for a smaller vehicle than the district's bus."""
    if not (legs := _stored(plan)):
        return False
    bus = size_of(plan.district_id)
    return not all(_allows(route, bus) for route in legs.values())


def source_name(graph: Path, bus: BusSize) -> str:
    return " ".join([graph.name, *map(str, bus)])


def spot(latitude: float, longitude: float) -> str:
    return f"{latitude:.6f} {longitude:.6f}"


def _stored(plan: Plan) -> Document:
    return PlanStreets.objects.filter(plan=plan).values_list("legs", flat=True).first() or {}


def _allows(route: Document, bus: BusSize) -> bool:
    """The first release traced for a car, and stored no size."""
    return "bus" in route and bus.fits_within(BusSize(*route["bus"]))


def _ends(plan: Plan) -> dict[Pair, str]:
    places = places_and_depot(plan.snapshot.document)
    spots = {site: spot(place.latitude, place.longitude) for site, place in places.items()}
    return {(a, b): f"{spots[a]} {spots[b]}" for a, b in (*driven(plan.document), *plan.empty_trips)}


def _inherited(plan: Plan, wanted: set[str]) -> Document:
    """An edit keeps the streets of the plan that it began from, even if the extract has gone."""
    parents = PlanStreets.objects.filter(plan=plan.parent_id, plan__snapshot=plan.snapshot_id)
    legs = parents.values_list("legs", flat=True).first() or {}
    return {key: legs[key] for key in wanted & legs.keys()}


@writes
def _job_for(plan: Plan, user: User) -> Job:
    """One at a time for a plan, and a failure stands for a while, so that reloading cannot fill the queue."""
    row, _ = PlanStreets.objects.get_or_create(plan=plan)
    job = row.job
    if job and (job.is_active or (job.error and timezone.now() - job.created_at < RETRY_AFTER)):
        return job
    row.job = job = queue.submit(JOB_KIND, user)
    row.save(update_fields=["job"])
    return job
