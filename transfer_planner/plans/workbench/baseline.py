"""Today's routes, which savings are measured against."""

from collections.abc import Container
from itertools import groupby
from typing import cast

from solver import InputError
from solver.inner import PERIODS, Document, plan_from_routes, vehicle_choices
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked, writes
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.plans.planning.streets import streets_of
from transfer_planner.plans.workbench.models import Baseline, TodaysRoutes
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario


def saved_routes(scenario: Scenario, period: str) -> TodaysRoutes | None:
    return scenario.todays_routes.filter(period=period).order_by("pk").last()


def todays_plan(scenario: Scenario, period: str = "morning") -> Plan | None:
    """Today's routes, worked out for the scenario as it is now. The plan may break rules.

    None if there are no routes, or if the scenario no longer has their schools or that period's times.
    """
    saved = saved_routes(scenario, period)
    if saved is None or not saved.routes:
        return None
    snapshot = current_snapshot(scenario)
    if known := snapshot.plans.filter(baseline__routes=saved).order_by("pk").first():
        return known
    routes = still_drivable(saved.routes, site_names(snapshot.document), vehicles_of(snapshot, period))
    try:
        return _keep(_work_out(snapshot, routes, period), saved) if routes else None
    except InputError:
        return None


def vehicles_of(snapshot: Snapshot, period: str) -> dict[str, str]:
    try:
        return vehicle_choices(snapshot.document, {"period": period})
    except InputError:  # The scenario lacks that period's times.
        return {}


def still_drivable(
    routes: list[Document], schools: Container[str], vehicles: Container[str] = ()
) -> list[Document]:
    """The routes without the schools and vehicles that have left the scenario."""
    kept = []
    for route in routes:
        calls = [school for school, _ in groupby(filter(schools.__contains__, route["schools"]))]
        if len(calls) > 1:
            depart = route.get("depart") if calls[0] == route["schools"][0] else None
            vehicle = route["vehicle"] if route.get("vehicle", "") in vehicles else None
            kept.append({"id": route["id"], "schools": calls, "depart": depart, "vehicle": vehicle})
    return kept


def save_routes(
    user: User, scenario: Scenario, period: str, routes: object, *, seen: int | None = None
) -> Plan | None:
    """Replaces a period's routes; an empty list clears them. Raises InputError for bad ones.

    `seen` is the id of the row that the user began from, or 0 for none. A newer row is an EditConflict.
    """
    plan = None if routes == [] else _work_out(current_snapshot(scenario), routes, period)
    with locked(user):
        before = saved_routes(scenario, period)
        if seen not in (None, before.pk if before else 0):
            raise EditConflict
        saved = scenario.todays_routes.create(
            period=period, routes=_routes_of(plan, cast(list[Document], routes)) if plan else []
        )
        audit.record(user, "scenario.todays_routes", scenario, period.capitalize())
        if plan:
            streets_of(_keep(plan, saved), user)
    return plan


def reversed_routes(morning: list[Document]) -> list[Document]:
    """Each bus takes its children back by the way that they came, and leaves when they are ready."""
    return [
        {
            "id": route["id"],
            "schools": route["schools"][::-1],
            "depart": None,
            "vehicle": route.get("vehicle"),
        }
        for route in morning
    ]


@writes
def reverse_the_morning(user: User, scenario: Scenario) -> None:
    """Raises EditConflict if the afternoon has routes already, and InputError if it cannot have these."""
    morning, afternoon = (saved_routes(scenario, period) for period in PERIODS)
    if afternoon and afternoon.routes:
        raise EditConflict
    snapshot = current_snapshot(scenario)
    routes = reversed_routes(morning.routes if morning else [])
    if not (
        routes := still_drivable(routes, site_names(snapshot.document), vehicles_of(snapshot, "afternoon"))
    ):
        raise InputError("the morning", "has no routes to reverse")
    save_routes(user, scenario, "afternoon", routes)


def copy_routes(original: Scenario, copy: Scenario, **_: object) -> None:
    for period in PERIODS:
        if saved := saved_routes(original, period):
            copy.todays_routes.create(period=period, routes=saved.routes)


def _work_out(snapshot: Snapshot, routes: object, period: str) -> Plan:
    document = plan_from_routes(snapshot.document, routes, {"period": period})
    return new_plan(snapshot, document, label="Existing routes", allow_faults=True)


def _routes_of(plan: Plan, given: list[Document]) -> list[Document]:
    """A vehicle that we chose, and its name, are chosen afresh when the scenario changes."""
    return [
        {
            "id": (route.get("id") or None) if "vehicle" in bus else bus["id"],
            "schools": [stop["school"] for stop in bus["stops"]],
            "depart": bus["stops"][0]["depart"] if bus["stops"][0].get("fixed") else None,
        }
        | ({"vehicle": route["vehicle"]} if route.get("vehicle") else {})
        for bus, route in zip(plan.document["buses"], given, strict=True)
    ]


@writes
def _keep(plan: Plan, routes: TodaysRoutes) -> Plan:
    plan.save()
    Baseline.objects.create(routes=routes, plan=plan)
    return plan
