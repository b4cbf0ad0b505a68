"""Importing travel. Trips that the sheet leaves out stay as they are, with their source."""

from collections.abc import Sequence
from typing import Any

from solver.inner import DEFAULT_CIRCUITY, DEFAULT_MPH, ScenarioDoc, counted, estimate_leg
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.models import Scenario, TravelRow, TravelSource
from transfer_planner.scenarios.imports.kinds import Change, Kind, Proposal, Source
from transfer_planner.sheets.names import site_names
from transfer_planner.sheets.travel import TRAVEL, completed, read_trips


def propose(source: Source) -> Proposal:
    scenario, trips = source.scenario, read_trips(source.reading)
    assert scenario is not None
    schools = {school.school.key: school for school in scenario.sites.select_related("school")}
    labels = {key: source.reading.names.label(key) for key in schools}
    legs = dict(travel.rows_of(scenario).values_list("origin_id", "legs"))
    changes = []
    for (origin, destination), trip in trips.items():
        a, b = schools[origin], schools[destination]
        miles, _ = estimate_leg(
            a.latitude, a.longitude, b.latitude, b.longitude, scenario.circuity or DEFAULT_CIRCUITY
        )
        known = legs.get(a.pk, {}).get(str(b.school_id))
        leg = completed(trip, known, miles, scenario.mph or DEFAULT_MPH)
        if not known or tuple(known[:2]) != leg:
            legs.setdefault(a.pk, {})[str(b.school_id)] = [*leg, TravelSource.FILE.value]
            changes.append(Change(f"{labels[origin]} to {labels[destination]}", _worded(known), _worded(leg)))

    def save(scenario: Scenario) -> None:
        travel.rows_of(scenario).delete()
        TravelRow.objects.bulk_create(
            (TravelRow(origin_id=pk, legs=row) for pk, row in legs.items()), batch_size=50
        )

    return Proposal(counted(len(trips), "trip"), changes, save)


def _worded(leg: Sequence[Any] | None) -> str:
    if not leg:
        return "Estimated"
    return "No road" if None in leg[:2] else f"{counted(leg[0], 'mile')}, {counted(leg[1], 'minute')}"


def template(document: ScenarioDoc) -> Sequence[Sequence[object]]:
    names = list(site_names(document).values())
    return [["Minutes", *names], *([name] for name in names)]


KIND = Kind(
    "travel",
    "Travel times",
    "One row for each trip with its miles and minutes, or a table with Miles or Minutes in its corner."
    " An x means no road. Trips that you leave out stay as they are.",
    TRAVEL,
    propose,
    template,
    then="planning:overview",
    order=4,
)
