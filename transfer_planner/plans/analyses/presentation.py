"""An analysis's points, arranged for the charts."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils.text import capfirst

from solver.inner import Unchecked
from transfer_planner.base.core.charts import Chart, Datum, bar_chart, line_chart
from transfer_planner.base.core.templatetags.wording import dollars, minutes
from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.planning.wording import OBJECTIVES

NO_PLAN, NO_ANSWER = "No plan", "No answer"
AXES = {"buses": "Buses available", "ready": "Minutes sooner (-) or later (+)"}


class Measure(NamedTuple):
    title: str
    total: str
    read: Callable[[float], str]


MEASURES = {
    "cost": Measure("Cost in dollars", "cost", dollars),
    "buses": Measure("Buses used", "buses", "{:g}".format),
    "miles": Measure("Miles driven", "miles", "{:,.1f} mi".format),
    "lateness": Measure("Largest lateness in minutes", "max_late_minutes", minutes),
}


class Row(NamedTuple):
    """`difference` is in dollars from the point that the others are measured against, where there is one."""

    point: Point
    difference: str


def rows(points: Sequence[Point]) -> list[Row]:
    costs = {point: _amount(point, MEASURES["cost"]) for point in points if point.is_settled}
    usual = next((cost for point, cost in costs.items() if point.value == ""), None)

    def difference(point: Point) -> str:
        if usual is None or point.value == "" or (cost := costs.get(point)) is None:
            return ""
        change = round(cost - usual, 2)
        return f"{dollars(abs(change))} {'more' if change > 0 else 'less'}" if change else "The same"

    return [Row(point, difference(point)) for point in points]


def aim(points: Sequence[Point]) -> str:
    """What the plans aimed for, which an analysis may have changed from what was asked."""
    return OBJECTIVES[points[0].plan.document["options"]["objective"]] if points else ""


def charts(analysis: Analysis, points: Sequence[Point]) -> list[Chart]:
    if not any(point.plan.has_routes for point in points):
        return []
    measures = MEASURES | {"miles": MEASURES["miles"]._replace(title=miles_title(points))}
    return [_chart(analysis.kind, measures[name], points) for name in _measures(analysis, points)]


def miles_title(points: Sequence[Point]) -> str:
    """The miles that a search counts leave out the yard, unless the vehicles are listed."""
    plans = [point.plan for point in points if point.plan.has_routes]
    is_whole = all(plan.totals["miles"] == plan.figures.miles for plan in plans)
    return MEASURES["miles"].title if is_whole else "Miles on route"


def _measures(analysis: Analysis, points: Sequence[Point]) -> list[str]:
    if analysis.kind == "buses":
        return ["miles", "lateness"]
    aim = analysis.options.get("objective", "cost").replace("on_time", "cost")
    names = dict.fromkeys(["lateness", aim, "miles"] if analysis.kind == "ready" else [aim, "miles"])
    # A chart of zeros, such as cost with no prices, says nothing.
    return [name for name in names if any(_amount(p, MEASURES[name]) for p in points)][:2]


def _amount(point: Point, measure: Measure) -> float | None:
    """Cost is in full, with empty miles and pay, as on the plan's own page."""
    if not point.plan.has_routes:
        return None
    totals: Unchecked = point.plan.totals
    return point.plan.figures.dollars if measure.total == "cost" else totals[measure.total]


def _caveat(point: Point) -> str:
    if not point.is_settled:
        return "Too little time to tell"
    return "" if point.facts.get("eligible", True) else "Not allowed as a hub now"


def _chart(kind: str, measure: Measure, points: Sequence[Point]) -> Chart:
    data = [
        Datum(
            label=point.label if kind == "hubs" else capfirst(point.label),
            amount=_amount(point, measure),
            url=point.plan.get_absolute_url(),
            short_label=f"{point.value:+}" if kind == "ready" and point.value else str(point.value),
            caveat=_caveat(point),
        )
        for point in points
    ]
    missing = NO_PLAN if all(point.is_settled for point in points) else NO_ANSWER
    if kind in AXES:
        return line_chart(measure.title, data, measure.read, axis_title=AXES[kind], missing=missing)
    return bar_chart(measure.title, data, measure.read, missing=missing)
