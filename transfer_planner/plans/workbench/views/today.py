from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

import solver
from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.base.accounts.locks import one_at_a_time
from transfer_planner.base.accounts.roles import REFUSALS, Ability
from transfer_planner.base.core.forms import posted
from transfer_planner.base.core.merging import CLASHED, has_clash, merged_rows, merges
from transfer_planner.plans.planning.consequences import flags, named_faults
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.plans.workbench import baseline
from transfer_planner.plans.workbench.forms import Schools, as_typed, routes_form
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.vehicles import listed

CONFLICT = (
    "Someone changed the existing routes after you opened this page, so nothing was saved. Your entries are "
    "still below. Look at theirs in another tab, or save again to go ahead with yours."
)


@require_http_methods(["GET", "HEAD", "POST"])
@one_at_a_time
def todays_routes(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    if request.method == "POST" and not request.user.can(Ability.PLAN):
        raise PermissionDenied(REFUSALS[Ability.PLAN])
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    period = "afternoon" if request.GET.get("period") == "afternoon" else "morning"
    saved, names = baseline.saved_routes(scenario, period), Schools(scenario)
    routes, version = (saved.routes, saved.pk) if saved else ([], 0)
    vehicles = baseline.vehicles_of(current_snapshot(scenario), period) if listed(scenario) else {}
    rows = [as_typed(route, names) for route in routes]
    form = merged_rows(
        lambda data: routes_form(data, names, vehicles, rows, 1 if routes else 3, period),
        posted(request),
        "name",
    )
    problem = ""
    if form.is_bound:
        typed = request.POST.get("version", "")
        seen = int(typed) if typed.isdecimal() and len(typed) < 19 else 0
        seen = version if merges(request.POST) else seen
        try:
            if form.is_valid():
                kept = baseline.save_routes(request.user, scenario, period, form.routes(), seen=seen)
                messages.success(
                    request, f"The existing {period} routes are {'saved' if kept else 'cleared'}."
                )
                for name in form.left_out():
                    messages.warning(request, f"Bus {name} had no schools, so it was removed.")
                return redirect(request.get_full_path())
            problem = CLASHED if has_clash(form) else "Nothing was saved. Please mend what is marked below."
            version = seen
        except EditConflict:
            problem = CONFLICT
        except solver.InputError as error:
            problem, version = f"Nothing was saved. {error}", seen
    plan = baseline.todays_plan(scenario, period)
    schools = scenario.schools
    context = {
        "scenario": scenario,
        "period": period,
        "form": form,
        "version": version,
        "problem": problem,
        "names": names.labels.values(),
        "gone": sorted({school for route in routes for school in route["schools"]} - names.labels.keys()),
        "lacks_times": period == "afternoon"
        and (schools.filter(dismissal=None) | schools.filter(due_back=None)).first(),
        "lost_vehicles": sorted(
            {route["vehicle"] for route in routes if "vehicle" in route} - vehicles.keys()
        ),
        "can_reverse": period == "afternoon"
        and not routes
        and getattr(baseline.saved_routes(scenario, "morning"), "routes", None),
        "plan": plan,
        "flags": flags(plan) if plan else [],
        "faults": named_faults(plan, {}) if plan else (),
    }
    return render(request, "workbench/today.html", context)
