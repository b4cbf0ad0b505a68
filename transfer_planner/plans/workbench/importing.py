"""Importing today's routes. A period that the sheets have routes for is replaced whole; the other stays."""

from collections.abc import Sequence

from solver import InputError
from solver.inner import PERIODS, Document, ScenarioDoc, counted, plan_from_routes, shown, vehicle_choices
from transfer_planner.plans.workbench import baseline
from transfer_planner.plans.workbench.models import TodaysRoutes
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.imports.kinds import Change, Kind, Option, Proposal, Source, differences
from transfer_planner.sheets import clocks
from transfer_planner.sheets.names import SchoolNames
from transfer_planner.sheets.routes import ROUTES, read_routes


def propose(source: Source) -> Proposal:
    stored: dict[str, TodaysRoutes | None] = {
        period: baseline.saved_routes(source.scenario, period) if source.scenario else None
        for period in PERIODS
    }
    before: dict[str, list[Document]] = {
        period: saved.routes if saved else [] for period, saved in stored.items()
    }
    after = _read(source)
    summary = counted(sum(map(len, after.values())), "existing route")
    can_reverse = after.keys() == {"morning"} and _has_afternoon(source.document)
    if source.options.get("reverse") and "afternoon" not in after:
        after["afternoon"] = baseline.reversed_routes(after.get("morning", []))
    changes: dict[str, list[Change]] = {}
    for period, routes in after.items():
        _settle(source, period, routes, before[period])
        old, new = (_worded(side, source.reading.names) for side in (before[period], routes))
        changes[period] = differences(old, new, f"{period.capitalize()} bus {{}}".format)

    def save(scenario: Scenario) -> None:
        for period, routes in after.items():
            if changes[period]:
                seen = saved.pk if (saved := stored[period]) else 0
                baseline.save_routes(source.user, scenario, period, routes, seen=seen)

    listed = [change for some in changes.values() for change in some]
    return Proposal(summary, listed, None, save_rest=save, needless=() if can_reverse else ["reverse"])


def _read(source: Source) -> dict[str, list[Document]]:
    found: dict[str, dict[str, Document]] = {}
    for reading in source.readings:
        for route in read_routes(reading):
            routes = found.setdefault(period := route.pop("period"), {})
            if routes.setdefault(route["id"], route) is not route:
                cause = f"has {period} routes in two sheets; leave one out, or put AM or PM in their names"
                reading.report.refuse(f"bus {shown(route['id'])}", cause)
    return {period: list(routes.values()) for period, routes in found.items()}


def _has_afternoon(document: ScenarioDoc) -> bool:
    return all(school.get(key) for school in document["schools"] for key in clocks.AFTERNOON)


def _settle(source: Source, period: str, routes: list[Document], before: Sequence[Document]) -> None:
    """Keeps the stored times and vehicles that the sheet leaves blank, and tries the routes out."""
    report, known = source.reading.report, {route["id"]: route for route in before}
    if period == "afternoon" and not _has_afternoon(source.document):
        report.refuse("the afternoon routes", "need every school's dismissal, and when its home buses leave")
    if any(reading.report.problems for reading in source.readings):
        return
    try:
        vehicles = vehicle_choices(source.document, {"period": period})
        for route in routes:
            old = known.get(route["id"], {})
            if route["vehicle"] and route["vehicle"] not in vehicles:
                cause = f"is no vehicle that runs in the {period}, so route {route['id']} takes any"
                report.warn(f"bus {shown(route['vehicle'])}", cause)
            route["vehicle"] = next(
                (one for one in (route["vehicle"], old.get("vehicle")) if one in vehicles), None
            )
            if not route["depart"] and old.get("schools", [])[:1] == route["schools"][:1]:
                route["depart"] = old["depart"]
        plan_from_routes(source.document, routes, {"period": period})
    except InputError as error:
        report.refuse(f"the {period} routes", f"cannot be worked out: {error.cause}")


def _worded(routes: Sequence[Document], names: SchoolNames) -> dict[str, str]:
    return {
        route["id"] or f"with no number ({at})": " → ".join(
            names.label(key) if key in names.schools else key for key in route["schools"]
        )
        + (f", leaving at {clocks.spoken(route['depart'])}" if route["depart"] else "")
        + (f", with vehicle {route['vehicle']}" if route.get("vehicle") else "")
        for at, route in enumerate(routes, 1)
    }


KIND = Kind(
    "routes",
    "Existing routes",
    "What you ran before planning, to measure savings against: one row for each stop, or one for each bus"
    " with its schools in order. They replace that morning's, or that afternoon's, routes.",
    ROUTES,
    propose,
    lambda document: [[column.label for column in ROUTES.columns]],
    then="workbench:todays_routes",
    options=(Option("reverse", "In the afternoon they run in reverse", "flag"),),
    order=7,
    fits_new_scenario=True,
    several="yes",
)
