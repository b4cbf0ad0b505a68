"""The document's `costs`, which a Scenario keeps in columns."""

from solver import InputError
from solver.inner import MAX_MILES, Document, Unchecked, estimate_leg
from transfer_planner.scenarios.district.models import Scenario

AMOUNTS = ("school_days", "driver_hourly_pay", "paid_minimum_minutes")


def set_costs(scenario: Scenario, costs: Document) -> None:
    """Takes a section that the solver has read. What it leaves out is cleared."""
    for name in AMOUNTS:
        setattr(scenario, name, costs.get(name))
    depot = costs.get("depot") or {}
    scenario.depot_latitude, scenario.depot_longitude = depot.get("latitude"), depot.get("longitude")


def check_depot(document: Unchecked) -> None:
    """A lost minus sign would add thousands of empty miles to every bus."""
    depot = (document.get("costs") or {}).get("depot")
    if not depot or not document["schools"]:
        return
    miles = min(
        estimate_leg(depot["latitude"], depot["longitude"], school["latitude"], school["longitude"])[0]
        for school in document["schools"]
    )
    if miles > MAX_MILES:
        cause = f"is about {miles:,.0f} miles from the nearest school; check its latitude and longitude"
        raise InputError("costs.depot", cause)
