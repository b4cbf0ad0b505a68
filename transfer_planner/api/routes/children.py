"""Children by name, a school's day, and the year's end. No name travels in an address."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from typing import Any

from django.http import Http404
from django.urls import path
from django.utils import timezone
from django.views.decorators.cache import never_cache
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document, Field
from transfer_planner.api import child_shapes as described
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute, date_if_given, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.children import office, privacy, roll, trips
from transfer_planner.year.children.days import day_of
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.year_end import roll_over

MAX_FOUND = 100
DATE = OpenApiParameter("date", date, description="Today, unless given.")


class ChildSerializer(serializers.ModelSerializer[Child]):
    zoned = serializers.CharField(source="zoned.key")
    attending = serializers.CharField(source="attending.key")

    class Meta:
        model = Child
        fields = ["id", *roll.DETAILS, "zoned", "attending", "withdrawn", "listed_name", "home_bus"]


class ShowsNames(Route):
    shows_names = True
    open_to_offices = True
    permission_classes = [IsAuthenticated]
    serializer_class = ChildSerializer
    queryset = Child.objects.with_schools()

    def with_trips(self, children: Sequence[int], day: date, purpose: str) -> list[Document]:
        rows, found = self.get_queryset().in_bulk(children), trips.trips_of(self.user, children, day)
        privacy.record(self.user, rows.values(), purpose)
        return [
            ChildSerializer(rows[pk]).data
            | {"trips": list(map(asdict, found[pk][1])), "enrolment": list(map(described.span, found[pk][0]))}
            for pk in children
        ]


class Children(ShowsNames):
    @operation("List the children whom you may see", gives=ChildSerializer(many=True))
    def get(self, request: Request) -> Response:
        response = self.listed(self.get_queryset().order_by("registered_on", "pk"))
        privacy.record(self.user, (Child(pk=row["id"]) for row in response.data["results"]), "API, list")
        return response


class OneChild(ShowsNames):
    @operation("Read a child, with their buses", gives={200: described.RIDER}, parameters=[DATE])
    def get(self, request: Request, child_id: int) -> Response:
        child = self.find(Child, child_id)
        day = date_if_given(self.query("date")["date"]) or timezone.localdate()
        return Response(self.with_trips([child.pk], day, "API, one child")[0])


class Find(ShowsNames):
    @operation("Which bus is this child on?", takes=described.SEARCH, gives={200: described.FOUND})
    def post(self, request: Request) -> Response:
        day = date_if_given(self.body["date"]) or timezone.localdate()
        found = trips.search(self.user, self.body["query"].text())
        return Response(
            {"count": len(found), "results": self.with_trips(found[:MAX_FOUND], day, "API, search")}
        )


class SchoolDay(Route):
    open_to_offices = True

    @operation("Who leaves and arrives at a school", gives={200: described.DAY}, parameters=[DATE])
    def get(self, request: Request, school_key: str) -> Response:
        if school_key not in office.schools_for(self.user):
            raise Http404
        day = date_if_given(self.query("date")["date"]) or timezone.localdate()
        runs = day_of(self.user.district_id, day, school=school_key, user=self.user)
        service, boards = runs.service, office.boards_of(self.user, runs, school_key)
        return Response(
            {
                "date": day,
                "closed": runs.closed or None,
                "version": service and service.publication.number,
                "day_type": service and service.day_type and service.day_type.name,
                "periods": [described.board(board) for board in boards],
            }
        )


class ChangesRoll(ScenarioRoute):
    """Its answers hold no name, as an idempotency key would store them."""

    def details(self) -> dict[str, Any]:
        return {name: _value(self.body[name]) for name in described.FIELDS if name in self.body.mapping()}

    def changed(self, child: Child, status: int = 200) -> Response:
        return Response({"id": child.pk, "revision": self.scenario.revision}, status)


class Add(ChangesRoll):
    @operation(
        "Add a child, and count them in this scenario",
        takes=described.NEW,
        gives={201: described.CHANGED},
        parameters=[IF_MATCH],
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        details = self.details()
        details.update({name: self.body[name].text() for name in described.NEEDED})
        details["already_counted"] = self.body["already_counted"].otherwise(False).flag()
        with self.locked() as revision:
            return self.changed(
                roll.add_child(self.user, self.scenario, seen_revision=revision, **details), 201
            )


class Change(ChangesRoll):
    @operation(
        "Move a child, or change their details",
        takes=described.CHANGE,
        gives={200: described.CHANGED},
        parameters=[IF_MATCH],
    )
    def patch(self, request: Request, scenario_id: int, child_id: int) -> Response:
        child, details = self.find(Child, child_id), self.details()
        details["effective_from"] = date_if_given(self.body["effective_from"])
        with self.locked() as revision:
            return self.changed(
                roll.move_child(self.user, self.scenario, child, seen_revision=revision, **details)
            )


class Withdraw(ChangesRoll):
    @operation(
        "Withdraw a child", takes=described.WITHDRAWAL, gives={200: described.CHANGED}, parameters=[IF_MATCH]
    )
    def post(self, request: Request, scenario_id: int, child_id: int) -> Response:
        child = self.find(Child, child_id)
        last_day = date_if_given(self.body["last_day"])
        with self.locked() as revision:
            roll.withdraw_child(self.user, self.scenario, child, last_day=last_day, seen_revision=revision)
        return self.changed(child)


class RollOver(Route):
    @operation(
        "Make next year's scenario, with the published routes",
        takes=described.ROLL_OVER,
        gives={201: described.CHANGED},
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario = self.find(Scenario, scenario_id)
        keep = self.body["keep_transfers"].otherwise(True).flag()
        new = roll_over(self.user, scenario, self.body["name"].text(), keep_transfers=keep)
        return Response({"id": new.pk, "revision": new.revision}, 201)


def _value(field: Field) -> object:
    if field.place == "rides":
        return field.otherwise("both").choice(Child.Rides.values)
    if field.place == "wheelchair":
        return field.otherwise(False).flag()
    if field.place == "registered_on":
        return date_if_given(field) or timezone.localdate()
    if field.place in ("first_day", "last_day"):
        return date_if_given(field)
    return field.text() if field.place in described.NEEDED else field.otherwise("").text()


_IN_SCENARIO = "scenarios/<int:scenario_id>/children/"
urlpatterns = [
    path("children/", never_cache(Children.as_view()), name="children"),
    path("children/search/", never_cache(Find.as_view()), name="find_child"),
    path("children/<int:child_id>/", never_cache(OneChild.as_view()), name="child"),
    path("office/<path:school_key>/", never_cache(SchoolDay.as_view()), name="school_day"),
    path(_IN_SCENARIO, Add.as_view(), name="add_child"),
    path(f"{_IN_SCENARIO}<int:child_id>/", Change.as_view(), name="change_child"),
    path(f"{_IN_SCENARIO}<int:child_id>/withdraw/", Withdraw.as_view(), name="withdraw_child"),
    path("scenarios/<int:scenario_id>/roll-over/", RollOver.as_view(), name="roll_over"),
]
