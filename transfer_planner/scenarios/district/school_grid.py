"""The schools as rows of text, and edits to them."""

from datetime import time
from typing import Any

from django.core.exceptions import ValidationError

from solver import InputError
from solver.inner import Field, read_schools
from transfer_planner.base.core.forms import NOT_A_TIME
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.cells import Edit, stop_on_errors
from transfer_planner.scenarios.district.documents import school_entry
from transfer_planner.scenarios.district.forms import BOTH_AFTERNOON_TIMES
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool
from transfer_planner.sheets import clocks

COLUMNS = {
    "name": ("Name", "text"),
    "ready": ("Ready to board", "time"),
    "start": ("Morning bell", "time"),
    "dismissal": ("Dismissal", "time"),
    "due_back": ("Home buses leave", "time"),
    "hub": ("May be a hub", "flag"),
    "circuit_start": ("May be a first stop", "flag"),
    "parking": ("Buses it can park", "count"),
    "zone": ("Zone", "text"),
    "latitude": ("Latitude", "degrees"),
    "longitude": ("Longitude", "degrees"),
}


def cell_text(school: ScenarioSchool, column: str) -> str:
    return _text(getattr(school, column))


def save_edits(scenario: Scenario, edits: list[Edit], *, estimate_moved: bool = False) -> None:
    """Call it inside `revising`. Raises CellsRefused."""
    schools = {row.pk: row for row in scenario.sites.select_related("school").prefetch_related("grades")}
    by_school: dict[int, list[Edit]] = {}
    for edit in edits:
        if edit.row in schools and edit.column in COLUMNS:
            edit.label = f"{schools[edit.row]}, {COLUMNS[edit.column][0].lower()}"
            by_school.setdefault(edit.row, []).append(edit)
        else:
            edit.error = "Someone has removed this school. Save again to go on without it."
    for pk, its_edits in by_school.items():
        for edit in its_edits:
            enter(schools[pk], edit)
        if not any(edit.error for edit in its_edits):
            _check_together(schools[pk], its_edits)
    stop_on_errors(edits)
    columns = {edit.column for edit in edits}
    ScenarioSchool.sites.bulk_update([schools[pk] for pk in by_school], sorted(columns), batch_size=100)
    moved = {edit.row for edit in edits if edit.column in ("latitude", "longitude")}
    if estimate_moved and moved:
        travel.forget(*(schools[pk] for pk in moved))


def enter(school: ScenarioSchool, edit: Edit) -> None:
    try:
        value = _read(edit.column, edit.now.strip())
    except ValidationError as error:
        edit.error = error.messages[0]
    else:
        edit.check_unchanged(cell_text(school, edit.column), _text(value))
        setattr(school, edit.column, value)


def _check_together(school: ScenarioSchool, edits: list[Edit]) -> None:
    def blame(columns: tuple[str, ...], message: str) -> None:
        next((edit for edit in edits if edit.column in columns), edits[0]).error = message

    if (school.dismissal is None) != (school.due_back is None):
        return blame(clocks.AFTERNOON, BOTH_AFTERNOON_TIMES)
    try:
        read_schools(Field([school_entry(school)], "schools"))
    except InputError as error:
        column = error.place.rpartition(".")[2]
        blame((column,), f"{COLUMNS[column][0] if column in COLUMNS else 'It'} {error.cause}.")


def _read(column: str, text: str) -> Any:
    kind = COLUMNS[column][1]
    if kind == "flag":
        if text not in ("yes", "no"):
            raise ValidationError("Enter yes or no.")
        return text == "yes"
    if kind == "time" and text:
        try:
            return clocks.read(text, afternoon=column in clocks.AFTERNOON)
        except ValueError:
            raise ValidationError(NOT_A_TIME) from None
    field: Any = ScenarioSchool._meta.get_field(column)
    value = field.formfield().clean(text)
    field.run_validators(value)
    return value


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, time):
        return clocks.spoken(value)
    return "" if value is None else str(value)
