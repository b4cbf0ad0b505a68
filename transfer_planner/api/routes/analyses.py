from django.db.models import Prefetch
from django.urls import path
from django_filters import ChoiceFilter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import KINDS, OptionsDoc
from transfer_planner.api import shapes, work
from transfer_planner.api.base import Route, list_all, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.plans.analyses.models import Analysis, Point
from transfer_planner.plans.analyses.services import DEFAULT_TIME_LIMIT, go_on, longer_limit, start_analysis
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.options import asked_for
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.models import Scenario

START = shapes.named(
    "StartAnalysis",
    shapes.record({"kind": shapes.one_of(KINDS)}, work.REQUEST | work.FRESH, closed=True),
    {"kind": "buses", "time_limit": 30},
)
GO_ON = shapes.named(
    "GoOn", shapes.record({}, {"time_limit": work.REQUEST["time_limit"]}, closed=True), {"time_limit": 120}
)


class PointSerializer(serializers.ModelSerializer[Point]):
    status = serializers.ChoiceField(Plan.Status.values, source="plan.status")
    totals = work.TotalsField(source="plan.totals")

    class Meta:
        model = Point
        fields = ["value", "label", "facts", "plan", "status", "totals"]


class AnalysisSerializer(work.WorkSerializer):
    kind = serializers.ChoiceField(KINDS)
    finding = serializers.CharField(allow_blank=True)
    complete = serializers.BooleanField(help_text="Every point had time enough to tell.")
    points = PointSerializer(many=True)


class AnalysisFilter(work.WorkFilter):
    kind = ChoiceFilter(choices=[(kind, kind) for kind in KINDS])


class ShowsAnalyses(Route):
    serializer_class = AnalysisSerializer
    queryset = (
        Analysis.objects.select_related("job", "snapshot")
        .defer("snapshot__document")
        .prefetch_related(Prefetch("points", Point.objects.select_related("plan").defer("plan__document")))
        .order_by("-pk")
    )

    def start(self, snapshot: Snapshot, usual_options: OptionsDoc, seed: int) -> Response:
        kind, budget = self.body["kind"].choice(KINDS), work.read_budget(self.body, DEFAULT_TIME_LIMIT, seed)
        options = work.options_for(snapshot, usual_options | self.body["options"].otherwise({}).mapping())
        budget["fresh"] = self.body["fresh"].otherwise(False).flag()
        return self.shown(start_analysis(self.user, snapshot, kind, options, **budget).pk, 202)


class Analyses(ShowsAnalyses):
    filterset_class = AnalysisFilter
    get = list_all("List the analyses", AnalysisSerializer)


class ScenarioAnalyses(ShowsAnalyses):
    @operation("Analyse a scenario", takes=START, gives={202: AnalysisSerializer})
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        return self.start(current_snapshot(self.find(Scenario, scenario_id)), {}, 0)


class PlanAnalyses(ShowsAnalyses):
    @operation("Analyse a plan's own input and options", takes=START, gives={202: AnalysisSerializer})
    @idempotent
    def post(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        return self.start(plan.snapshot, asked_for(plan), plan.seed)


class Longer(ShowsAnalyses):
    @operation(
        "Ask again for longer, from the plans found so far", takes=GO_ON, gives={202: AnalysisSerializer}
    )
    @idempotent
    def post(self, request: Request, analysis_id: int) -> Response:
        analysis = self.find(Analysis, analysis_id)
        time_limit = work.read_budget(self.body, longer_limit(analysis))["time_limit"]
        return self.shown(go_on(self.user, analysis, time_limit).pk, 202)


urlpatterns = [
    path("analyses/<int:analysis_id>/longer/", Longer.as_view(), name="analyse_longer"),
    path("scenarios/<int:scenario_id>/analyses/", ScenarioAnalyses.as_view(), name="start_analysis"),
    path("plans/<int:plan_id>/analyses/", PlanAnalyses.as_view(), name="analyse_plan"),
    path("analyses/", Analyses.as_view(), name="analyses"),
    *work.row_routes(
        "analyses/<int:analysis_id>/",
        "analysis",
        ShowsAnalyses,
        read="Read an analysis, with its finding and points",
        stop="Stop an analysis and keep the points that are done",
    ),
]
