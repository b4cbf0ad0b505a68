"""Turning home addresses into locations, and searching for shorter rides."""

from contextlib import suppress

from solver import InputError
from transfer_planner.advice.special_needs.models import Advice, HomeLookUp, Study
from transfer_planner.advice.special_needs.moves import pinned, still_to_move
from transfer_planner.advice.special_needs.services import JOB_KIND, LOOK_UP_KIND, with_travel
from transfer_planner.advice.special_needs.streets import legs_of
from transfer_planner.advice.special_needs.studies import revising
from transfer_planner.base.accounts.models import User
from transfer_planner.base.accounts.roles import Ability
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed, job_kind
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning.jobs import find_routes
from transfer_planner.roads import unavailable_reason
from transfer_planner.roads.places import miles_between
from transfer_planner.scenarios.addresses.census import Address, Match
from transfer_planner.scenarios.addresses.jobs import ask_service
from transfer_planner.scenarios.travel.bus_size import size_of
from transfer_planner.scenarios.travel.graphs import graph_folder
from transfer_planner.sheets.reading import FAR_MILES

ISOLATED = "transfer_planner.advice.special_needs.isolated"
ROAD_SECONDS = 3600


def _may_see_names(user: User, job: Job) -> bool:
    return user.can_read_district and user.can(Ability.SEE_NAMES)


def _forget_addresses(job: Job) -> None:
    HomeLookUp.objects.filter(job=job).update(addresses={})


@job_kind(
    LOOK_UP_KIND,
    owner=HomeLookUp,
    salvage=_forget_addresses,
    headline="Looking up the addresses…",
    may_watch=_may_see_names,
    stop_action="study.stop_look_up",
    about="study",
)
def look_up(attempt: Attempt, row: HomeLookUp) -> None:
    if not row.addresses:
        return
    matches, fault = ask_service(attempt, {key: Address(line) for key, line in row.addresses.items()})
    try:
        with attempt.saving():
            _forget_addresses(attempt.job)
            if matches:
                with revising(row.study, row.job.created_by, "Looked up home addresses."):
                    for child in list(row.study.waiting):
                        if child["id"] in matches and row.addresses[child["id"]] == child["address"]:
                            _place(row.study, child, matches[child["id"]])
    except InputError as error:
        raise JobFailed(str(error)) from error
    if fault:
        raise JobFailed(fault)


def _place(study: Study, child: dict[str, object], match: Match) -> None:
    """Only an exact match is trusted, since a bus will be sent there."""
    schools = [(school["latitude"], school["longitude"]) for school in study.document["schools"]]
    outcome, _, north, east = match
    if outcome != "exact" or north is None or east is None:
        child["problem"] = "No exact match"
    elif schools and min(miles_between(school, (north, east)) for school in schools) > FAR_MILES:
        child["problem"] = "The match is far from every school"
    else:
        study.waiting.remove(child)
        facts = {key: value for key, value in child.items() if key not in ("address", "problem")}
        study.document["students"].append(facts | {"latitude": north, "longitude": east})


@job_kind(JOB_KIND, owner=Advice, may_watch=_may_see_names, stop_action="advice.stop")
def advise(attempt: Attempt, advice: Advice) -> None:
    if advice.points or not _find_travel(attempt, advice):
        return
    today = with_travel(advice)
    request = {
        "today": today,
        "decided": pinned(today, advice.decisions),
        "accepted": sum(max(0, change) for change in still_to_move(today, advice.decisions).values()),
        "time_limit": advice.time_limit,
        "seed": advice.seed,
    }
    if result := ask_solver(attempt, request, function=f"{ISOLATED}:advise"):
        advice.points = result["points"]
        with attempt.saving():
            advice.save(update_fields=["points", "road_travel", "travel_note"])
        with suppress(JobFailed):  # The plans are good without streets, and their maps say so.
            _trace(attempt, advice)


def _trace(attempt: Attempt, advice: Advice) -> None:
    """Gives each point the packed `shapes` of its legs."""
    folder = graph_folder(advice.district_id)
    wanted = [set[str]().union(*legs_of(advice.document, point["plan"])) for point in advice.points]
    if folder is None or unavailable_reason() or not any(wanted) or attempt.should_stop():
        return
    routes = find_routes(attempt, folder, size_of(advice.district_id), set[str]().union(*wanted))
    for point, legs in zip(advice.points, wanted, strict=True):
        point["shapes"] = {ends: routes[ends]["shape"] for ends in sorted(legs) if routes.get(ends)}
    with attempt.saving():
        advice.save(update_fields=["points"])


def _find_travel(attempt: Attempt, advice: Advice) -> bool:
    """False if the job was stopped first."""
    document, folder = advice.document, graph_folder(advice.district_id)
    if "minutes" in (document.get("travel") or {}):
        advice.travel_note = "Times are the ones given in the uploaded file."
    elif folder is None or unavailable_reason():
        advice.travel_note = "Times are estimated from straight lines, since no roads are set up."
    else:
        places = [[row["latitude"], row["longitude"]] for row in document["schools"] + document["students"]]
        request = {"folder": str(folder), "bus": size_of(advice.district_id), "places": places}
        found = run_isolated(attempt, f"{ISOLATED}:road_tables", request, seconds=ROAD_SECONDS)
        if found is None:
            return False
        advice.road_travel, advice.travel_note = found["travel"], found["note"]
    return True
