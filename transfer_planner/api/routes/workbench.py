from dataclasses import asdict

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

import solver
from solver.inner import PERIODS, Document, ways_to_ride
from transfer_planner.api import shapes, work
from transfer_planner.api.base import Route, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.api.routes.runs import RunSerializer, ShowsRuns
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT
from transfer_planner.plans.workbench import baseline, edits
from transfer_planner.scenarios.district.models import Scenario

_IDS = shapes.list_of(shapes.TEXT)
_FAULT = shapes.record({"kind": shapes.TEXT, "message": shapes.TEXT}, {"bus": shapes.TEXT})
_CHECKED = {"id": shapes.whole(0, 2**63 - 1), "status": shapes.one_of(("feasible", "broken"))} | {
    "faults": shapes.list_of(_FAULT),
    "totals": shapes.TOTALS,
}
_ROUTE = shapes.record(
    {"schools": _IDS}, {"id": shapes.TEXT, "depart": shapes.CLOCK, "vehicle": shapes.TEXT}, closed=True
)
ROUTES = shapes.named(
    "TodaysRoutesToSave",
    shapes.record({"routes": shapes.list_of(_ROUTE)}, closed=True),
    {"routes": [{"id": "12", "schools": ["ash", "beech"], "depart": "07:40"}]},
)
TODAY = shapes.named(
    "TodaysRoutes", shapes.record({"routes": shapes.list_of(_ROUTE)}, {"plan": shapes.record(_CHECKED)})
)
_PERIOD = OpenApiParameter("period", location=OpenApiParameter.PATH, enum=PERIODS)

_STOP = {"bus": shapes.TEXT, "stop": shapes.whole()}
# What each edit needs, and what it may have.
_EDITS: dict[str, tuple[Document, Document]] = {
    "move_stop": (_STOP | {"to": shapes.whole()}, {}),
    "add_stop": (_STOP | {"school": shapes.TEXT}, {}),
    "remove_stop": (_STOP, {}),
    "add_bus": ({"schools": _IDS}, {"vehicle": shapes.TEXT}),
    "set_vehicle": ({"bus": shapes.TEXT}, {"vehicle": shapes.TEXT}),
    "remove_bus": ({"bus": shapes.TEXT}, {}),
    "set_departure": (_STOP, {"time": shapes.CLOCK}),
    "move_group": (
        {"journey": shapes.whole(), "buses": _IDS},
        {"students": shapes.whole(1), "wheelchairs": shapes.whole()},
    ),
}
EDIT = shapes.named(
    "HandEdit",
    {
        "oneOf": [
            shapes.record({"op": shapes.one_of([op])} | needs, may_have, closed=True)
            for op, (needs, may_have) in _EDITS.items()
        ]
    },
    {"op": "set_departure", "bus": "1", "stop": 0, "time": "07:45"},
)
EDITED = shapes.named(
    "EditedPlan", shapes.record(_CHECKED | {"parent": _CHECKED["id"], "summary": shapes.TEXT})
)
WAYS = shapes.named(
    "WaysToRide", shapes.record({"ways": shapes.list_of(_IDS)}), {"ways": [["2"], ["1", "3"]]}
)
_BUDGET = {name: work.REQUEST[name] for name in ("time_limit", "seed")}
SOLVE_REST = shapes.named(
    "SolveTheRest", shapes.record({"locked": _IDS}, _BUDGET, closed=True), {"locked": ["1"], "time_limit": 10}
)


def _checked(plan: Plan) -> Document:
    faults = () if plan.keeps_rules else solver.verify(plan.snapshot.document, plan.document).faults
    return {"id": plan.pk, "status": plan.status, "faults": list(map(asdict, faults)), "totals": plan.totals}


def _today(scenario: Scenario, period: str) -> Response:
    saved, plan = baseline.saved_routes(scenario, period), baseline.todays_plan(scenario, period)
    return Response({"routes": saved.routes if saved else [], "plan": _checked(plan) if plan else None})


@extend_schema(parameters=[_PERIOD])
class TodaysRoutes(Route):
    @operation("Read the existing routes, and how they work out", gives={200: TODAY})
    def get(self, request: Request, scenario_id: int, period: str) -> Response:
        return _today(self._scenario(scenario_id, period), period)

    @operation("Replace the existing routes", takes=ROUTES, gives={200: TODAY})
    def put(self, request: Request, scenario_id: int, period: str) -> Response:
        scenario = self._scenario(scenario_id, period)
        baseline.save_routes(self.user, scenario, period, self.body["routes"].sequence())
        return self.get(request, scenario_id, period)

    def _scenario(self, scenario_id: int, period: str) -> Scenario:
        if period not in PERIODS:
            raise Http404
        return self.find(Scenario, scenario_id)


class ReversedRoutes(Route):
    @operation(
        "Make the existing afternoon routes the morning's, reversed, if it has none", gives={200: TODAY}
    )
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario = self.find(Scenario, scenario_id)
        baseline.reverse_the_morning(self.user, scenario)
        return _today(scenario, "afternoon")


class Edits(Route):
    @operation("Edit a plan by hand, which makes a new plan", takes=EDIT, gives={201: EDITED})
    @idempotent
    def post(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        needs, may_have = _EDITS[self.body["op"].choice(_EDITS)]
        self.body.allow_only(["op", *needs, *may_have])
        try:
            edited = edits.edit_plan(self.user, plan, self.body.mapping())
        except solver.InputError as error:
            raise solver.InputError(error.place.removeprefix("edit."), error.cause) from error
        return Response(_checked(edited) | {"parent": plan.pk, "summary": edited.hand_edit.summary}, 201)


class Ways(Route):
    @operation("List the other buses that already serve a journey", gives={200: WAYS})
    def get(self, request: Request, plan_id: int, journey: int) -> Response:
        plan = self.find(Plan, plan_id)
        if journey >= len(plan.document.get("journeys", [])):
            raise Http404
        return Response({"ways": ways_to_ride(plan.snapshot.document, plan.document, journey)})


class SolveRest(ShowsRuns):
    @operation("Lock some of a plan's buses and solve the rest", takes=SOLVE_REST, gives={202: RunSerializer})
    @idempotent
    def post(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        locked = [bus.text() for bus in self.body["locked"].items()]
        budget = work.read_budget(self.body, DEFAULT_TIME_LIMIT, plan.seed)
        return self.shown(edits.solve_rest(self.user, plan, locked, **budget).pk, 202)


urlpatterns = [
    path("scenarios/<int:scenario_id>/today/<str:period>/", TodaysRoutes.as_view(), name="todays_routes"),
    path(
        "scenarios/<int:scenario_id>/today/afternoon/reversed/",
        ReversedRoutes.as_view(),
        name="reversed_routes",
    ),
    path("plans/<int:plan_id>/edits/", Edits.as_view(), name="edit_plan"),
    path("plans/<int:plan_id>/journeys/<int:journey>/ways/", Ways.as_view(), name="ways_to_ride"),
    path("plans/<int:plan_id>/solve-rest/", SolveRest.as_view(), name="solve_rest"),
]
