from typing import get_args

from django.urls import path
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import PERIODS
from transfer_planner.api.base import Route, operation
from transfer_planner.api.shapes import FLAG, TEXT, list_of, named, one_of, record, whole
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.playback import BusState, GroupState, playback

_TIME = {"type": "integer", "description": "Seconds after midnight."}
_BUS_STEP = record({"time": _TIME, "state": one_of(get_args(BusState)), "site": TEXT})
_GROUP_STEP = record({"time": _TIME, "state": one_of(get_args(GroupState)), "site": TEXT}, {"bus": TEXT})
_GROUP = dict.fromkeys(("from", "to", "grade"), TEXT) | {"children": whole(1), "late": FLAG}
PLAYBACK = named(
    "Playback",
    record(
        {
            "period": one_of(PERIODS),
            "start": _TIME,
            "end": _TIME,
            "sites": list_of(record({"id": TEXT, "name": TEXT})),
            "buses": list_of(record({"id": TEXT, "steps": list_of(_BUS_STEP)})),
            "groups": list_of(record(_GROUP | {"steps": list_of(_GROUP_STEP)})),
        }
    ),
)


class PlanPlayback(Route):
    @operation("Get where a plan's buses and children are at each moment", gives={200: PLAYBACK})
    def get(self, request: Request, plan_id: int) -> Response:
        plan = self.find(Plan, plan_id)
        if not plan.has_routes:
            raise NotFound("This plan has no routes to play.")
        return Response(playback(plan.snapshot.document, plan.document))


urlpatterns = [path("plans/<int:plan_id>/playback/", PlanPlayback.as_view(), name="plan_playback")]
