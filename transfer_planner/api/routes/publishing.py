"""Publishing, the history, and what is in force on a date."""

from datetime import date

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.inner import PERIODS, Document, Field
from transfer_planner.api import shapes
from transfer_planner.api.base import Route, date_if_given, list_all, operation, read_date
from transfer_planner.api.idempotency import idempotent
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.scenarios.calendar.days import school_calendar
from transfer_planner.year.publishing import differences, versions
from transfer_planner.year.publishing.buses import LONGEST
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import Service, in_force

DATE = shapes.TEXT | {"format": "date"}
MAX_ID = 2**53
_NAME = shapes.record({}, dict.fromkeys(LONGEST, shapes.TEXT), closed=True)
_BUSES = {"type": "object", "additionalProperties": _NAME}
BUS_NAMES = shapes.named(
    "BusNames",
    shapes.record({}, dict.fromkeys(PERIODS, _BUSES), closed=True),
    {"morning": {"1": {"number": "42", "driver": "Driver A"}}},
)
_MAY_HAVE = {
    "afternoon": shapes.whole(1, MAX_ID),
    "expires_after": DATE,
    "note": shapes.TEXT,
    "acknowledged": shapes.TEXT,
    "bus_names": BUS_NAMES,
}
PUBLISH = shapes.named(
    "Publish",
    shapes.record({"morning": shapes.whole(1, MAX_ID), "effective_from": DATE}, _MAY_HAVE, closed=True),
    {"morning": 1, "effective_from": "2030-08-19", "note": "The start of the year"},
)
_RUNS = shapes.record(
    {
        "plan": shapes.whole(1, MAX_ID),
        "schools": {"type": "object", "additionalProperties": shapes.TEXT},
        "bus_names": _BUSES,
        "document": shapes.PLAN,
    }
)
_SERVICE: Document = {
    "publication": shapes.whole(1, MAX_ID),
    "version": shapes.whole(1),
    "expires_after": DATE,
    "day_type": shapes.TEXT,
    "closed": shapes.TEXT,
    **dict.fromkeys(PERIODS, _RUNS),
}
_MISSING = {"type": "object", "additionalProperties": shapes.TEXT}
IN_FORCE = shapes.named("InForce", shapes.record({"date": DATE, "missing": _MISSING}, _SERVICE))
NOTHING: Document = dict.fromkeys(_SERVICE) | {"missing": {}}


@extend_schema_field(BUS_NAMES)
class BusNamesField(serializers.JSONField):
    pass


class PublicationSerializer(serializers.ModelSerializer[Publication]):
    published_by = serializers.CharField(source="created_by.username")
    published_at = serializers.DateTimeField(source="created_at")
    bus_names = BusNamesField()
    changes = serializers.DictField(help_text="By period, what differs from `previous`.")
    summary = serializers.SerializerMethodField()

    class Meta:
        model = Publication
        fields = [
            *("id", "number", "scenario", "morning", "afternoon", "effective_from", "expires_after"),
            *("published_by", "published_at", "note", "acknowledged", "bus_names"),
            *("previous", "summary", "changes", "exceptions"),
        ]

    def get_summary(self, publication: Publication) -> list[str]:
        return differences.summary(publication)


class ShowsPublications(Route):
    serializer_class = PublicationSerializer
    queryset = Publication.objects.select_related("created_by")


class Publications(ShowsPublications):
    get = list_all("List the published versions", PublicationSerializer)

    @operation("Publish a version", takes=PUBLISH, gives={201: PublicationSerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        body = self.body
        first = read_date(body["effective_from"])
        versions.refuse_backdating(self.user.district, first)
        publication = versions.publish(
            self.user,
            morning=self.plan(body["morning"]),
            afternoon=self.plan(body["afternoon"]) if body["afternoon"].given else None,
            effective_from=first,
            expires_after=date_if_given(body["expires_after"]),
            note=body["note"].otherwise("").text(),
            acknowledged=body["acknowledged"].otherwise("").text(),
            bus_names=_read_bus_names(body["bus_names"].otherwise({})),
        )
        return self.shown(publication.pk, 201)

    def plan(self, field: Field) -> Plan:
        plan = Plan.objects.visible_to(self.user).filter(pk=field.whole(1, MAX_ID)).first()
        return plan or field.refuse("is not one of your district's plans")


class OnePublication(ShowsPublications):
    @operation("Read a version, with what differs from the one before")
    def get(self, request: Request, publication_id: int) -> Response:
        return self.shown(publication_id)


class InForce(Route):
    @operation(
        "Read the published routes for a date",
        gives={(200, "application/json"): IN_FORCE},
        parameters=[OpenApiParameter("date", date, description="Today, if it is left out.")],
    )
    def get(self, request: Request) -> Response:
        query = self.query("date")
        if len(request.query_params.getlist("date")) > 1:
            raise InputError("date", "is given more than once")
        day = date_if_given(query["date"]) or timezone.localdate()
        service = in_force(self.user.district, day)
        closed = school_calendar(self.user.district).why_closed(day) or None
        return Response({"date": day} | (_described(service) if service else NOTHING) | {"closed": closed})


def _described(service: Service) -> Document:
    return {
        "publication": service.publication.pk,
        "version": service.publication.number,
        "expires_after": service.publication.expires_after,
        "day_type": service.day_type and service.day_type.name,
        **{period: _runs(service, period) for period in PERIODS},
        "missing": service.missing,
    }


def _runs(service: Service, period: str) -> Document | None:
    if (plan := service.plans.get(period)) is None:
        return None
    return {
        "plan": plan.pk,
        "schools": site_names(plan.snapshot.document),
        "bus_names": {bus["id"]: vars(service.bus_name(period, bus["id"])) for bus in plan.document["buses"]},
        "document": plan.document,
    }


def _read_bus_names(field: Field) -> Document:
    field.allow_only(PERIODS)
    given = {period: field[period] for period in PERIODS if field[period].given}
    return {
        period: {bus: _read_name(buses[bus]) for bus in buses.mapping()} for period, buses in given.items()
    }


def _read_name(field: Field) -> Document:
    field.allow_only(LONGEST)
    return {part: field[part].text() for part in LONGEST if field[part].given}


urlpatterns = [
    path("in-force/", InForce.as_view(), name="in_force"),
    path("publications/", Publications.as_view(), name="publications"),
    path("publications/<int:publication_id>/", OnePublication.as_view(), name="publication"),
]
