"""Reads the fleet, the rules and a run's options. Null lifts a limit."""

from dataclasses import asdict

from solver.formats.fields import Field
from solver.formats.vehicles import PRICE_FIELDS, Readers, read_vehicles
from solver.model.document import Document
from solver.model.limits import MAX_COST_PER_HOUR, MAX_MINUTES, MAX_SECONDS_PER_CHILD
from solver.model.options import HUB_DEPARTURES, OBJECTIVES, PERIODS, STRATEGIES, Options
from solver.model.settings import Costs


def _minutes(field: Field) -> float:
    return field.number(0, MAX_MINUTES)


def _texts(field: Field) -> list[str]:
    return [item.text() or item.refuse("must not be empty") for item in field.items()]


FLEET_FIELDS: Readers = {
    "buses": Field.whole,
    **PRICE_FIELDS,
    "cost_per_hub": PRICE_FIELDS["cost_per_bus"],
    "vehicles": read_vehicles,
}


RULE_FIELDS: Readers = {
    "stop_minutes": _minutes,
    "transfer_minutes": _minutes,
    "loading_minutes": _minutes,
    "margin_minutes": _minutes,
    "max_ride_minutes": _minutes,
    "max_late_minutes": _minutes,
    "max_hubs": Field.whole,
    "separate_zones": Field.flag,
    "no_change_grades": _texts,
    "keep_parking": Field.flag,
    "max_wait_minutes": _minutes,
    "max_early_minutes": _minutes,
    "seconds_per_child": lambda field: field.number(0, MAX_SECONDS_PER_CHILD),
}


_LIFTED_BY_NULL = {
    "buses",
    "seats",
    "vehicles",
    *(name for name in RULE_FIELDS if name.startswith("max_") and name != "max_hubs"),
}


def read_settings(section: Field, readers: Readers) -> Document:
    """The values that a `fleet` or `rules` object sets."""
    section = section.otherwise({})
    section.allow_only(readers)
    return {
        name: None if value is None else readers[name](section[name])
        for name, value in section.mapping().items()
        if value is not None or name in _LIFTED_BY_NULL
    }


AFTERNOON_LIMITS = {"fleet": ("buses",), "rules": ("max_late_minutes", "max_ride_minutes")}


def read_afternoon(section: Field) -> dict[str, Document]:
    section = section.otherwise({})
    section.allow_only(AFTERNOON_LIMITS)
    readers = FLEET_FIELDS | RULE_FIELDS
    return {
        part: read_settings(section[part], {name: readers[name] for name in names})
        for part, names in AFTERNOON_LIMITS.items()
    }


def read_location(field: Field) -> tuple[float, float]:
    return field["latitude"].number(-90, 90), field["longitude"].number(-180, 180)


def read_costs(section: Field) -> Costs:
    readers: Readers = {
        "school_days": lambda field: field.whole(1, 366),
        "depot": read_location,
        "driver_hourly_pay": lambda field: field.number(0, MAX_COST_PER_HOUR),
        "paid_minimum_minutes": _minutes,
    }
    return Costs(**read_settings(section, readers))


def read_options(document: object) -> Options:
    options, usual = Field(document, "options").otherwise({}), Options()
    options.allow_only(asdict(usual))
    return Options(
        strategy=options["strategy"].otherwise(usual.strategy).choice(STRATEGIES),
        objective=options["objective"].otherwise(usual.objective).choice(OBJECTIVES),
        hub_departure=options["hub_departure"].otherwise(usual.hub_departure).choice(HUB_DEPARTURES),
        period=options["period"].otherwise(usual.period).choice(PERIODS),
        rules=read_settings(options["rules"], RULE_FIELDS),
        fleet=read_settings(options["fleet"], FLEET_FIELDS),
        split_pairs=options["split_pairs"].otherwise(False).flag(),
        full_costs=options["full_costs"].otherwise(False).flag(),
        without_vehicles=_texts(options["without_vehicles"].otherwise([])),
        prefer_vehicles=_texts(options["prefer_vehicles"].otherwise([])),
    )
