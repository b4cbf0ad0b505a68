"""Will it hold on a bad morning?"""

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from solver.inner import BadDay, Document, bad_day, tightest_connections
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.year.publishing.service import service_running
from transfer_planner.year.replanning.forms import DelayForm, SlackForm
from transfer_planner.year.replanning.slack import trials_of, try_slack

USUAL_DELAY = {"minutes": "5"}
LISTED_CONNECTIONS = 25


@require_safe
def bad_morning(request: SignedInRequest, plan_id: int) -> HttpResponse:
    return _render(request, _plan(request, plan_id), SlackForm())


@require_safe
def slack_progress(request: SignedInRequest, plan_id: int) -> HttpResponse:
    return render(request, "replanning/slack_trials.html", _trials(_plan(request, plan_id)))


@planner_required
@require_POST
def slack(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan, form = _plan(request, plan_id), SlackForm(request.POST)
    if not form.is_valid():
        return _render(request, plan, form)
    try_slack(request.user, plan, form.cleaned_data["slack"])
    return redirect(reverse("replanning:bad_morning", args=[plan.pk]) + "#slack")


def _plan(request: SignedInRequest, plan_id: int) -> Plan:
    plan = visible_or_404(request, Plan, pk=plan_id)
    if not plan.has_routes:
        raise Http404
    return plan


def _trials(plan: Plan) -> Document:
    trials = list(trials_of(plan))
    return {"plan": plan, "trials": trials, "is_trying": any(trial.run.job.is_active for trial in trials)}


def _render(request: SignedInRequest, plan: Plan, slack_form: SlackForm) -> HttpResponse:
    scenario, period = plan.snapshot.document, plan.figures.period
    names = site_names(scenario)
    starts = {journey["from"]: names[journey["from"]] for journey in plan.document["journeys"]}
    form = DelayForm(request.GET or USUAL_DELAY, starts, period)
    connections = tightest_connections(scenario, plan.document)
    service = service_running(plan, timezone.localdate())
    numbers = service.numbers(period) if service else {bus["id"]: bus["id"] for bus in plan.document["buses"]}
    context = _trials(plan) | {
        "scenario": plan.snapshot.scenario,
        "period": period,
        "form": form,
        "slack_form": slack_form,
        "version": service.publication if service else None,
        "numbered_by": service.publication if service and list(numbers) != list(numbers.values()) else None,
        "connections": [
            row._replace(hub=names[row.hub], from_bus=numbers[row.from_bus], to_bus=numbers[row.to_bus])
            for row in connections[:LISTED_CONNECTIONS]
        ],
        "connection_count": len(connections),
    }
    if form.is_valid():
        day = bad_day(scenario, plan.document, **form.delay())
        context["kinds"] = _kinds(day, names, numbers, period)
        context["holds"] = not any(day)
    return render(request, "replanning/bad_morning.html", context)


def _kinds(day: BadDay, names: dict[str, str], numbers: dict[str, str], period: str) -> list[Document]:
    late = "Miss the bell" if period == "morning" else "Miss the bus home"
    kinds = {"Miss their bus": day.missed_buses, "Miss a connection": day.missed_connections, late: day.late}
    return [
        {
            "title": title,
            "students": sum(upset.students for upset in upsets),
            "upsets": [
                upset._replace(
                    origin=names[upset.origin],
                    destination=names[upset.destination],
                    school=names[upset.school],
                    bus=numbers[upset.bus],
                )
                for upset in upsets
            ],
        }
        for title, upsets in kinds.items()
    ]
