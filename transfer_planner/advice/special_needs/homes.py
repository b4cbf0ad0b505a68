"""Turning home addresses into locations. No address leaves the server until a planner agrees."""

from django.conf import settings
from django.db import transaction

from solver import InputError
from solver.inner import counted
from transfer_planner.advice.special_needs.models import HomeLookUp, Study
from transfer_planner.advice.special_needs.studies import revising
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.roads.places import miles_between
from transfer_planner.sheets.coordinates import FAR_MILES

JOB_KIND = "home_look_up"
LOOK_UP = "transfer_planner.scenarios.addresses.child:look_up"
SECONDS = 1800


@transaction.atomic
def start_look_up(user: User, study: Study, *, agreed: bool) -> HomeLookUp:
    study.refresh_from_db(from_queryset=Study.objects.select_for_update())
    if not settings.GEOCODER_URL:
        raise InputError("address look-up", "is turned off on this server")
    if not study.waiting:
        raise InputError("the study", "has no address to look up")
    if not agreed:
        raise InputError("agreement", "is needed, because home addresses will leave this server")
    study.look_ups.all().delete()
    audit.record(user, "study.look_up", study, counted(len(study.waiting), "address", "addresses"))
    return HomeLookUp.objects.create(
        district=user.district,
        job=queue.submit(JOB_KIND, user),
        study=study,
        addresses={child["id"]: child["address"] for child in study.waiting},
    )


def look_up(attempt: Attempt) -> None:
    row = HomeLookUp.objects.filter(job=attempt.job).first()
    if row is None or not row.addresses:
        return
    request = {
        "rows": [[key, [address]] for key, address in row.addresses.items()],
        "url": settings.GEOCODER_URL,
    }
    if matches := run_isolated(attempt, LOOK_UP, request, seconds=SECONDS, subject="The look-up"):
        try:
            with attempt.saving(), revising(row.study, row.job.created_by, "Looked up home addresses."):
                for child in list(row.study.waiting):
                    if row.addresses.get(child["id"]) == child["address"]:
                        _place(row.study, child, *matches[child["id"]])
                HomeLookUp.objects.filter(pk=row.pk).update(addresses={})
        except InputError as error:
            raise JobFailed(str(error)) from error


def _place(study: Study, child: dict[str, object], outcome: str, _: str, north: float, east: float) -> None:
    """Only an exact match is trusted, since a bus will be sent there."""
    schools = [(school["latitude"], school["longitude"]) for school in study.document["schools"]]
    if outcome != "exact":
        child["problem"] = "No exact match"
    elif schools and min(miles_between(school, (north, east)) for school in schools) > FAR_MILES:
        child["problem"] = "The match is far from every school"
    else:
        study.waiting.remove(child)
        facts = {key: value for key, value in child.items() if key not in ("address", "problem")}
        study.document["students"].append(facts | {"latitude": north, "longitude": east})
