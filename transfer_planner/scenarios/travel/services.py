"""Asking for road times."""

from collections.abc import Iterable
from pathlib import Path

from django.conf import settings
from django.db import transaction

from solver import InputError
from transfer_planner import roads
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.models import NAME_LENGTH, Scenario
from transfer_planner.scenarios.travel import graphs, road_cells
from transfer_planner.scenarios.travel.models import Lookup

JOB_KIND = "roads"
LIMIT_WORDS = f"{roads.MAX_EXTRACT_BYTES // 10**6:,} MB"


def latest_lookup(scenario: Scenario) -> Lookup | None:
    return Lookup.objects.filter(scenario=scenario).select_related("job").order_by("pk").last()


def start_with_extract(
    user: User, scenario: Scenario, chunks: Iterable[bytes], name: str, *, keep_given: bool
) -> Lookup:
    """Builds the district's graph from the extract, then looks up this scenario's trips."""
    _check_ready(scenario)
    path = graphs.scratch_path(".osm.pbf")
    try:
        _receive(chunks, path)
        shown = "".join(filter(str.isprintable, name))[:NAME_LENGTH] or "an extract"
        upload = path.relative_to(settings.DATA_DIR).as_posix()
        return _start(user, scenario, upload=upload, extract_name=shown, keep_given=keep_given)
    except BaseException:
        graphs.discard(path)
        raise


def start_refresh(user: User, scenario: Scenario, *, keep_given: bool) -> Lookup:
    """Looks up every trip on the graph that the district has."""
    _check_ready(scenario)
    if graphs.graph_of(scenario.district_id) is None:
        raise InputError("", "The district has no roads yet. Upload an extract first.")
    return _start(user, scenario, keep_given=keep_given)


def follow_moves(scenario: Scenario, user: User, **_: object) -> None:
    """After an edit to a scenario that uses roads, looks up the schools that are new or have moved."""
    basis = travel.basis_of(scenario)
    if basis.road_places is None or not (changed := road_cells.awaiting(scenario, basis)):
        return
    road_cells.drop(scenario, basis, changed)
    waiting = Lookup.objects.filter(scenario=scenario, job__state=Job.State.QUEUED, changed_only=True)
    if not waiting.exists():
        _submit(user, scenario, changed_only=True, keep_given=True)


def discard_upload(lookup: Lookup) -> None:
    if lookup.upload:
        transaction.on_commit(lambda: graphs.discard(settings.DATA_DIR / lookup.upload))


def active_jobs(scenario: Scenario) -> list[Job]:
    lookups = Lookup.objects.filter(scenario=scenario, job__state__in=Job.ACTIVE)
    return [lookup.job for lookup in lookups.select_related("job").order_by("pk")]


def _check_ready(scenario: Scenario) -> None:
    if reason := roads.unavailable_reason():
        raise InputError("", reason)
    if scenario.schools.count() < 2:
        raise InputError("", "Add at least two schools first.")
    if active_jobs(scenario):
        raise InputError("", "Road times are being looked up already. Wait for that, or stop it.")


def _receive(chunks: Iterable[bytes], path: Path) -> None:
    try:
        with path.open("wb") as file:
            for chunk in chunks:
                file.write(chunk)
                if file.tell() > roads.MAX_EXTRACT_BYTES:
                    raise InputError("", f"The extract is larger than the limit of {LIMIT_WORDS}.")
    except OSError as error:
        raise InputError("", f"The extract could not be stored: {error.strerror or error}.") from error
    if not path.stat().st_size:
        raise InputError("", "The extract is empty.")


@writes
def _start(user: User, scenario: Scenario, **fields: object) -> Lookup:
    lookup = _submit(user, scenario, **fields)
    audit.record(user, "roads.start", scenario, lookup.extract_name)
    return lookup


def _submit(user: User, scenario: Scenario, **fields: object) -> Lookup:
    job = queue.submit(JOB_KIND, user)
    return Lookup.objects.create(district_id=scenario.district_id, scenario=scenario, job=job, **fields)
