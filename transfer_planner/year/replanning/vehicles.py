"""What lost buses and closed schools do to a scenario's list of vehicles."""

from collections.abc import Iterator

from solver.inner import PERIODS, Document
from transfer_planner.year.publishing.buses import numbers_of


def vehicles_after(vehicles: list[Document], steps: list[Document]) -> list[Document]:
    for step in steps:
        if step["kind"] == "lose_bus":
            vehicles = [kept for row in vehicles for kept in _without(row, step)]
        elif step["kind"] == "close_school":
            vehicles = [
                _away(row, step) | {period: _away(row[period], step) for period in PERIODS if row.get(period)}
                for row in vehicles
            ]
    return vehicles


def _without(row: Document, step: Document) -> Iterator[Document]:
    """The others of its kind are listed singly, so that none of them gets a new number."""
    numbers = numbers_of(row)
    if step["bus"] not in numbers:
        yield row
        return
    single = {name: value for name, value in row.items() if name != "count"}
    for number in numbers:
        if number != step["bus"]:
            yield single | {"id": number}
        elif "period" in step:
            yield single | {"id": number, step["period"]: False}


def _away(shift: Document, step: Document) -> Document:
    """It starts or ends at the school that is used instead, or else at its own first or last stop."""
    closed = [end for end in ("from", "to") if shift.get(end) == step["school"]]
    kept = {name: value for name, value in shift.items() if name not in closed}
    return kept | dict.fromkeys(closed, step["instead"]) if "instead" in step else kept
