"""Yards and other places as rows of text, and edits that add, change and remove them."""

from solver.inner import Document
from transfer_planner.scenarios.district import school_grid, travel, vehicles
from transfer_planner.scenarios.district.cells import REMOVE, Edit, by_row, stop_on_errors
from transfer_planner.scenarios.district.changes import remove_school
from transfer_planner.scenarios.district.editing import identity_for_new_school
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool
from transfer_planner.scenarios.district.storing import blank_place

NEEDED = ("name", "latitude", "longitude")
COLUMNS = {name: school_grid.COLUMNS[name] for name in (*NEEDED, "hub", "parking", "zone")}


def page_data(scenario: Scenario) -> Document:
    def cells(place: ScenarioSchool) -> Document:
        return {column: school_grid.cell_text(place, column) for column in COLUMNS} | {REMOVE: "no"}

    return {
        "rows": [cells(place) | {"id": place.pk} for place in scenario.places],
        "blank": cells(blank_place(scenario)),
        "columns": [*([name, *look] for name, look in COLUMNS.items()), [REMOVE, "Remove", "flag"]],
        "noun": "place",
    }


def save_edits(scenario: Scenario, edits: list[Edit], *, estimate_moved: bool = False) -> None:
    """Call it inside `revising`, which undoes the sound rows if another raises CellsRefused."""
    places = {place.pk: place for place in scenario.places.select_related("school")}
    for row, its_edits in by_row(edits, places, [*COLUMNS, REMOVE], "place").items():
        place = places.get(row) or blank_place(scenario)
        removal = next((edit for edit in its_edits if edit.column == REMOVE and edit.now == "yes"), None)
        if removal is None:
            _change(place, [edit for edit in its_edits if edit.column != REMOVE], estimate_moved)
        elif place.pk:
            removal.label, removal.error = place.name, vehicles.why_needed(place)
            if not removal.error:
                remove_school(place)
    stop_on_errors(edits)


def _change(place: ScenarioSchool, edits: list[Edit], estimate_moved: bool) -> None:
    for edit in edits:
        school_grid.enter(place, edit)
    for edit in edits:
        edit.label = f"{place.name or 'New place'}, {COLUMNS[edit.column][0].lower()}"
    if not edits or any(edit.error for edit in edits):
        return
    if missing := [name for name in NEEDED if getattr(place, name) in (None, "")]:
        edits[0].error = f"Give its {' and '.join(missing)} too."
    elif place.pk:
        place.save()
        if estimate_moved and any(edit.column in ("latitude", "longitude") for edit in edits):
            travel.forget(place)
    elif place.scenario.places.filter(name__iexact=place.name).exists():
        edits[0].error = "Another place has this name."
    else:
        place.school = identity_for_new_school(place.scenario, place.name)
        place.save()
