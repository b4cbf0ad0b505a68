from collections.abc import Mapping
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

import solver
from solver.inner import MAX_TIME_LIMIT, OptionsDoc
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.downloads import json_attachment
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.consequences import flags, late_groups, named_faults
from transfer_planner.plans.planning.drawing import routes_on_streets
from transfer_planner.plans.planning.listing import Entry, Lister
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.options import asked_for
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT, loosened, start_run
from transfer_planner.plans.planning.timeline import Timeline
from transfer_planner.plans.planning.titles import PUBLISHED

LONGER_SEARCH = 4


@require_safe
def detail(request: SignedInRequest, plan_id: int) -> HttpResponse:
    return plan_page(request, visible_or_404(request, Plan, pk=plan_id))


def plan_page(
    request: SignedInRequest, plan: Plan, bus_names: Mapping[str, str] | None = None
) -> HttpResponse:
    """For any view that shows a plan. `bus_names` has the district's number for each bus, by its id."""
    run, entry = _run_of(plan), Lister(request.user).entry(plan)
    context: dict[str, Any] = {
        "plan": plan,
        "entry": entry,
        "actions": _actions(request.user, entry),
        "run": run,
        "routes": None,
        "scenario": plan.snapshot.scenario,
        "options": plan.document["options"],
        "longer_time_limit": _longer(run),
    }
    if not plan.has_routes:
        return render(
            request, "planning/no_plan.html", context | {"reasons": plan.document.get("reasons", [])}
        )
    routes, street_note = routes_on_streets(plan, request.user, request.GET, bus_names)
    context |= {
        "routes": routes,
        "street_note": street_note,
        "map": routes.map(),
        "bound": wording.bound(plan.document, plan.figures.dollars),
        "figures": plan.year_figures,
        "late": late_groups(plan),
        "flags": flags(plan, routes.bus_names),
        "timeline": Timeline(plan.snapshot.document, plan.document, routes) if routes.buses else None,
    }
    if not plan.keeps_rules:
        context["faults"] = named_faults(plan, routes.bus_names)
    return render(request, "planning/plan.html", context)


def _actions(user: User, entry: Entry) -> list[tuple[str, str]]:
    """What can be done with a plan, and where. If it has routes, the first is the main thing."""
    publish = "Publish", f"{reverse('publishing:publish')}?{entry.period}={entry.id}"
    paper, edit, rename, printing, file = (
        (words, reverse(route, args=[entry.id]))
        for words, route in (
            ("Board paper", "reports:board"),
            ("Edit by hand", "workbench:edit"),
            ("Name this plan", "planning:name"),
            ("Print and export", "reports:draft"),
            ("Download plan", "planning:download"),
        )
    )
    compare = "Compare with another", f"{reverse('comparing:compare', args=[entry.scenario])}?a={entry.id}"
    back = "All plans", reverse("planning:overview", args=[entry.scenario]) + "#plans"
    if not entry.has_routes:
        return [rename, back] if user.can_plan else [back]
    if not user.can_plan:
        return [paper, compare, printing, file, back]
    if entry.trouble:
        steps = [edit, paper, publish]
    else:
        steps = [paper, edit, publish] if PUBLISHED in entry.badges else [publish, paper, edit]
    return [*steps, compare, rename, printing, file, back]


@require_safe
def download(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan = visible_or_404(request, Plan, pk=plan_id)
    return json_attachment(plan.document, title=f"{plan.snapshot.document['name'][:60]} plan {plan.pk}")


@planner_required
@require_POST
def apply_fix(request: SignedInRequest, plan_id: int, reason: int) -> HttpResponse:
    """Solves again with one reason's fix. The fix belongs to the new run; the scenario stays as it is."""
    plan = visible_or_404(request, Plan, pk=plan_id)
    reasons = plan.document.get("reasons", [])
    if reason >= len(reasons) or not (fix := reasons[reason]["fix"]):
        raise Http404
    options = loosened(asked_for(plan), fix)
    run = _run_of(plan)
    return _solve_again(request, plan, options, run.time_limit if run else DEFAULT_TIME_LIMIT)


@planner_required
@require_POST
def search_longer(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan = visible_or_404(request, Plan, pk=plan_id)
    return _solve_again(request, plan, asked_for(plan), _longer(_run_of(plan)))


def _solve_again(
    request: SignedInRequest, plan: Plan, options: OptionsDoc, time_limit: float
) -> HttpResponse:
    scenario, variant = plan.snapshot.scenario, plan.snapshot if plan.snapshot.change else None
    run = _run_of(plan)
    start, locked = (run.start, run.locked) if run else (None, ())
    try:
        again = start_run(
            request.user,
            scenario,
            options,
            time_limit=time_limit,
            seed=plan.seed,
            variant=variant,
            start=start,
            locked=locked,
            origin=wording.again(plan.pk, options != asked_for(plan)),
        )
    except solver.InputError as error:
        messages.error(request, f"This plan no longer fits the scenario: {error}")
        return redirect(plan)
    return redirect(again)


def _run_of(plan: Plan) -> Run | None:
    return Run.objects.select_related("job__created_by").filter(plan=plan).first()


def _longer(run: Run | None) -> float:
    return min(LONGER_SEARCH * (run.time_limit if run else DEFAULT_TIME_LIMIT), MAX_TIME_LIMIT)
