"""Starting the search for the best plan."""

import math
from time import sleep

from django.db.models import Max, Q, QuerySet

from solver import InputError
from solver.inner import MAX_MINUTES, OptionsDoc, ScenarioDoc, least_late, pose, read_options, read_scenario
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.analyses.models import Analysis
from transfer_planner.plans.analyses.services import start_analysis
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.comparing.shortlist import shortlist, shortlists
from transfer_planner.plans.planning.models import Snapshot
from transfer_planner.plans.planning.options import after_the_morning, needs_the_morning, on_shown_dollars
from transfer_planner.plans.planning.runs import current_snapshot, loosened
from transfer_planner.plans.planning.titles import RECOMMENDED
from transfer_planner.scenarios.district.models import Scenario

DEFAULT_TIME_LIMIT = 40
POLL_SECONDS = 0.25


def searches() -> QuerySet[Search]:
    """Newest first, with their jobs."""
    related = (
        "morning__job",
        "afternoon__job",
        "morning__snapshot__scenario",
        "afternoon__snapshot__scenario",
    )
    heavy = ("morning__snapshot__document", "afternoon__snapshot__document")
    return Search.objects.select_related(*related).defer(*heavy).order_by("-pk")


def recommended_plans(scenarios: set[int], **_: object) -> tuple[str, set[int]]:
    """Those of each scenario's last search that has an answer, one for each period."""
    answered = Q(morning__finding__gt="") | Q(morning__early_plans__isnull=False)
    found = Search.objects.filter(answered, morning__snapshot__scenario__in=scenarios)
    last = found.values("morning__snapshot__scenario").annotate(last=Max("pk")).values("last")
    lists = shortlists(
        [each for search in searches().filter(pk__in=last) for each in search.analyses.items()]
    )
    return RECOMMENDED, {each.recommended.pk for each in lists if each.recommended}


@writes
def start_search(
    user: User,
    scenario: Scenario,
    limits: dict[str, OptionsDoc] | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
) -> Search:
    """The periods share the time limit. `limits` holds, by period, a `fleet` and `rules` to use instead."""
    snapshot = current_snapshot(scenario)
    if not any(row["students"] for row in snapshot.document["demand"]):
        raise InputError("demand", "no child needs a transfer bus, so there is nothing to plan")
    periods = _periods(snapshot.document)
    analyses = {
        period: start_analysis(
            user,
            snapshot,
            "strategies",
            _options(snapshot, period, (limits or {}).get(period, {})),
            time_limit=time_limit / len(periods),
            seed=seed,
            previews=True,
        )
        for period in periods
    }
    return Search.objects.create(district_id=scenario.district_id, **analyses)


@writes
def start_or_join(user: User, scenario: Scenario) -> Search:
    """A second press, or a colleague's, would only queue the same work behind the search that is running."""
    latest = searches().filter(morning__snapshot=current_snapshot(scenario)).first()
    if latest and latest.is_active and not any(job.stop_requested for job in latest.jobs):
        snapshot = latest.morning.snapshot
        usual = {
            period: on_shown_dollars(snapshot, _options(snapshot, period, {})) for period in latest.analyses
        }
        if all(each.options == usual[period] for period, each in latest.analyses.items()):
            return latest
    return start_search(user, scenario)


def search_again(user: User, search: Search, time_limit: float, fixes: dict[str, OptionsDoc]) -> Search:
    """With the same limits, loosened by each period's fix."""
    limits = {
        period: loosened(
            {
                "fleet": analysis.options["fleet"],
                "rules": analysis.options["rules"],
                "objective": analysis.options["objective"],
            },
            fixes.get(period, {}),
        )
        for period, analysis in search.analyses.items()
    }
    scenario = search.morning.snapshot.scenario
    return start_search(user, scenario, limits, time_limit=time_limit, seed=search.morning.seed)


def follow_the_morning(analysis: Analysis, attempt: Attempt, **_: object) -> None:
    """Has a search's afternoon prefer the vehicles of the morning plan that it recommends."""
    search = Search.objects.filter(afternoon=analysis).first()
    if search is None or not needs_the_morning(analysis.snapshot, analysis.options):
        return
    # The morning was queued first. Only one that is running is waited for, so that this cannot block it.
    unfinished = Analysis.objects.filter(pk=search.morning_id, finding="", job__state=Job.State.RUNNING)
    attempt.report("Waiting for the morning's plan", 0)
    while unfinished.exists() and not attempt.should_stop():
        sleep(POLL_SECONDS)
    if morning := shortlist("morning", search.morning).recommended:
        analysis.options = after_the_morning(analysis.snapshot, analysis.options, morning)


def _periods(document: ScenarioDoc) -> list[str]:
    has_afternoon = all(school.get("dismissal") and school.get("due_back") for school in document["schools"])
    return ["morning", "afternoon"] if has_afternoon else ["morning"]


def _options(snapshot: Snapshot, period: str, limits: OptionsDoc) -> OptionsDoc:
    """With no limit on lateness the cheapest plan is one bus, hours late. So allow only what must be.

    Only a morning allowance that the district chose may be spent to save dollars.
    """
    options = read_options(limits | {"period": period})
    problem = pose(read_scenario(snapshot.document), options)
    if problem.max_late is None and (unavoidable := math.ceil(least_late(problem) / 60)) <= MAX_MINUTES:
        options = options.changed({"max_late_minutes": unavoidable})
        spares_others = unavoidable > 0
    else:
        spares_others = period == "afternoon" and problem.max_late != 0
    return options.document() | {"objective": "on_time"} if spares_others else options.document()
