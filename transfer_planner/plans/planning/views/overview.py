from collections.abc import Sequence

from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from solver import InputError
from solver.inner import Document
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.core.maps import Map, arc, draw_map
from transfer_planner.plans.planning.forms import SolveForm
from transfer_planner.plans.planning.runs import start_run
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.documents import limits_document
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool

MOST_FLOWS_DRAWN = 600


@require_safe
def overview(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    return _render(request, scenario, SolveForm(None, scenario))


@planner_required
@require_POST
def solve(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    form = SolveForm(request.POST, scenario)
    if form.is_valid():
        budget = {name: form.cleaned_data[name] for name in ("time_limit", "seed", "fresh")}
        try:
            return redirect(start_run(request.user, scenario, form.options(), **budget))
        except InputError as error:
            form.add_error(None, str(error))
    return _render(request, scenario, form)


def _render(request: SignedInRequest, scenario: Scenario, form: SolveForm) -> HttpResponse:
    schools = list(scenario.schools.all())
    pairs = scenario.transfers.filter(students__gt=0).values("origin", "destination")
    flows: list[Document] = [dict(flow) for flow in pairs.annotate(size=Sum("students")).order_by("-size")]
    context = {
        "scenario": scenario,
        "form": form,
        "school_count": len(schools),
        "pair_count": len(flows),
        "flows_drawn": min(len(flows), MOST_FLOWS_DRAWN),
        "student_count": sum(flow["size"] for flow in flows),
        "estimated_schools": travel.estimated_schools(scenario),
        "limits": {"fleet": limits_document(scenario.fleet), "rules": limits_document(scenario.rules)},
        "map": _flow_map(schools, flows[:MOST_FLOWS_DRAWN]) if schools else None,
    }
    return render(request, "planning/overview.html", context)


def _flow_map(schools: Sequence[ScenarioSchool], flows: Sequence[Document]) -> Map:
    places = {school.pk: school.place for school in schools}
    largest = max((flow["size"] for flow in flows), default=1)
    lines = [
        arc(
            places[flow["origin"]],
            places[flow["destination"]],
            style={"color": "#2f6690", "opacity": 0.4, "weight": round(0.8 + 4 * flow["size"] / largest, 1)},
        )
        for flow in flows
    ]
    return draw_map(list(places.values()), lines)
