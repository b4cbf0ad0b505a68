"""Starting, running and stopping a search, and applying the fix that it offers."""

from django.db import transaction

from solver import InputError
from solver.inner import Document
from transfer_planner.advice.special_needs.models import Advice, Study
from transfer_planner.advice.special_needs.moves import pinned
from transfer_planner.advice.special_needs.studies import LISTS, revising
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.roads import unavailable_reason
from transfer_planner.scenarios.travel.graphs import graph_folder

JOB_KIND = "special_needs"
CHILD = "transfer_planner.advice.special_needs.child"
DEFAULT_TIME_LIMIT = 30
SPARE_SECONDS, ROAD_SECONDS = 180, 3600


@transaction.atomic
def start_advice(user: User, study: Study, time_limit: float = DEFAULT_TIME_LIMIT, seed: int = 0) -> Advice:
    study.refresh_from_db(from_queryset=Study.objects.select_for_update())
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


@transaction.atomic
def stop_advice(user: User, advice: Advice) -> None:
    if advice.job.is_active:
        queue.request_stop(advice.job)
        audit.record(user, "advice.stop", advice)


def apply_fix(user: User, advice: Advice, fix: Document) -> Advice:
    study = advice.study
    with transaction.atomic():
        with revising(study, user, "Applied a fix.", advice.revision):
            for key, values in fix.items():
                study.document[key] = study.document[key] | values
        return start_advice(user, study, advice.time_limit, advice.seed)


def with_travel(advice: Advice) -> Document:
    return dict(advice.document) | ({"travel": advice.road_travel} if advice.road_travel else {})


def advise(attempt: Attempt) -> None:
    advice = Advice.objects.filter(job=attempt.job).first()
    if advice is None or advice.points or not _find_travel(attempt, advice):
        return
    today = with_travel(advice)
    request = {
        "today": today,
        "decided": pinned(today, advice.decisions),
        "accepted": sum(move["classes"] for move in advice.decisions if move["verdict"] == "accepted"),
        "time_limit": advice.time_limit,
        "seed": advice.seed,
    }
    seconds = advice.time_limit + SPARE_SECONDS
    if result := run_isolated(attempt, f"{CHILD}:advise", request, seconds=seconds, subject="The search"):
        advice.points = result["points"]
        with attempt.saving():
            advice.save(update_fields=["points", "road_travel", "travel_note"])


def _find_travel(attempt: Attempt, advice: Advice) -> bool:
    """False if the job was stopped first."""
    document, folder = advice.document, graph_folder(advice.district_id)
    if "minutes" in (document.get("travel") or {}):
        advice.travel_note = "Times are the ones given in the uploaded file."
    elif folder is None or unavailable_reason():
        advice.travel_note = "Times are estimated from straight lines, since no roads are set up."
    else:
        places = [[row["latitude"], row["longitude"]] for row in document["schools"] + document["students"]]
        request = {"folder": str(folder), "places": places}
        found = run_isolated(attempt, f"{CHILD}:road_tables", request, seconds=ROAD_SECONDS)
        if found is None:
            return False
        advice.road_travel, advice.travel_note = found["travel"], found["note"]
    return True
