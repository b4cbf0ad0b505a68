"""The pages that edit cell by cell. Their scripts draw them from `page_data`."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST, require_safe

from solver import InputError
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.core.maps import draw_map
from transfer_planner.scenarios.district import demand_matrix, place_grid, school_grid, travel, vehicle_grid
from transfer_planner.scenarios.district.cells import CellsRefused, Edit, read_edits
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool

REFUSED = "Nothing was saved yet, and your entries are still here."


@require_safe
def show(request: SignedInRequest, scenario_id: int, page: str) -> HttpResponse:
    # A spot that was picked on the map starts a new place.
    axes = ("latitude", "longitude") if page == "places" and request.user.can_plan else ()
    picked = [Edit(-1, axis, "", request.GET[axis]) for axis in axes if axis in request.GET]
    return _render(request, visible_or_404(request, Scenario, pk=scenario_id), page, picked, "")


@planner_required
@require_POST
def save(request: SignedInRequest, scenario_id: int, page: str) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    edits: list[Edit] = []
    try:
        edits = read_edits(request.POST.get("edits") or "[]")
        messages.success(request, _store(request, scenario, page, edits) if edits else "Nothing has changed.")
    except CellsRefused:
        return _render(request, scenario, page, edits, REFUSED)
    except InputError as error:
        return _render(request, scenario, page, edits, f"{REFUSED} {error}")
    return redirect(f"district:{page}", scenario_id)


def _store(request: SignedInRequest, scenario: Scenario, page: str, edits: list[Edit]) -> str:
    with locked(request.user):
        # Clashes are judged cell by cell, so the edits build on whatever revision is the latest.
        scenario = get_object_or_404(Scenario, pk=scenario.pk)
        subject = {"matrix": "transfers", "grid": "schools"}.get(page, page)
        summary = f"Saved {len(edits):,} change{pluralize(len(edits))} to the {subject}."
        with revising(scenario, request.user, summary, seen_revision=scenario.revision):
            if page == "matrix":
                demand_matrix.save_edits(scenario, edits)
            elif page == "vehicles":
                vehicle_grid.save_edits(scenario, edits)
            else:
                save_sites = place_grid.save_edits if page == "places" else school_grid.save_edits
                save_sites(scenario, edits, estimate_moved="estimate_travel" in request.POST)
        return summary


def _render(
    request: SignedInRequest, scenario: Scenario, page: str, edits: list[Edit], problem: str
) -> HttpResponse:
    sites = scenario.sites if page == "map" else scenario.schools
    schools = list(sites.order_by("is_place", "name", "pk"))
    data = _page_data(scenario, page, schools)
    context = {
        "scenario": scenario,
        "page_data": data | {"edits": [asdict(edit) for edit in edits], "editable": request.user.can_plan},
        "schools": schools,
        "problem": problem,
        "has_travel": travel.rows_of(scenario).exists(),
        "map": draw_map([school.place for school in schools]) if page == "map" and schools else None,
    }
    return render(request, f"district/{page}.html", context)


def _page_data(scenario: Scenario, page: str, schools: list[ScenarioSchool]) -> dict[str, Any]:
    if page == "vehicles":
        return vehicle_grid.page_data(scenario)
    if page == "places":
        return place_grid.page_data(scenario)
    columns = {"grid": school_grid.COLUMNS, "map": ("name", "latitude", "longitude"), "matrix": ("name",)}
    return {
        "schools": [
            {"id": school.pk} | {column: school_grid.cell_text(school, column) for column in columns[page]}
            for school in schools
        ],
        "columns": [[name, *look] for name, look in school_grid.COLUMNS.items()],
        "demand": [] if page == "grid" else demand_matrix.totals(scenario),
        "noun": "school",
    }
