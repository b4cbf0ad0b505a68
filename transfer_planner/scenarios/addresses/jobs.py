"""Looks up a scenario's addresses. Sure matches are placed, and the others wait for a person."""

from contextlib import suppress

from django.conf import settings
from django.db.models import F

from solver import InputError
from solver.inner import Document, counted
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed, job_kind
from transfer_planner.scenarios.addresses import waiting
from transfer_planner.scenarios.addresses.census import Address, Match, longest_seconds
from transfer_planner.scenarios.addresses.models import LookUp, WaitingSchool
from transfer_planner.scenarios.addresses.services import JOB_KIND, unmatched
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import Scenario

LOOK_UP = "transfer_planner.scenarios.addresses.isolated:look_up"
# An exact match this far from the middle of the schools may be the same street in another town.
DOUBTFUL_MILES = 25
Outcome = WaitingSchool.Outcome


@job_kind(
    JOB_KIND,
    owner=LookUp,
    headline="Looking up the addresses. This can take a few minutes.",
    stop_action="scenario.stop_look_up",
    about="scenario",
)
def look_up(attempt: Attempt, row: LookUp) -> None:
    sent = {school.key: school.address for school in unmatched(row.scenario)}
    found, error = ask_service(attempt, sent)
    sent = {key: address for key, address in sent.items() if key in found}
    with attempt.saving():
        scenario = Scenario.objects.get(pk=row.scenario_id)
        # A school may have been placed, removed or given another address in the meantime.
        schools = [school for school in unmatched(scenario) if sent.get(school.key) == school.address]
        _record(scenario, schools, found)
        placed = _place_sure(scenario, schools, attempt.job.created_by)
        LookUp.objects.filter(pk=row.pk).update(placed=F("placed") + placed)
    if error:
        raise JobFailed(error)


def ask_service(attempt: Attempt, addresses: dict[str, Address]) -> tuple[dict[str, Match], str]:
    """The answers that came before any fault or Stop, and the fault. The job keeps those, and then fails."""
    found: Document = {}
    request = {"url": settings.GEOCODER_URL, "rows": list(addresses.items())}
    seconds = longest_seconds(len(addresses))
    try:
        answer = run_isolated(
            attempt, LOOK_UP, request, seconds=seconds, subject="The look-up", on_best=found.update
        )
    except JobFailed as failure:
        answer = {"found": {}, "error": str(failure)}
    if answer:
        found |= answer["found"]
    return {key: Match(*match) for key, match in found.items()}, answer["error"] if answer else ""


def _record(scenario: Scenario, schools: list[WaitingSchool], matches: dict[str, Match]) -> None:
    for school in schools:
        school.outcome, school.matched_address, school.latitude, school.longitude = matches[school.key]
    if points := waiting.points_of(scenario) or [school.point for school in schools if school.point]:
        middle = waiting.middle(points)
        for school in schools:
            if school.point and waiting.miles_between(middle, school.point) > DOUBTFUL_MILES:
                school.outcome = Outcome.FAR
    fields = ["outcome", "matched_address", "latitude", "longitude"]
    WaitingSchool.objects.bulk_update(schools, fields, batch_size=100)


def _place_sure(scenario: Scenario, schools: list[WaitingSchool], user: User) -> int:
    taken = waiting.placed_ids(scenario)
    exact = [school for school in schools if school.outcome == Outcome.EXACT and school.key not in taken]
    sure = [(school, school.point) for school in exact if school.point]
    if not sure:
        return 0
    summary = f"Placed {counted(len(sure), 'school')} by address."
    # If the scenario refuses them, the matches stay, and confirming one by hand shows the reason.
    with suppress(InputError):
        with revising(scenario, user, summary, seen_revision=scenario.revision):
            for school, point in sure:
                waiting.place(school, point)
        return len(sure)
    return 0
