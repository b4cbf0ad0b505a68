"""Reads a scenario's travel tables, or estimates them from its locations."""

from collections.abc import Sequence

import numpy as np

from solver.formats.fields import Field
from solver.model.limits import MAX_MILES, MAX_MINUTES
from solver.model.travel import DEFAULT_CIRCUITY, DEFAULT_MPH, Estimate, Table, Travel, estimate_leg
from solver.model.units import NO_ROAD, to_seconds


def read_estimate(section: Field) -> Estimate:
    section = section.otherwise({})
    section.allow_only(Estimate._fields)
    return Estimate(
        section["circuity"].otherwise(DEFAULT_CIRCUITY).number(1, 10),
        section["mph"].otherwise(DEFAULT_MPH).number(1, 200),
    )


def read_travel(document: Field, points: Sequence[tuple[float, float]]) -> Travel:
    circuity, mph = read_estimate(document["estimate"])
    tables = document["travel"]
    if tables.given:
        what = "schools and places" if document["places"].value else "schools"
        miles = _read_table(tables["miles"], len(points), MAX_MILES, 100, what)
        drive = _read_table(tables["minutes"], len(points), MAX_MINUTES, 60, what)
    else:
        miles, drive = _estimate_tables(points, circuity, mph, document["schools"])
    return Travel(miles, drive).without(
        (miles == NO_ROAD) | (drive == NO_ROAD) | np.eye(len(points), dtype=bool)
    )


def _read_table(table: Field, size: int, most: int, scale: int, what: str) -> Table:
    if len(table.sequence()) != size:
        table.refuse(f"must have one row for each of the {size} {what}, not {len(table.value)}")
    cells = np.full((size, size), NO_ROAD, dtype=np.int64)
    for at, row in enumerate(table.items()):
        if len(row.sequence()) != size:
            row.refuse(f"must have one entry for each of the {size} {what}, not {len(row.value)}")
        if not all(cell is None or (type(cell) in (int, float) and 0 <= cell <= most) for cell in row.value):
            for cell in row.items():  # the slow way, to name the entry
                cell.otherwise(0).number(0, most)
        cells[at] = [NO_ROAD if cell is None else round(cell * scale) for cell in row.value]
    return cells


def _estimate_tables(
    points: Sequence[tuple[float, float]], circuity: float, mph: float, schools: Field
) -> tuple[Table, Table]:
    miles, drive = np.zeros((2, len(points), len(points)), dtype=np.int64)
    for b, there in enumerate(points):
        for a, here in enumerate(points[:b]):
            distance, minutes = estimate_leg(*here, *there, circuity, mph)
            if distance > MAX_MILES or minutes > MAX_MINUTES:
                count = len(schools.value)
                far, near = (
                    f"{schools.place}[{at}]" if at < count else f"places[{at - count}]" for at in (b, a)
                )
                Field(None, far).refuse(
                    f"is {distance:,.0f} miles and {minutes:,.0f} minutes from {near}, past the"
                    f" limit of {MAX_MILES:,} miles or {MAX_MINUTES:,} minutes; check the latitude and"
                    " longitude of both"
                )
            miles[a, b] = miles[b, a] = round(distance * 100)
            drive[a, b] = drive[b, a] = to_seconds(minutes)
    return miles, drive
