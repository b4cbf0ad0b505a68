"""Children by name, a school's day, and the year's end. No name travels in an address."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from django.http import Http404
from django.urls import path
from django.utils import timezone
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document, Field
from transfer_planner.api import child_shapes as described
from transfer_planner.api import shapes
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute
from transfer_planner.api.idempotency import idempotent
from transfer_planner.base.accounts.roles import REFUSALS, Ability
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.children import office, privacy, roll, trips
from transfer_planner.year.children.forms import PurgeForm
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.purge import purge_names
from transfer_planner.year.children.year_end import roll_over
from transfer_planner.year.publishing.service import in_force

MAX_FOUND = 100
DATE = OpenApiParameter("date", date, description="Today, unless given.")


class ChildSerializer(serializers.ModelSerializer[Child]):
    zoned = serializers.CharField(source="zoned.key")
    attending = serializers.CharField(source="attending.key")

    class Meta:
        model = Child
        fields = ["id", *roll.DETAILS, "zoned", "attending", "withdrawn"]


class ShowsNames(Route):
    open_to_offices = True
    permission_classes = [IsAuthenticated]
    serializer_class = ChildSerializer
    queryset = Child.objects.with_schools()

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not self.user.can_see_names:
            self.permission_denied(request, REFUSALS[Ability.SEE_NAMES])

    def with_trips(self, children: Sequence[Child], day: date, purpose: str) -> list[Document]:
        privacy.record(self.user, children, purpose)
        found = trips.trips_of(self.user, children, day)
        return [
            ChildSerializer(child).data | {"trips": [asdict(trip) for trip in found[child.pk]]}
            for child in children
        ]


class Children(ShowsNames):
    @extend_schema(summary="List the children whom you may see", responses=ChildSerializer(many=True))
    def get(self, request: Request) -> Response:
        response = self.listed(self.get_queryset().order_by("registered_on", "pk"))
        privacy.record(self.user, (Child(pk=row["id"]) for row in response.data["results"]), "API, list")
        return response


class OneChild(ShowsNames):
    @extend_schema(
        summary="Read a child, with their buses", parameters=[DATE], responses={200: described.RIDER}
    )
    def get(self, request: Request, child_id: int) -> Response:
        return Response(
            self.with_trips([self.find(Child, child_id)], _day_asked(request), "API, one child")[0]
        )


class Find(ShowsNames):
    @extend_schema(
        summary="Which bus is this child on?",
        request=shapes.takes(described.SEARCH),
        responses={200: described.FOUND},
    )
    def post(self, request: Request) -> Response:
        self.body.allow_only(["query", "date"])
        day = _day(self.body["date"]) or timezone.localdate()
        found = trips.search(self.user, self.body["query"].text())
        return Response(
            {"count": len(found), "results": self.with_trips(found[:MAX_FOUND], day, "API, search")}
        )


class SchoolDay(Route):
    open_to_offices = True

    @extend_schema(
        summary="Who leaves and arrives at a school", parameters=[DATE], responses={200: described.DAY}
    )
    def get(self, request: Request, school_key: str) -> Response:
        if school_key not in office.schools_for(self.user):
            raise Http404
        day = _day_asked(request)
        service = in_force(self.user.district, day)
        boards = office.boards_of(self.user, service, school_key, day) if service else []
        return Response(
            {
                "date": day,
                "version": service and service.publication.number,
                "day_type": service and service.day_type and service.day_type.name,
                "periods": [described.board(board) for board in boards],
            }
        )


class ChangesRoll(ScenarioRoute):
    """Its answers hold no name, as an idempotency key would store them."""

    def details(self, *others: str) -> dict[str, Any]:
        self.body.allow_only([*described.FIELDS, *others])
        return {name: _value(self.body[name]) for name in described.FIELDS if name in self.body.mapping()}

    def changed(self, child: Child, status: int = 200) -> Response:
        return Response({"id": child.pk, "revision": self.scenario.revision}, status)


class Add(ChangesRoll):
    @extend_schema(
        summary="Add a child, and count them in this scenario",
        request=shapes.takes(described.NEW),
        responses={201: described.CHANGED},
        parameters=[IF_MATCH],
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        details = self.details("already_counted")
        details.update({name: self.body[name].text() for name in described.NEEDED})
        details["already_counted"] = self.body["already_counted"].otherwise(False).flag()
        with self.locked() as revision:
            return self.changed(
                roll.add_child(self.user, self.scenario, seen_revision=revision, **details), 201
            )


class Change(ChangesRoll):
    @extend_schema(
        summary="Move a child, or change their details",
        request=shapes.takes(described.CHANGE),
        responses={200: described.CHANGED},
        parameters=[IF_MATCH],
    )
    def patch(self, request: Request, scenario_id: int, child_id: int) -> Response:
        child, details = self.find(Child, child_id), self.details()
        with self.locked() as revision:
            return self.changed(
                roll.move_child(self.user, self.scenario, child, seen_revision=revision, **details)
            )


class Withdraw(ChangesRoll):
    @extend_schema(
        summary="Withdraw a child",
        request=shapes.takes(described.WITHDRAWAL),
        responses={200: described.CHANGED},
        parameters=[IF_MATCH],
    )
    def post(self, request: Request, scenario_id: int, child_id: int) -> Response:
        child = self.find(Child, child_id)
        self.body.allow_only(["last_day"])
        last_day = _day(self.body["last_day"])
        with self.locked() as revision:
            roll.withdraw_child(self.user, self.scenario, child, last_day=last_day, seen_revision=revision)
        return self.changed(child)


class RollOver(Route):
    @extend_schema(
        summary="Make next year's scenario, with the routes in force",
        request=shapes.takes(described.ROLL_OVER),
        responses={201: described.CHANGED},
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario = self.find(Scenario, scenario_id)
        self.body.allow_only(["name", "keep_transfers"])
        keep = self.body["keep_transfers"].otherwise(True).flag()
        new = roll_over(self.user, scenario, self.body["name"].text(), keep_transfers=keep)
        return Response({"id": new.pk, "revision": new.revision}, 201)


class Purge(Route):
    @extend_schema(
        summary="Remove every child's name, for good",
        request=shapes.takes(described.PURGE),
        responses={200: described.PURGED},
    )
    def post(self, request: Request) -> Response:
        if not self.user.can_administer:
            self.permission_denied(request, "Only an admin can purge the names.")
        self.body.allow_only(["confirm"])
        if not PurgeForm({"confirm": self.body["confirm"].text()}, self.user).is_valid():
            self.body["confirm"].refuse("must be the district's name")
        return Response({"removed": purge_names(self.user)})


def _value(field: Field) -> object:
    if field.place == "rides":
        return field.otherwise("both").choice(Child.Rides.values)
    if field.place == "registered_on":
        return _day(field) or timezone.localdate()
    if field.place in ("first_day", "last_day"):
        return _day(field)
    return field.text() if field.place in described.NEEDED else field.otherwise("").text()


def _day(field: Field) -> date | None:
    text = field.text() if field.given else None
    try:
        day = None if text is None else date.fromisoformat(text)
    except ValueError:
        day = None
    if text != (day and day.isoformat()):
        field.refuse("must be a date such as 2026-08-17")
    return day


def _day_asked(request: Request) -> date:
    query = Field(request.query_params.dict())
    query.allow_only(["date"])
    return _day(query["date"]) or timezone.localdate()


_IN_SCENARIO = "scenarios/<int:scenario_id>/children/"
urlpatterns = [
    path("children/", never_cache(Children.as_view()), name="children"),
    path("children/search/", never_cache(Find.as_view()), name="find_child"),
    path("children/purge/", Purge.as_view(), name="purge_names"),
    path("children/<int:child_id>/", never_cache(OneChild.as_view()), name="child"),
    path("office/<path:school_key>/", never_cache(SchoolDay.as_view()), name="school_day"),
    path(_IN_SCENARIO, Add.as_view(), name="add_child"),
    path(f"{_IN_SCENARIO}<int:child_id>/", Change.as_view(), name="change_child"),
    path(f"{_IN_SCENARIO}<int:child_id>/withdraw/", Withdraw.as_view(), name="withdraw_child"),
    path("scenarios/<int:scenario_id>/roll-over/", RollOver.as_view(), name="roll_over"),
]
