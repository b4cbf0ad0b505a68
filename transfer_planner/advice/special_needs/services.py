"""Starting a search or a look-up of homes. No address leaves the server until a planner agrees."""

from django.conf import settings

from solver import InputError
from solver.inner import Document, counted
from transfer_planner.advice.special_needs.models import Advice, HomeLookUp, Study
from transfer_planner.advice.special_needs.moves import pinned
from transfer_planner.advice.special_needs.studies import LISTS, revising
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked, writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue

JOB_KIND = "special_needs"
LOOK_UP_KIND = "home_look_up"
DEFAULT_TIME_LIMIT = 30


@writes
def start_advice(user: User, study: Study, time_limit: float = DEFAULT_TIME_LIMIT, seed: int = 0) -> Advice:
    study.refresh_from_db()
    if study.waiting:
        raise InputError("the study", "has children with no location; place or remove them under Children")
    for key, noun in LISTS.items():
        if not study.document[key]:
            raise InputError("the study", f"needs at least one {noun}")
    pinned(study.document, study.decisions)
    advice = Advice.objects.create(
        district=user.district,
        job=queue.submit(JOB_KIND, user),
        study=study,
        revision=study.revision,
        document=study.document,
        decisions=study.decisions,
        time_limit=time_limit,
        seed=seed,
    )
    audit.record(user, "advice.start", advice)
    return advice


def apply_fix(user: User, advice: Advice, fix: Document) -> Advice:
    study = advice.study
    with locked(user):
        with revising(study, user, "Applied a fix.", advice.revision):
            for key, values in fix.items():
                study.document[key] = study.document[key] | values
        return start_advice(user, study, advice.time_limit, advice.seed)


def with_travel(advice: Advice) -> Document:
    return dict(advice.document) | ({"travel": advice.road_travel} if advice.road_travel else {})


@writes
def start_look_up(user: User, study: Study, *, agreed: bool) -> HomeLookUp:
    """`agreed` is the user's consent to send home addresses to the geocoder."""
    study.refresh_from_db()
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
        job=queue.submit(LOOK_UP_KIND, user),
        study=study,
        addresses={child["id"]: child["address"] for child in study.waiting},
    )
