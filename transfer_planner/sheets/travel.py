"""Travel: one row for each trip, or a from-by-to matrix of miles or of minutes."""

import re
from collections.abc import Sequence
from typing import Any

from solver.inner import MAX_MILES, MAX_MINUTES, counted
from transfer_planner.sheets import values
from transfer_planner.sheets.columns import Column, Shape, words
from transfer_planner.sheets.demand import FROM_HEADINGS, TO_HEADINGS
from transfer_planner.sheets.layout import LIST
from transfer_planner.sheets.reading import Reading

# What the sheet states of a trip: miles, minutes or both. None means that no bus can make it.
Trip = dict[str, float | None]
Leg = tuple[float | None, float | None]
_NO_ROAD = ("x", "no road", "none", "closed")


def _measure(cell: str, most: int, unit: str) -> float | None:
    if cell.casefold() in _NO_ROAD:
        return None
    value = values.number(re.sub(f" ?({unit})s?\\.?$", "", cell, flags=re.IGNORECASE))
    if not 0 <= value <= most:
        raise ValueError(f"is not a number from 0 to {most:,}")
    return value


def _miles(cell: str) -> float | None:
    return _measure(cell, MAX_MILES, "mi|mile")


def _minutes(cell: str) -> float | None:
    if parts := re.fullmatch(r"(0?\d):([0-5]\d):([0-5]\d(?:\.\d+)?)", cell):
        return round(int(parts[1]) * 60 + int(parts[2]) + float(parts[3]) / 60, 3)
    if ":" in cell:
        raise ValueError("could be hours or minutes; write a number of minutes, such as 8.5")
    return _measure(cell, MAX_MINUTES, "min|minute")


TRAVEL = Shape(
    (
        Column("from", "From", FROM_HEADINGS, required=True),
        Column("to", "To", TO_HEADINGS, required=True),
        Column("miles", "Miles", "miles*, mi, mileage, distance*", _miles),
        Column(
            "minutes", "Minutes", "minutes*, min, mins, drive time*, travel time*, time, duration*", _minutes
        ),
    ),
    matrices={"miles": r"\b(mile|distance)", "minutes": r"\b(min|time)"},
    names_places=True,
)


def read_trips(reading: Reading) -> dict[tuple[str, str], Trip]:
    """A trip that is given one way only is taken to be the same both ways."""
    _check_measures(reading)
    trips: dict[tuple[str, str], Trip] = {}
    for record in reading.records():
        origin, destination = reading.school(record, "from"), reading.school(record, "to")
        trip = {key: record.values[key] for key in TRAVEL.matrices if key in record.values}
        if not (origin and destination and trip) or origin == destination:
            continue
        if trips.setdefault((origin, destination), trip) != trip:
            reading.refuse(record, "to", "repeats an earlier trip with other figures")
    back = {(b, a): trip for (a, b), trip in trips.items() if (b, a) not in trips}
    if back:
        reading.report.warn(
            "the sheet", f"gives {counted(len(back), 'trip')} one way only; the way back is the same"
        )
    return trips | back


def _check_measures(reading: Reading) -> None:
    layout = reading.layout
    measures = [layout.columns[key] for key in TRAVEL.matrices if key in layout.columns]
    if reading.lines and layout.form == LIST and not measures:
        reading.require(*TRAVEL.matrices)
    for at in measures if layout.form == LIST else [0]:
        if re.search(
            r"\b(km|kilomet\w+|meters|metres|feet|sec|seconds|hours)\b", words(layout.header.cell(at))
        ):
            reading.report.refuse(layout.place(at), "is in other units; convert it to miles or minutes")


def completed(trip: Trip, known: Sequence[Any] | None, estimated_miles: float, mph: float) -> Leg:
    """Miles and minutes. What the sheet leaves out stays as `known`, or else is estimated."""
    if None in trip.values():
        return None, None
    miles, minutes = known[:2] if known and None not in known[:2] else (round(estimated_miles, 2), None)
    miles = trip.get("miles", miles)
    return miles, trip.get("minutes", round((miles or 0) * 60 / mph, 2) if minutes is None else minutes)
