"""Schools that have an address and no location yet, and look-ups of those addresses."""

from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document, shown
from transfer_planner.api import shapes, work
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.scenarios.addresses import waiting
from transfer_planner.scenarios.addresses.census import Address
from transfer_planner.scenarios.addresses.models import LookUp, WaitingSchool
from transfer_planner.scenarios.addresses.services import start_look_up
from transfer_planner.scenarios.district.documents import school_entry
from transfer_planner.scenarios.district.models import Scenario

_NEEDS = {"name": shapes.TEXT, "street": shapes.TEXT, "ready": shapes.CLOCK, "start": shapes.CLOCK}
_MAY_HAVE = {name: shape for name, shape in shapes.SCHOOL_MAY_HAVE.items() if name not in ("name", "grades")}
_MAY_HAVE |= dict.fromkeys(Address._fields[1:], shapes.TEXT)
NEW = shapes.named(
    "NewWaitingSchool",
    shapes.record(_NEEDS, _MAY_HAVE | {"id": shapes.TEXT}, closed=True),
    {"name": "Elm", "street": "12 Example St", "zip": "72764", "ready": "07:40", "start": "08:00"},
)
CHANGE = shapes.named(
    "WaitingSchoolChange", shapes.record({}, _NEEDS | _MAY_HAVE, closed=True), {"street": "14 Example St"}
)
PIN = shapes.named("Pin", shapes.record(shapes.LOCATION, closed=True), {"latitude": 36.2, "longitude": -94.1})


class WaitingSchoolSerializer(serializers.ModelSerializer[WaitingSchool]):
    school = serializers.CharField(source="key", help_text="The id that it will have as a school.")

    class Meta:
        model = WaitingSchool
        fields = [
            *("id", "school", "facts", *Address._fields),
            *("outcome", "matched_address", "latitude", "longitude"),
        ]


class LookUpSerializer(work.StateSerializer):
    scenario = serializers.IntegerField(source="scenario_id")
    placed = serializers.IntegerField(help_text="How many schools it was sure of.")


class WaitingRoute(ScenarioRoute):
    serializer_class = WaitingSchoolSerializer
    queryset = WaitingSchool.objects.none()

    def school(self, pk: int) -> WaitingSchool:
        return get_object_or_404(self.scenario.waiting_schools, pk=pk)

    def entry(self, before: Document) -> Document:
        for name in ("id", "name", *Address._fields):
            self.body[name].otherwise("").text()
        entry = {name: value for name, value in (before | self.body.mapping()).items() if value is not None}
        for name in ("name", "street"):
            if not entry.get(name, "").strip():
                self.body[name].refuse("must be given")
        return entry


class WaitingSchools(WaitingRoute):
    @operation("List the schools that wait for a location", gives=WaitingSchoolSerializer(many=True))
    def get(self, request: Request, scenario_id: int) -> Response:
        return self.listed(self.scenario.waiting_schools.all())

    @operation(
        "Add a school by its address", takes=NEW, gives={201: WaitingSchoolSerializer}, parameters=[IF_MATCH]
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        entry = self.entry({})
        with self.editing(f"Saved the address of {entry['name']}."):
            key = entry.setdefault("id", waiting.unused_id(self.scenario, entry["name"]))
            if key in waiting.placed_ids(self.scenario) or self.scenario.waiting_schools.filter(key=key):
                self.body["id"].refuse(f"{shown(key)} is already the id of a school or a place")
            school = waiting.hold(self.scenario, entry)
        return Response(self.get_serializer(school).data, 201)


class OneWaitingSchool(WaitingRoute):
    @operation("Read a waiting school, with its match")
    def get(self, request: Request, scenario_id: int, waiting_id: int) -> Response:
        return Response(self.get_serializer(self.school(waiting_id)).data)

    @operation("Change a waiting school", takes=CHANGE, parameters=[IF_MATCH])
    def patch(self, request: Request, scenario_id: int, waiting_id: int) -> Response:
        with self.editing(f"Saved the address of {self.school(waiting_id)}."):
            school = waiting.hold(self.scenario, self.entry(waiting.entry_of(self.school(waiting_id))))
        return Response(self.get_serializer(school).data)

    @operation("Remove a waiting school", gives={204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, scenario_id: int, waiting_id: int) -> Response:
        with self.editing(f"Removed {self.school(waiting_id)}."):
            self.school(waiting_id).delete()
        return Response(status=204)


class Place(WaitingRoute):
    @operation(
        "Give a waiting school its location, which makes it one of the schools",
        takes=PIN,
        gives={201: shapes.SCHOOL},
        parameters=[IF_MATCH],
    )
    def post(self, request: Request, scenario_id: int, waiting_id: int) -> Response:
        with self.editing(f"Placed {self.school(waiting_id)}."):
            point = self.body["latitude"].number(-90, 90), self.body["longitude"].number(-180, 180)
            waiting.check_pin(self.scenario, point)
            waiting.place(school := self.school(waiting_id), point)
        return Response(school_entry(self.scenario.schools.get(school__key=school.key)), 201)


class ShowsLookUps(Route):
    serializer_class = LookUpSerializer
    queryset = LookUp.objects.select_related("job")


class StartLookUp(ShowsLookUps):
    @operation("Look up the addresses that have no match yet", gives={202: LookUpSerializer})
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        return self.shown(start_look_up(self.user, self.find(Scenario, scenario_id)).pk, 202)


_WAITING = "scenarios/<int:scenario_id>/waiting-schools/"
urlpatterns = [
    path(_WAITING, WaitingSchools.as_view(), name="waiting_schools"),
    path(f"{_WAITING}<int:waiting_id>/", OneWaitingSchool.as_view(), name="waiting_school"),
    path(f"{_WAITING}<int:waiting_id>/place/", Place.as_view(), name="place_school"),
    path("scenarios/<int:scenario_id>/look-ups/", StartLookUp.as_view(), name="start_look_up"),
    *work.row_routes(
        "look-ups/<int:look_up_id>/",
        "look_up",
        ShowsLookUps,
        read="Read a look-up of addresses",
        stop="Stop a look-up of addresses",
    ),
]
