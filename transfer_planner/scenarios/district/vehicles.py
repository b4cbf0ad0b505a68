"""The district's own vehicles, which a Fleet keeps as the document lists them."""

from solver.inner import PERIODS, Document, Field, check_sites, read_vehicles
from transfer_planner.scenarios.district.models import Fleet, Scenario, ScenarioSchool
from transfer_planner.scenarios.district.storing import refuse_unstorable

NAMED_AT_MOST = 8


def listed(scenario: Scenario) -> list[Document]:
    """As stored now, and the caller's to change."""
    return Fleet.objects.get(scenario=scenario).vehicles or []


def store(scenario: Scenario, rows: list[Document]) -> None:
    """With no rows, plans go back to like buses. Call it inside `revising`."""
    refuse_unstorable(rows, "vehicles")
    read_vehicles(Field(rows, "vehicles"))
    given = [{name: value for name, value in row.items() if value is not None} for row in rows]
    scenario.fleet.vehicles = given or None
    scenario.fleet.save(update_fields=["vehicles"])


def sync(scenario: Scenario, rows: Field, *, replace: bool) -> bool:
    """Sets the fields that `rows` give, and with `replace` drops all else. True if anything changed."""
    read_vehicles(rows)
    check_sites(rows, dict(scenario.sites.values_list("school__key", "pk")))
    before = listed(scenario)
    after = {} if replace else {vehicle["id"]: vehicle for vehicle in before}
    for row in rows.value:
        after[row["id"]] = after.get(row["id"], {}) | row
    store(scenario, list(after.values()))
    return read_vehicles(Field(listed(scenario))) != read_vehicles(Field(before))


def sites_of(vehicle: Document) -> set[str]:
    """The ids of the schools and places at which it starts or ends."""
    shifts = [vehicle, *(vehicle.get(period) or {} for period in PERIODS)]
    return {shift[end] for shift in shifts for end in ("from", "to") if shift.get(end)}


def why_needed(site: ScenarioSchool) -> str:
    """Why a school or place cannot be removed. Empty if it can."""
    ids = [vehicle["id"] for vehicle in listed(site.scenario) if site.school.key in sites_of(vehicle)]
    if not ids:
        return ""
    more = f" and {len(ids) - NAMED_AT_MOST} more" if len(ids) > NAMED_AT_MOST else ""
    named = ", ".join(ids[:NAMED_AT_MOST]) + more
    return f"{site} cannot be removed while vehicles start or end there: {named}. Change those first."
