"""Demand and capacities, which a district's systems send in bulk: all of a request is kept, or none."""

from collections.abc import Callable

from django.db import transaction
from django.urls import path
from django_filters import CharFilter, FilterSet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document
from transfer_planner.api import examples, shapes
from transfer_planner.api.base import IF_MATCH, ScenarioRoute, operation
from transfer_planner.api.schema import Entry
from transfer_planner.base.accounts.locks import locked
from transfer_planner.scenarios.district.changes import sync_capacities, sync_demand
from transfer_planner.scenarios.district.documents import demand_entry
from transfer_planner.scenarios.district.models import GradeCapacity, Transfer

_CAPACITY = shapes.record({"school": shapes.TEXT, "grade": shapes.TEXT} | shapes.COUNTS, closed=True)
CAPACITIES = shapes.named(
    "CapacitySync",
    shapes.record({"capacities": shapes.list_of(_CAPACITY)}, closed=True),
    {"capacities": [{"school": "ash", "grade": "K", "capacity": 60, "enrolled": 64}]},
)
DEMAND = shapes.named(
    "DemandSync",
    shapes.record({"demand": shapes.list_of(shapes.DEMAND)}, closed=True),
    {"demand": [examples.DEMAND]},
)
SYNCED = shapes.named(
    "Synced",
    shapes.record({"changed": shapes.FLAG, "revision": shapes.whole()}),
    {"changed": True, "revision": 2},
)


def describe_sync(
    summary: str, body: Document
) -> Callable[[Callable[..., Response]], Callable[..., Response]]:
    return operation(summary, takes=body, gives={200: SYNCED}, parameters=[IF_MATCH])


class SyncRoute(ScenarioRoute):
    def sync(self, name: str, store: Callable[..., bool], *, replace: bool) -> Response:
        with locked(self.user):
            with self.editing(f"Synced the {name}."):
                changed = store(self.scenario, self.body[name], replace=replace)
            # A night without news makes no revision, so today's plans stay current.
            transaction.set_rollback(not changed)
        if not changed:
            self.scenario.revision -= 1
        return Response({"changed": changed, "revision": self.scenario.revision})


class DemandRowSerializer(Entry):
    shape = shapes.DEMAND

    def to_representation(self, row: Transfer) -> Document:
        return dict(demand_entry(row, {end.pk: end.school.key for end in (row.origin, row.destination)}))


# `from` is a keyword, so no class body can declare it.
DemandFilter = type(
    "DemandFilter",
    (FilterSet,),
    {
        "from": CharFilter("origin__school__key"),
        "to": CharFilter("destination__school__key"),
        "grade": CharFilter(),
    },
)


class Demand(SyncRoute):
    serializer_class = DemandRowSerializer
    queryset = Transfer.objects.none()
    filterset_class = DemandFilter

    @operation("List a scenario's demand", gives=DemandRowSerializer(many=True))
    def get(self, request: Request, scenario_id: int) -> Response:
        return self.listed(self.scenario.transfers.select_related("origin__school", "destination__school"))

    @describe_sync("Upsert demand by pair and grade; 0 students removes a row", DEMAND)
    def patch(self, request: Request, scenario_id: int) -> Response:
        return self.sync("demand", sync_demand, replace=False)

    @describe_sync("Replace all the demand", DEMAND)
    def put(self, request: Request, scenario_id: int) -> Response:
        return self.sync("demand", sync_demand, replace=True)


class CapacitySerializer(serializers.ModelSerializer[GradeCapacity]):
    school = serializers.CharField(source="school.school.key")

    class Meta:
        model = GradeCapacity
        fields = ["school", "grade", "capacity", "enrolled"]


class CapacityFilter(FilterSet):  # type: ignore[misc]
    school = CharFilter("school__school__key")
    grade = CharFilter()


class Capacities(SyncRoute):
    serializer_class = CapacitySerializer
    queryset = GradeCapacity.objects.none()
    filterset_class = CapacityFilter

    @operation("List seats and enrollment by school and grade", gives=CapacitySerializer(many=True))
    def get(self, request: Request, scenario_id: int) -> Response:
        return self.listed(
            GradeCapacity.objects.filter(school__scenario=self.scenario).select_related("school__school")
        )

    @describe_sync("Upsert capacities by school and grade", CAPACITIES)
    def patch(self, request: Request, scenario_id: int) -> Response:
        return self.sync("capacities", sync_capacities, replace=False)

    @describe_sync("Replace all the capacities", CAPACITIES)
    def put(self, request: Request, scenario_id: int) -> Response:
        return self.sync("capacities", sync_capacities, replace=True)


urlpatterns = [
    path("scenarios/<int:scenario_id>/demand/", Demand.as_view(), name="demand"),
    path("scenarios/<int:scenario_id>/capacities/", Capacities.as_view(), name="capacities"),
]
