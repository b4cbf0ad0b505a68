"""Travel tables, between their rows in the database and their square form in a document."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import QuerySet

from solver.inner import DEFAULT_CIRCUITY, DEFAULT_MPH, estimate_leg
from transfer_planner.scenarios.district import models

Tables = dict[str, list[list[float | None]]]
LETTERS = {"road": "r", "estimated": "e", "typed": "t", "file": "t", "forbidden": "x"}


class Leg(NamedTuple):
    """A trip as a plan would take it. With no miles or no minutes, no bus can make it."""

    miles: float | None
    minutes: float | None
    source: str

    @property
    def is_closed(self) -> bool:
        return self.miles is None or self.minutes is None

    @property
    def letter(self) -> str:
        return LETTERS["forbidden" if self.is_closed else self.source]


class Trips:
    """A scenario's trips, in three layers: the cell or an estimate, the rush-hour factor, what was typed."""

    def __init__(self, scenario: models.Scenario) -> None:
        self._scenario = scenario
        self._cells = dict(rows_of(scenario).values_list("origin_id", "legs"))
        self.basis = basis_of(scenario)
        self.typed = {(trip.origin_id, trip.destination_id): trip for trip in typed_of(scenario)}

    @property
    def are_plain_estimates(self) -> bool:
        return not self._cells and not self.typed and self.basis.rush_factor == 1

    def free_flowing(self, a: models.ScenarioSchool, b: models.ScenarioSchool) -> Leg:
        if cell := self._cells.get(a.pk, {}).get(str(b.school_id)):
            return Leg(*cell)
        return Leg(*_estimate(self._scenario, a, b), "estimated")

    def untyped(self, a: models.ScenarioSchool, b: models.ScenarioSchool) -> Leg:
        leg, factor = self.free_flowing(a, b), self.basis.rush_factor
        # Times from a file are somebody's own, and have their traffic in them already.
        if factor == 1 or leg.minutes is None or leg.source not in ("road", "estimated"):
            return leg
        return Leg(leg.miles, leg.minutes * factor, leg.source)

    def leg(self, a: models.ScenarioSchool, b: models.ScenarioSchool) -> Leg:
        leg, typed = self.untyped(a, b), self.typed.get((a.pk, b.pk))
        if typed is None:
            return leg
        if typed.forbidden:
            return Leg(None, None, "forbidden")
        return Leg(
            leg.miles if typed.miles is None else typed.miles,
            leg.minutes if typed.minutes is None else typed.minutes,
            "typed",
        )


def basis_of(scenario: models.Scenario) -> models.TravelBasis:
    """Unsaved, if the scenario has never needed one."""
    return models.TravelBasis.objects.filter(scenario=scenario).first() or models.TravelBasis(
        scenario=scenario
    )


def typed_of(scenario: models.Scenario) -> QuerySet[models.TypedTrip]:
    return models.TypedTrip.objects.filter(origin__scenario=scenario)


def rows_of(scenario: models.Scenario) -> QuerySet[models.TravelRow]:
    return models.TravelRow.objects.filter(origin__scenario=scenario)


def estimated_schools(scenario: models.Scenario) -> int:
    """How many schools have no known trips."""
    return scenario.schools.filter(travel_row=None).count()


def is_complete(scenario: models.Scenario) -> bool:
    """Whether every school and place has known trips."""
    return not scenario.sites.filter(travel_row=None).exists()


def store(schools: Sequence[models.ScenarioSchool], given: Tables, source: models.TravelSource) -> None:
    keys = [str(school.school_id) for school in schools]
    rows = (
        models.TravelRow(
            origin=origin,
            legs={key: [*leg, source.value] for key, *leg in zip(keys, miles, minutes, strict=True)},
        )
        for origin, miles, minutes in zip(schools, given["miles"], given["minutes"], strict=True)
    )
    models.TravelRow.objects.bulk_create(rows, batch_size=50)


def copy(original: models.Scenario, duplicate: models.Scenario) -> None:
    twins = {school.school_id: school for school in duplicate.sites}
    known = rows_of(original).values_list("origin__school_id", "legs")
    rows = (models.TravelRow(origin=twins[school_id], legs=legs) for school_id, legs in known)
    models.TravelRow.objects.bulk_create(rows, batch_size=50)
    typed = typed_of(original).values(
        "origin__school_id", "destination__school_id", "miles", "minutes", "forbidden"
    )
    models.TypedTrip.objects.bulk_create(
        models.TypedTrip(
            origin=twins[trip["origin__school_id"]],
            destination=twins[trip["destination__school_id"]],
            miles=trip["miles"],
            minutes=trip["minutes"],
            forbidden=trip["forbidden"],
        )
        for trip in typed
    )
    if (basis := basis_of(original)).pk:
        basis.pk, basis.scenario = None, duplicate
        basis.save()


def tables(scenario: models.Scenario, schools: Sequence[models.ScenarioSchool]) -> Tables | None:
    """None when every trip is a plain estimate, which a document says by having no tables."""
    trips = Trips(scenario)
    if trips.are_plain_estimates:
        return None
    result: Tables = {"miles": [], "minutes": []}
    for origin in schools:
        legs = [trips.leg(origin, to) for to in schools]
        result["miles"].append([leg.miles for leg in legs])
        result["minutes"].append([leg.minutes for leg in legs])
    return result


def sources(scenario: models.Scenario) -> list[str]:
    """A string for each school and place, in the document's order, with one of LETTERS for each trip from it.

    The letter for a school to itself means nothing.
    """
    schools, trips = list(scenario.sites), Trips(scenario)
    if trips.are_plain_estimates:
        return [LETTERS["estimated"] * len(schools)] * len(schools)
    return ["".join(trips.leg(origin, to).letter for to in schools) for origin in schools]


def forget(*schools: models.ScenarioSchool) -> None:
    """Drops the known trips to and from some schools of one scenario, so that they are estimated again."""
    models.TravelRow.objects.filter(origin__in=schools).delete()
    rows = list(rows_of(schools[0].scenario))
    for row in rows:
        for school in schools:
            row.legs.pop(str(school.school_id), None)
    models.TravelRow.objects.bulk_update(rows, ["legs"], batch_size=50)
    basis = basis_of(schools[0].scenario)
    if basis.road_places is not None:
        for school in schools:
            basis.road_places.pop(str(school.school_id), None)
            basis.road_problems.pop(str(school.school_id), None)
        basis.save()


def _estimate(
    scenario: models.Scenario, a: models.ScenarioSchool, b: models.ScenarioSchool
) -> tuple[float, float]:
    circuity, mph = scenario.circuity or DEFAULT_CIRCUITY, scenario.mph or DEFAULT_MPH
    return estimate_leg(a.latitude, a.longitude, b.latitude, b.longitude, circuity, mph)
