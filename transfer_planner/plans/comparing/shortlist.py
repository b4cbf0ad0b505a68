"""The three plans that a search offers for a period: today's, the cheapest, and one with no change of bus."""

from collections.abc import Iterable
from dataclasses import dataclass

from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.comparing.recommending import Recommendation, expense, recommend
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.workbench.baseline import todays_plan

TITLES = {"today": "Today's routes", "cheapest": "Cheapest", "no_change": "No change of bus"}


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
        return self.plans[self.recommendation.choice] if self.recommendation else None


def shortlist(period: str, analysis: Analysis) -> Shortlist:
    points: list[Point] = list(analysis.points.select_related("plan").defer("plan__document"))
    valid = [point.plan for point in points if point.plan.keeps_rules]
    plans = {
        "today": _today(analysis, period),
        "cheapest": _cheapest(valid),
        "no_change": _cheapest(plan for plan in valid if not plan.figures.changing_students),
    }
    finished = analysis.complete or analysis.job.state == "done"
    verdict = points[-1].plan if points and not valid and finished else None
    return Shortlist(period, analysis, plans, recommend(**plans), verdict)


def _cheapest(plans: Iterable[Plan]) -> Plan | None:
    def standing(plan: Plan) -> tuple[float, ...]:
        figures = plan.figures
        return *expense(figures), figures.late_students, figures.changing_students, figures.max_ride_minutes

    return min(plans, key=standing, default=None)


def _today(analysis: Analysis, period: str) -> Plan | None:
    """Only for the revision that was searched: a saving against other children or prices would be false."""
    snapshot = analysis.snapshot
    if snapshot.revision == snapshot.scenario.revision:
        return todays_plan(snapshot.scenario, period)
    return snapshot.plans.filter(baseline__routes__period=period).order_by("pk").last()
