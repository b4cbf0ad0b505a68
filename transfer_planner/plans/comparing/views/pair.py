from dataclasses import dataclass
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.base.core.maps import Map
from transfer_planner.plans.comparing import picking, table
from transfer_planner.plans.planning.consequences import Late, late_groups
from transfer_planner.plans.planning.drawing import StreetNote, routes_on_streets
from transfer_planner.plans.planning.listing import Lister
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.presentation import Routes
from transfer_planner.plans.planning.timeline import Axis, Timeline
from transfer_planner.scenarios.district.models import Scenario


@dataclass(frozen=True)
class Side:
    letter: str
    plan: Plan
    title: str
    routes: Routes
    street_note: StreetNote
    map: Map | None
    timeline: Timeline | None
    missed: list[Late]


@require_safe
def compare(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    first, second = _picked(request, "a"), _picked(request, "b")
    picked = [plan for plan in (first, second) if plan]
    groups, is_folded = picking.choices(Lister(request.user), scenario, picked, "all" in request.GET)
    context: dict[str, Any] = {"scenario": scenario, "groups": groups, "first": first, "second": second}
    context["is_folded"] = is_folded
    if first and second:
        titles = {entry.id: entry.title for _, entries in groups for entry in entries}
        context |= _side_by_side(first, second, titles, request)
    return render(request, "comparing/compare.html", context)


def _picked(request: SignedInRequest, name: str) -> Plan | None:
    if not (text := request.GET.get(name)):
        return None
    if not (text.isascii() and text.isdecimal() and len(text) < 19):
        raise Http404
    return get_object_or_404(picking.comparable(request.user).select_related("snapshot__scenario"), pk=text)


def _side_by_side(
    first: Plan, second: Plan, titles: dict[int, str], request: SignedInRequest
) -> dict[str, Any]:
    sides = [_side(letter, plan, titles[plan.pk], request) for letter, plan in (("A", first), ("B", second))]
    pages = {side.routes: part.page.paginator.num_pages for side in sides if (part := side.routes.selection)}
    whole_day = first.figures.period != second.figures.period
    timelines = [side.timeline for side in sides if side.timeline]
    for timeline in () if whole_day else timelines:
        timeline.axis = Axis.around(time for each in timelines for time in each.times())
    return {
        "sides": sides,
        "whole_day": whole_day,
        "rows": table.two_plans(first, second),
        "map": True,
        "longest": max(pages, key=pages.__getitem__, default=None),
        "kept": {"a": first.pk, "b": second.pk},
    }


def _side(letter: str, plan: Plan, title: str, request: SignedInRequest) -> Side:
    scenario = plan.snapshot.document
    routes, street_note = routes_on_streets(plan, request.user, request.GET)
    timeline = Timeline(scenario, plan.document, routes) if routes.buses else None
    late = late_groups(plan) if plan.figures.missed_bus_home else []
    missed = [group for group in late if group.after_the_bell]
    return Side(letter, plan, title, routes, street_note, routes.map(), timeline, missed)
