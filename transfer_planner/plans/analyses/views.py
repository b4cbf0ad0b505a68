from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import F
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from django.views.decorators.http import require_POST, require_safe

from solver import InputError
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.plans.analyses.forms import AnalysisForm
from transfer_planner.plans.analyses.models import Analysis
from transfer_planner.plans.analyses.presentation import aim, charts, miles_title, rows
from transfer_planner.plans.analyses.services import go_on, longer_limit, points_of, start_analysis
from transfer_planner.plans.analyses.wording import QUESTIONS
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.options import asked_for
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.models import Scenario

ANALYSES_PER_PAGE = 20


@require_safe
def index(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    return _render_index(request, scenario, AnalysisForm(None, scenario))


@planner_required
@require_POST
def start(request: SignedInRequest, scenario_id: int, kind: str) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    _check_kind(kind)
    form = AnalysisForm(request.POST, scenario)
    if form.is_valid():
        budget = {name: form.cleaned_data[name] for name in ("time_limit", "seed", "fresh")}
        try:
            return redirect(
                start_analysis(request.user, current_snapshot(scenario), kind, form.options(), **budget)
            )
        except InputError as error:
            form.add_error(None, str(error))
    return _render_index(request, scenario, form)


@planner_required
@require_POST
def start_from_plan(request: SignedInRequest, plan_id: int, kind: str) -> HttpResponse:
    """Asks about the plan's own input and options, so that the answers compare with it."""
    plan = visible_or_404(request, Plan, pk=plan_id)
    _check_kind(kind)
    try:
        return redirect(start_analysis(request.user, plan.snapshot, kind, asked_for(plan), seed=plan.seed))
    except InputError as error:
        messages.error(request, f"{capfirst(error.cause)}.")
        return redirect(plan)


@planner_required
@require_POST
def longer(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = visible_or_404(request, Analysis, pk=analysis_id)
    return redirect(go_on(request.user, analysis, longer_limit(analysis)))


@require_safe
def detail(request: SignedInRequest, analysis_id: int) -> HttpResponse:
    analysis = visible_or_404(request, Analysis, pk=analysis_id)
    # The job is read first: once it has ended, its results are there to be read.
    context: dict[str, object] = {"job": analysis.job}
    analysis.refresh_from_db(fields=["finding", "complete"])
    points = list(points_of(analysis))
    context |= {
        "analysis": analysis,
        "scenario": analysis.snapshot.scenario,
        "question": QUESTIONS[analysis.kind],
        "points": rows(points),
        "longer_limit": longer_limit(analysis),
        "charts": charts(analysis, points),
        "aim": aim(points),
        "miles_title": miles_title(points),
        "has_costs": any(point.plan.figures.dollars for point in points if point.plan.has_routes),
    }
    return render(request, "analyses/detail.html", context)


def _check_kind(kind: str) -> None:
    if kind not in QUESTIONS:
        raise Http404


def _render_index(request: SignedInRequest, scenario: Scenario, form: AnalysisForm) -> HttpResponse:
    analyses = (
        Analysis.objects.filter(snapshot__scenario=scenario)
        .select_related("job")
        .annotate(revision=F("snapshot__revision"), change=F("snapshot__change"))
        .order_by("-pk")
    )
    context = {
        "scenario": scenario,
        "form": form,
        "has_riders": scenario.transfers.filter(students__gt=0).exists(),
        "analyses": Paginator(analyses, ANALYSES_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "analyses/index.html", context)
