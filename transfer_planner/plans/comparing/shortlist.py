"""The three plans that a search offers for a period: the existing, the cheapest, and no change of bus."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import F, Max

from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.comparing.recommending import Recommendation, expense, recommend
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.titles import EXISTING_ROUTES
from transfer_planner.plans.workbench.baseline import todays_plan
from transfer_planner.plans.workbench.models import TodaysRoutes
from transfer_planner.scenarios.calendar.days import days_a_year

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
    return shortlists([(period, analysis)])[0]


def shortlists(searched: Sequence[tuple[str, Analysis]]) -> list[Shortlist]:
    """For periods and analyses of one district. Many take no more queries than one."""
    if not searched:
        return []
    analyses = [analysis for _, analysis in searched]
    points = Point.objects.filter(analysis__in=analyses).select_related("plan").defer("plan__document")
    early = Plan.objects.filter(found_early_by__in=analyses).annotate(by=F("found_early_by"))
    early, existing = early.defer("document").order_by("pk"), _existing(searched)
    year = days_a_year(analyses[0].district_id)
    for plan in (*(point.plan for point in points), *early, *filter(None, existing)):
        plan.calendar_year = year
    return [
        _shortlist(
            period,
            analysis,
            [point for point in points if point.analysis_id == analysis.pk],
            [plan for plan in early if plan.by == analysis.pk],
            today,
        )
        for (period, analysis), today in zip(searched, existing, strict=True)
    ]


def _shortlist(
    period: str, analysis: Analysis, points: list[Point], early: list[Plan], today: Plan | None
) -> Shortlist:
    valid = [point.plan for point in points if point.plan.keeps_rules] or early
    on_time = analysis.options.get("objective") == "on_time"
    plans = {
        "today": today,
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


def _existing(searched: Sequence[tuple[str, Analysis]]) -> list[Plan | None]:
    """Only for the data that was searched: a saving against other children or prices would be false."""
    saved = TodaysRoutes.objects.filter(scenario__in={each.snapshot.scenario_id for _, each in searched})
    rows = saved.values_list("scenario", "period").annotate(last=Max("pk"))
    latest = {(scenario, period): last for scenario, period, last in rows}
    stored = Plan.objects.filter(baseline__routes__in=saved).defer("document").order_by("pk")
    plans = stored.annotate(
        routes=F("baseline__routes"), period=F("baseline__routes__period"), revision=F("snapshot__revision")
    )

    def find(period: str, snapshot: Snapshot) -> Plan | None:
        if snapshot.is_out_of_date:
            own = [plan for plan in plans if (plan.snapshot_id, plan.period) == (snapshot.pk, period)]
            return own[-1] if own else None
        if (routes := latest.get((snapshot.scenario_id, period))) is None:
            return None
        known = (
            plan for plan in plans if (plan.routes, plan.revision) == (routes, snapshot.scenario.revision)
        )
        return next(known, None) or todays_plan(snapshot.scenario, period)

    return [find(period, analysis.snapshot) for period, analysis in searched]
