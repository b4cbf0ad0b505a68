from django.urls import path
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import BadDay, bad_day, format_clock, tightest_connections
from transfer_planner.api import shapes, work
from transfer_planner.api.base import Route, operation
from transfer_planner.api.errors import Refusal
from transfer_planner.api.idempotency import idempotent
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT
from transfer_planner.year.replanning.models import SlackTrial
from transfer_planner.year.replanning.slack import MAX_SLACK, trials_of, try_slack

DELAYS = {
    "late_schools": {"type": "object", "additionalProperties": shapes.MINUTES},
    "traffic_minutes": shapes.MINUTES,
    "buses_wait": shapes.FLAG,
}
DELAY = shapes.named("Delay", shapes.record({}, DELAYS, closed=True), {"traffic_minutes": 5})
UPSET = shapes.record(
    dict.fromkeys(("origin", "destination", "bus", "school"), shapes.TEXT)
    | {"students": shapes.whole(), "minutes": shapes.NUMBER}
)
BAD_DAY = shapes.record(dict.fromkeys(BadDay._fields, shapes.list_of(UPSET)))
CONNECTION = shapes.record(
    dict.fromkeys(("hub", "from_bus", "to_bus", "arrive", "depart"), shapes.TEXT)
    | {"students": shapes.whole(), "spare_minutes": shapes.NUMBER}
)
SLACK = shapes.named(
    "TrySlack",
    shapes.record(
        {"minutes": shapes.whole(1, MAX_SLACK)}, {"time_limit": work.REQUEST["time_limit"]}, closed=True
    ),
    {"minutes": 3},
)


class SlackSerializer(serializers.Serializer[SlackTrial]):
    minutes = serializers.IntegerField()
    run = serializers.IntegerField(source="run_id")
    state = serializers.ChoiceField(Job.State.values, source="run.job.state")
    extra_buses = serializers.IntegerField(allow_null=True, help_text="Null until it has found a plan.")
    extra_miles = serializers.FloatField(allow_null=True)
    extra_dollars = serializers.FloatField(allow_null=True)


class RoutesRoute(Route):
    def routes(self, plan_id: int) -> Plan:
        plan = self.find(Plan, plan_id)
        if not plan.has_routes:
            raise Refusal(409, "no_routes", "This plan has no routes.")
        return plan


class OnABadDay(RoutesRoute):
    # It stores nothing, so a viewer may ask.
    permission_classes = [IsAuthenticated]

    @operation(
        "See who misses a bus, a connection or the bell", takes=DELAY, gives={200: BAD_DAY, 409: shapes.ERROR}
    )
    def post(self, request: Request, plan_id: int) -> Response:
        plan, body = self.routes(plan_id), self.body
        day = bad_day(
            plan.snapshot.document,
            plan.document,
            late_schools=body["late_schools"].otherwise({}).mapping(),
            traffic_minutes=body["traffic_minutes"].otherwise(0).value,
            buses_wait=body["buses_wait"].otherwise(False).flag(),
        )
        return Response({kind: [row._asdict() for row in rows] for kind, rows in day._asdict().items()})


class Connections(RoutesRoute):
    @operation(
        "List the changes of bus, tightest first",
        gives={200: shapes.record({"connections": shapes.list_of(CONNECTION)}), 409: shapes.ERROR},
    )
    def get(self, request: Request, plan_id: int) -> Response:
        plan = self.routes(plan_id)
        rows = [
            row._asdict() | {"arrive": format_clock(row.arrive), "depart": format_clock(row.depart)}
            for row in tightest_connections(plan.snapshot.document, plan.document)
        ]
        return Response({"connections": rows})


class Slack(RoutesRoute):
    serializer_class = SlackSerializer
    queryset = SlackTrial.objects.all()

    @operation("List what slack would cost", gives={200: SlackSerializer(many=True), 409: shapes.ERROR})
    def get(self, request: Request, plan_id: int) -> Response:
        return self.listed(trials_of(self.routes(plan_id)))

    @operation(
        "Work out what some minutes of slack would cost",
        takes=SLACK,
        gives={202: SlackSerializer, 409: shapes.ERROR},
    )
    @idempotent
    def post(self, request: Request, plan_id: int) -> Response:
        plan = self.routes(plan_id)
        seconds = work.read_budget(self.body, DEFAULT_TIME_LIMIT)["time_limit"]
        return self.shown(try_slack(self.user, plan, self.body["minutes"].value, time_limit=seconds).pk, 202)


urlpatterns = [
    path("plans/<int:plan_id>/bad-day/", OnABadDay.as_view(), name="bad_day"),
    path("plans/<int:plan_id>/connections/", Connections.as_view(), name="connections"),
    path("plans/<int:plan_id>/slack/", Slack.as_view(), name="slack"),
]
