from dataclasses import asdict
from functools import cached_property
from typing import Any, cast

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import path
from django_filters import ChoiceFilter, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

import solver
from solver.inner import PlanDoc, ScenarioDoc
from transfer_planner.api import examples, shapes, work
from transfer_planner.api.base import FlagFilter, IdFilter, Route, ScenarioRoute, list_all, operation
from transfer_planner.api.geojson import plan_geojson
from transfer_planner.base.accounts.locks import locked
from transfer_planner.plans.planning import marks
from transfer_planner.plans.planning.models import MAX_NAME, Plan, PlanMark, Snapshot
from transfer_planner.plans.planning.sources import SOURCES, label
from transfer_planner.plans.planning.streets import Streets, streets_of
from transfer_planner.plans.planning.titles import titles
from transfer_planner.scenarios.district.documents import scenario_document

_GEOMETRY = shapes.record({"type": shapes.one_of(["Point", "LineString"]), "coordinates": shapes.list_of({})})
_FEATURE = shapes.record(
    {"type": shapes.one_of(["Feature"]), "geometry": _GEOMETRY, "properties": shapes.record({})}
)
_EXAMPLE = Plan(
    snapshot=Snapshot(document=cast(ScenarioDoc, examples.SCENARIO)), document=cast(PlanDoc, examples.PLAN)
)
GEOJSON = shapes.named(
    "PlanGeoJSON",
    shapes.record(
        {
            "type": shapes.one_of(["FeatureCollection"]),
            "features": shapes.list_of(_FEATURE),
            "tracing": shapes.FLAG,
            "streets_unchecked": shapes.FLAG,
        },
        {"attribution": shapes.TEXT},
    ),
    plan_geojson(_EXAMPLE, Streets()),
)
_TRAVEL = shapes.record(
    {
        "label": shapes.one_of([*SOURCES.values(), "mixed", "none"]),
        "legs": shapes.record({source: {"type": "integer"} for source in SOURCES.values()}),
    }
)
TO_CHECK = shapes.named("PlanToCheck", shapes.record(shapes.ROUTES, shapes.ROUTES_MAY_HAVE), examples.PLAN)
MARK = shapes.named(
    "PlanMark",
    shapes.record({}, {"name": shapes.TEXT | {"maxLength": MAX_NAME}, "starred": shapes.FLAG}, closed=True),
    {"name": "Five buses, for the March board", "starred": True},
)
_FAULT = shapes.record({"kind": shapes.TEXT, "message": shapes.TEXT}, {"bus": shapes.TEXT})
VERDICT = shapes.named(
    "Verdict",
    shapes.record({"valid": shapes.FLAG, "faults": shapes.list_of(_FAULT), "totals": shapes.TOTALS}),
)


class PlanSerializer(serializers.ModelSerializer[Plan]):
    scenario = serializers.IntegerField(source="snapshot.scenario_id")
    revision = serializers.IntegerField(source="snapshot.revision")
    change = serializers.CharField(
        source="snapshot.change", allow_blank=True, help_text="What its input supposes beyond that revision."
    )
    title = serializers.SerializerMethodField(
        help_text="What pages call it: its name, or where it came from."
    )
    name = serializers.SerializerMethodField(help_text="Empty until somebody names it.")
    starred = serializers.SerializerMethodField()
    totals = work.TotalsField()
    travel = serializers.SerializerMethodField(help_text="Where the times of its legs came from.")

    class Meta:
        model = Plan
        fields = [
            "id",
            "scenario",
            "revision",
            "change",
            "title",
            "name",
            "starred",
            "label",
            "parent",
            "status",
            "totals",
            "travel",
            "seed",
            "solver_version",
            "created_at",
        ]

    def get_title(self, plan: Plan) -> str:
        return self._titles[plan.pk]

    def get_name(self, plan: Plan) -> str:
        return plan.mark.name if hasattr(plan, "mark") else ""

    def get_starred(self, plan: Plan) -> bool:
        return hasattr(plan, "mark") and plan.mark.starred

    @cached_property
    def _titles(self) -> dict[int, str]:
        """Those of a whole page at once."""
        plans: Any = self.parent.instance if self.parent else [self.instance]
        return titles([plan.pk for plan in plans])

    @extend_schema_field(_TRAVEL)
    def get_travel(self, plan: Plan) -> dict[str, object]:
        return {"label": label(plan.travel), "legs": plan.travel}


class PlanFilter(FilterSet):  # type: ignore[misc]
    scenario = IdFilter("snapshot__scenario")
    status = ChoiceFilter(choices=Plan.Status.choices)
    starred = FlagFilter()

    def filter_queryset(self, plans: QuerySet[Plan]) -> QuerySet[Plan]:
        starred = Exists(PlanMark.objects.filter(plan=OuterRef("pk"), starred=True))
        return cast(QuerySet[Plan], super().filter_queryset(plans.alias(starred=starred)))


class ShowsPlans(Route):
    serializer_class = PlanSerializer
    queryset = (
        Plan.objects.select_related("snapshot", "mark")
        .defer("document", "snapshot__document", "snapshot__travel_sources")
        .order_by("-pk")
    )


class Plans(ShowsPlans):
    filterset_class = PlanFilter
    get = list_all("List the plans", PlanSerializer)


class OnePlan(ShowsPlans):
    @operation("Read a plan's status and totals")
    def get(self, request: Request, plan_id: int) -> Response:
        return self.shown(plan_id)

    @operation("Name or star a plan", takes=MARK)
    def patch(self, request: Request, plan_id: int) -> Response:
        plan, name, starred = self.find(Plan, plan_id), self.body["name"], self.body["starred"]
        with locked(self.user):
            if name.given:
                marks.name_plan(self.user, plan, "" if name.value == "" else name.text())
            if starred.given:
                marks.star_plan(self.user, plan, starred.flag())
        return self.shown(plan_id)


class PlanDocument(Route):
    @operation("Get the plan document", gives={200: shapes.PLAN})
    def get(self, request: Request, plan_id: int) -> Response:
        return Response(self.find(Plan, plan_id).document)


class PlanInput(Route):
    @operation("Get the scenario document that a plan was solved for", gives={200: shapes.SCENARIO})
    def get(self, request: Request, plan_id: int) -> Response:
        return Response(self.find(Plan, plan_id).snapshot.document)


class GeoJSONRenderer(JSONRenderer):
    media_type = "application/geo+json"


class PlanGeoJSON(Route):
    renderer_classes = [JSONRenderer, GeoJSONRenderer]

    @operation("Get a plan as GeoJSON", gives={200: GEOJSON})
    def get(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        return Response(plan_geojson(plan, streets_of(plan, self.user)))


class Check(ScenarioRoute):
    # It stores nothing, so a viewer may ask.
    permission_classes = [IsAuthenticated]

    @operation("Check any plan against a scenario as it is now", takes=TO_CHECK, gives={200: VERDICT})
    def post(self, request: Request, scenario_id: int) -> Response:
        evaluation = solver.verify(scenario_document(self.scenario), self.body.mapping())
        faults = [asdict(fault) for fault in evaluation.faults]
        return Response({"valid": not faults, "faults": faults, "totals": evaluation.totals})


urlpatterns = [
    path("plans/", Plans.as_view(), name="plans"),
    path("plans/<int:plan_id>/", OnePlan.as_view(), name="plan"),
    path("plans/<int:plan_id>/document/", PlanDocument.as_view(), name="plan_document"),
    path("plans/<int:plan_id>/input/", PlanInput.as_view(), name="plan_input"),
    path("plans/<int:plan_id>/geojson/", PlanGeoJSON.as_view(), name="plan_geojson"),
    path("scenarios/<int:scenario_id>/check/", Check.as_view(), name="check_plan"),
]
