"""The district's own vehicles, which a Fleet keeps as the document lists them."""

from solver.inner import PERIODS, Document
from transfer_planner.scenarios.district.models import Fleet, Scenario, ScenarioSchool

NAMED_AT_MOST = 8


def listed(scenario: Scenario) -> list[Document]:
    """As stored now, and the caller's to change."""
    return Fleet.objects.get(scenario=scenario).vehicles or []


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
