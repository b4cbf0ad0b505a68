"""The three plans that a search offers for a period: the existing, the cheapest, and no change of bus."""

from collections.abc import Iterable
from dataclasses import dataclass

from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.comparing.recommending import Recommendation, expense, recommend
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.titles import EXISTING_ROUTES
from transfer_planner.plans.workbench.baseline import todays_plan

TITLES = {"today": EXISTING_ROUTES, "cheapest": "Cheapest", "no_change": "No change of bus"}


@dataclass(frozen=True)
class Shortlist:
    """`plans` has the keys of TITLES. With no cheapest plan, `verdict` is the plan that gives the reasons."""

    period: str
    analysis: Analysis
    plans: dict[str, Plan | None]
    recommendation: Recommendation | None
    verdict: Plan | None

    @property
    def recommended(self) -> Plan | None:
        return (
            self.plans[self.recommendation.choice]
            if self.recommendation and self.recommendation.choice
            else None
        )

    @property
    def best(self) -> Plan | None:
        """The recommended plan, or else the one that comes nearest."""
        return self.recommended or self.plans["cheapest"]


def shortlist(period: str, analysis: Analysis) -> Shortlist:
    points: list[Point] = list(analysis.points.select_related("plan").defer("plan__document"))
    valid = [point.plan for point in points if point.plan.keeps_rules]
    valid = valid or list(analysis.early_plans.defer("document").order_by("pk"))
    on_time = analysis.options.get("objective") == "on_time"
    plans = {
        "today": _today(analysis, period),
        "cheapest": _cheapest(valid, on_time),
        "no_change": _cheapest((plan for plan in valid if not plan.figures.changing_students), on_time),
    }
    # What is left when no search had time is a bus for each pair, and a saving against that would be false.
    untried = any(
        point.value == "no_change" and point.facts.get("settled") is False and not point.plan.has_routes
        for point in points
    )
    if untried and plans["no_change"] != plans["cheapest"]:
        plans["no_change"] = None
    finished = analysis.complete or analysis.job.state == "done"
    verdict = points[-1].plan if points and not valid and finished else None
    return Shortlist(period, analysis, plans, recommend(**plans), verdict)


def _cheapest(plans: Iterable[Plan], on_time: bool) -> Plan | None:
    """Of those that get the most children home, and with `on_time` make the fewest late."""

    def standing(plan: Plan) -> tuple[float, ...]:
        figures = plan.figures
        harm = figures.stranded, figures.late_students if on_time else 0
        comfort = figures.late_students, figures.changing_students, figures.max_ride_minutes
        return *harm, *expense(figures), *comfort

    return min(plans, key=standing, default=None)


def _today(analysis: Analysis, period: str) -> Plan | None:
    """Only for the data that was searched: a saving against other children or prices would be false."""
    snapshot = analysis.snapshot
    if not snapshot.is_out_of_date:
        return todays_plan(snapshot.scenario, period)
    return snapshot.plans.filter(baseline__routes__period=period).order_by("pk").last()
