"""Reads `fleet.vehicles`. The rows stay as JSON, because a run's options may carry them."""

from collections.abc import Callable, Mapping
from typing import Any, cast

from solver.formats.fields import Field, shown
from solver.model.document import Document, VehicleDoc
from solver.model.limits import (
    MAX_COST_PER_BUS,
    MAX_COST_PER_HOUR,
    MAX_COST_PER_MILE,
    MAX_MINUTES,
    MAX_VEHICLES,
)
from solver.model.options import PERIODS
from solver.model.units import format_clock, parse_clock, spoken_clock

Readers = dict[str, Callable[[Field], Any]]

PRICE_FIELDS: Readers = {
    "seats": lambda field: field.whole(least=1),
    "cost_per_bus": lambda field: field.number(0, MAX_COST_PER_BUS),
    "cost_per_mile": lambda field: field.number(0, MAX_COST_PER_MILE),
}
SHIFT_FIELDS: Readers = {
    "from": Field.text,
    "free": lambda field: format_clock(field.clock()),
    "to": Field.text,
    "due": lambda field: format_clock(field.clock()),
}


def _given(row: Field, readers: Readers) -> Document:
    row.allow_only(readers)
    return {name: readers[name](row[name]) for name, value in row.mapping().items() if value is not None}


VEHICLE_FIELDS: Readers = {
    "id": Field.text,
    "count": lambda field: field.whole(most=MAX_VEHICLES),
    **PRICE_FIELDS,
    "wheelchair_spaces": Field.whole,
    "cost_per_hour": lambda field: field.number(0, MAX_COST_PER_HOUR),
    "paid_minimum_minutes": lambda field: field.number(0, MAX_MINUTES),
    **SHIFT_FIELDS,
    **{period: lambda field: field.value is not False and _given(field, SHIFT_FIELDS) for period in PERIODS},
}


def read_vehicles(rows: Field) -> list[VehicleDoc]:
    if len(rows.sequence()) > MAX_VEHICLES:
        rows.refuse(f"has {len(rows.value):,} vehicles, and the limit is {MAX_VEHICLES:,}")
    vehicles, places = [], dict[str, str]()
    for row in rows.items():
        vehicle = _given(row, VEHICLE_FIELDS)
        if not row["id"].text():
            row["id"].refuse("must not be empty")
        if places.setdefault(vehicle["id"], row.place) != row.place:
            row["id"].refuse(f"{shown(vehicle['id'])} is already the id of {places[vehicle['id']]}")
        for period in PERIODS:
            shift = vehicle | (vehicle.get(period) or {})
            free, due = (parse_clock(shift.get(name, "")) for name in ("free", "due"))
            if vehicle.get(period) is not False and free is not None and due is not None and due < free:
                place = row[period] if vehicle.get(period) else row
                place["due"].refuse(
                    f"is {spoken_clock(due)}, before the vehicle is free at {spoken_clock(free)}"
                )
        vehicles.append(cast(VehicleDoc, vehicle))
    return vehicles


def check_sites(rows: Field, sites: Mapping[str, int]) -> None:
    for row in rows.otherwise([]).items():
        for shift in row, *(row[period] for period in PERIODS if row[period].value):
            for end in shift["from"], shift["to"]:
                if end.given and end.value not in sites:
                    end.refuse(f"no school or place has the id {shown(end.value)}")
