from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import MAX_THREADS, Field, OptionsDoc, TotalsDoc
from transfer_planner.api import examples, shapes, work
from transfer_planner.api.base import Route, list_all, operation
from transfer_planner.api.errors import Refusal
from transfer_planner.api.idempotency import idempotent
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import Plan, Run
from transfer_planner.plans.planning.options import asked_for
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT, current_snapshot, loosened, start_run
from transfer_planner.scenarios.district.models import Scenario

_START = work.REQUEST | work.FRESH | {"threads": shapes.whole(1, MAX_THREADS)}
START = shapes.named(
    "StartRun", shapes.record({}, _START, closed=True), {"options": examples.OPTIONS, "time_limit": 10}
)
_AGAIN = work.REQUEST | {"fix": shapes.whole() | {"description": "The index of a reason whose fix to apply."}}
AGAIN = shapes.named("SolveAgain", shapes.record({}, _AGAIN, closed=True), {"time_limit": 40})


class RunSerializer(work.WorkSerializer):
    plan = serializers.IntegerField(
        source="plan_id", allow_null=True, help_text="Set when the run has ended."
    )
    status = serializers.SerializerMethodField()
    totals = serializers.SerializerMethodField()

    @extend_schema_field(shapes.or_null(shapes.STATUS))
    def get_status(self, run: Run) -> str | None:
        return run.plan.status if run.plan else (run.best or {}).get("status")

    @extend_schema_field(shapes.or_null(shapes.TOTALS))
    def get_totals(self, run: Run) -> TotalsDoc | None:
        return (run.plan.totals if run.plan else (run.best or {}).get("totals")) or None


class ShowsRuns(Route):
    serializer_class = RunSerializer
    queryset = (
        Run.objects.select_related("job", "snapshot", "plan")
        .defer("snapshot__document", "plan__document")
        .order_by("-pk")
    )


class Runs(ShowsRuns):
    filterset_class = work.WorkFilter
    get = list_all("List the runs", RunSerializer)


class ScenarioRuns(ShowsRuns):
    @operation("Solve a scenario", takes=START, gives={202: RunSerializer})
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario = self.find(Scenario, scenario_id)
        budget = work.read_budget(self.body, DEFAULT_TIME_LIMIT)
        budget["fresh"] = self.body["fresh"].otherwise(False).flag()
        if self.body["threads"].given:
            budget["threads"] = self.body["threads"].whole(1, MAX_THREADS)
        options = work.options_for(current_snapshot(scenario), self.body["options"].value)
        return self.shown(start_run(self.user, scenario, options, **budget).pk, 202)


class PlanRuns(ShowsRuns):
    @operation(
        "Solve again with a plan's options, for longer or with a fix", takes=AGAIN, gives={202: RunSerializer}
    )
    @idempotent
    def post(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        budget = work.read_budget(self.body, DEFAULT_TIME_LIMIT, plan.seed)
        scenario, variant = plan.snapshot.scenario, plan.snapshot if plan.snapshot.change else None
        given = asked_for(plan) | self.body["options"].otherwise({}).mapping()
        options = work.options_for(variant or current_snapshot(scenario), given)
        options = loosened(options, _fix(plan, self.body["fix"]))
        if earlier := Run.objects.filter(plan=plan).exclude(start=None).first():
            budget |= {"start": earlier.start, "locked": earlier.locked}
        origin = wording.again(plan.pk, self.body["options"].given or self.body["fix"].given)
        run = start_run(self.user, scenario, options, variant=variant, origin=origin, **budget)
        return self.shown(run.pk, 202)


def _fix(plan: Plan, index: Field) -> OptionsDoc:
    if not index.given:
        return {}
    fixes: dict[int, OptionsDoc | None] = {
        at: reason["fix"] for at, reason in enumerate(plan.document.get("reasons", []))
    }
    return fixes.get(index.whole()) or index.refuse("is not the index of a reason that has a fix")


class RunPlan(Route):
    @operation("Get a run's plan document, or its best so far", gives={200: shapes.PLAN})
    def get(self, request: Request, run_id: int) -> Response:
        run = get_object_or_404(Run.objects.visible_to(self.user).select_related("job", "plan"), pk=run_id)
        if (document := run.plan.document if run.plan else run.best) is None:
            raise Refusal(409, "no_plan", f"This run has no plan. Its state is {run.job.state}.")
        return Response(document)


urlpatterns = [
    path("scenarios/<int:scenario_id>/runs/", ScenarioRuns.as_view(), name="start_run"),
    path("plans/<int:plan_id>/runs/", PlanRuns.as_view(), name="solve_again"),
    path("runs/", Runs.as_view(), name="runs"),
    *work.row_routes(
        "runs/<int:run_id>/",
        "run",
        ShowsRuns,
        read="Read a run's state, progress and totals",
        stop="Stop a run and keep its best plan",
    ),
    path("runs/<int:run_id>/plan/", RunPlan.as_view(), name="run_plan"),
]
