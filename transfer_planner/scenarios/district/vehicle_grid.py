"""The vehicles as rows of text, and edits to them."""

import hashlib
from typing import Any

from solver.inner import PERIODS, Document
from transfer_planner.scenarios.district import vehicles
from transfer_planner.scenarios.district.cells import REMOVE, Edit, by_row, stop_on_errors
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.sheets import values
from transfer_planner.sheets import vehicles as sheet
from transfer_planner.sheets.names import SchoolNames

# A file or the API may give times for both periods at once. They get columns only then.
ALL_DAY = {"free": ("Always free at", "time"), "due": ("Always due at", "time")}


def _columns() -> dict[str, tuple[str, str]]:
    columns: dict[str, tuple[str, str]] = {}
    for column in sheet.VEHICLES.columns:
        if (period := column.key.partition(".")[0]) in PERIODS:
            columns[period] = (f"Runs {sheet.HALVES[period]}", "flag")
        kind = "site" if sheet.is_site(column.key) else "time" if sheet.is_time(column.key) else "count"
        columns[column.key] = (column.label, kind)
    return columns | ALL_DAY | {REMOVE: ("Remove", "flag")}


COLUMNS = _columns()


def site_names(scenario: Scenario) -> SchoolNames:
    return SchoolNames(dict(scenario.sites.values_list("school__key", "name")))


def page_data(scenario: Scenario) -> Document:
    listed, names = vehicles.listed(scenario), site_names(scenario)
    shown = [key for key in COLUMNS if key not in ALL_DAY or any(key in vehicle for vehicle in listed)]

    def cells(vehicle: Document) -> Document:
        return {_sent(key): _cell(vehicle, key, names) for key in shown}

    return {
        "rows": [cells(vehicle) | {"id": row_of(vehicle["id"])} for vehicle in listed],
        "blank": cells({}),
        "columns": [[_sent(key), *COLUMNS[key]] for key in shown],
        "sites": sorted(map(names.label, names.schools)),
        "noun": "vehicle",
    }


def row_of(vehicle_id: str) -> int:
    """Stays the same while other people add and remove vehicles."""
    return 1 + int.from_bytes(hashlib.sha256(vehicle_id.encode()).digest()[:6])


def _sent(key: str) -> str:
    """To a grid, `id` is the row and `name` its first column."""
    return "name" if key == "id" else key


def save_edits(scenario: Scenario, edits: list[Edit]) -> None:
    """Call it inside `revising`. Raises CellsRefused."""
    names = site_names(scenario)
    rows = {row_of(vehicle["id"]): vehicle for vehicle in vehicles.listed(scenario)}
    changed = by_row(edits, rows, [_sent(key) for key in COLUMNS], "vehicle")
    for row, its_edits in list(changed.items()):
        if any(edit.column == REMOVE and edit.now == "yes" for edit in its_edits):
            rows.pop(row, None)
            del changed[row]
        else:
            _change(rows.setdefault(row, {}), its_edits, names)
    numbers = [vehicle.get("id") for vehicle in rows.values()]
    for row, its_edits in changed.items():
        for edit in its_edits:
            if edit.column == "name" and not edit.error and numbers.count(rows[row].get("id")) > 1:
                edit.error = "Another vehicle has this number."
    stop_on_errors(edits)
    vehicles.store(scenario, list(rows.values()))


def _change(vehicle: Document, edits: list[Edit], names: SchoolNames) -> None:
    by_key = {"id" if edit.column == "name" else edit.column: edit for edit in edits}
    saved = {key: _cell(vehicle, key, names) for key in by_key}
    # A new bus goes back to its yard, as does one that did before its yard was changed.
    goes_back = "to" not in by_key and vehicle.get("to") == vehicle.get("from")
    for key in (key for key in COLUMNS if key in by_key and key != REMOVE):
        edit = by_key[key]
        try:
            _enter(vehicle, key, edit.now.strip(), names)
        except ValueError as error:
            edit.error = f"“{edit.now[:60]}” {error}."
        else:
            edit.check_unchanged(saved[key], _cell(vehicle, key, names))
        edit.label = f"{vehicle.get('id', 'New vehicle')}, {COLUMNS[key][0]}"
    if goes_back:
        sheet.set_value(vehicle, "to", vehicle.get("from"))
    if any(edit.error for edit in edits):
        return
    if fault := sheet.fault_of(vehicle) if "id" in vehicle else ("id", "is needed"):
        key, cause = fault
        by_key.get(key, edits[0]).error = f"{COLUMNS[key][0]} {cause}."


def _enter(vehicle: Document, key: str, text: str, names: SchoolNames) -> None:
    if key in PERIODS:
        if values.flag(text) == (vehicle.get(key) is False):
            sheet.set_value(vehicle, key, None if values.flag(text) else False)
        return
    value = _read(key, text, names) if text else None
    if value is not None and vehicle.get(period := key.partition(".")[0]) is False:
        raise ValueError(f"is for a vehicle that does not run then; tick “{COLUMNS[period][0]}” first")
    sheet.set_value(vehicle, key, value)


def _read(key: str, text: str, names: SchoolNames) -> Any:
    if sheet.is_site(key):
        if found := names.find(text):
            return found
        close = " or ".join(map(names.label, names.suggestions(text)))
        advice = f"did you mean {close}? If not, add" if close else "add"
        raise ValueError(f"is not one school or place; {advice} it under Yards and places")
    if key in ALL_DAY:
        return values.clock(text)
    value = sheet.VEHICLES[key].read(text)
    if value is False and key.endswith("free"):
        raise ValueError("is not a time; untick the period if the vehicle does not run then")
    return (int(value) or None) if isinstance(value, bool) else value


def _cell(vehicle: Document, key: str, names: SchoolNames) -> str:
    if COLUMNS[key][1] == "flag":
        return "no" if key == REMOVE or vehicle.get(key) is False else "yes"
    return sheet.cell_of(vehicle, key, names)
