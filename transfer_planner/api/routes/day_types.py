from django.db.models import Prefetch, QuerySet
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document, Field, format_clock
from transfer_planner.api import shapes
from transfer_planner.api.base import Route, list_all, operation, read_date
from transfer_planner.api.idempotency import idempotent
from transfer_planner.api.routes.publishing import DATE
from transfer_planner.year.publishing.bells import BELLS
from transfer_planner.year.publishing.day_plans import accept
from transfer_planner.year.publishing.day_types import MAX_SHIFT, remove_day_type, save_day_type, schools_of
from transfer_planner.year.publishing.models import DayPlan, DayType
from transfer_planner.year.publishing.service import live_versions

TIMES = [bell for bells in BELLS.values() for bell in bells]
SHIFTS = ("morning_shift", "afternoon_shift")
_OWN_TIMES = shapes.record({}, dict.fromkeys(TIMES, shapes.CLOCK), closed=True)
_MAY_HAVE = {
    "weekdays": shapes.list_of(shapes.whole(0, 6)),
    "dates": shapes.list_of(DATE),
    **dict.fromkeys(SHIFTS, shapes.whole(-MAX_SHIFT, MAX_SHIFT)),
    "bells": {"type": "object", "additionalProperties": _OWN_TIMES},
}
SAVE = shapes.named(
    "SaveDayType",
    shapes.record({"name": shapes.TEXT}, _MAY_HAVE, closed=True),
    {"name": "Early release", "weekdays": [2], "afternoon_shift": -90},
)
ACCEPT = shapes.named(
    "AcceptDayPlan",
    shapes.record({"acknowledged": shapes.TEXT}, closed=True),
    {"acknowledged": "Staff stay late."},
)


@extend_schema_field(_MAY_HAVE["bells"])
class BellsField(serializers.JSONField):
    pass


class DayPlanSerializer(serializers.ModelSerializer[DayPlan]):
    pending = serializers.BooleanField(source="is_pending")
    problem = serializers.CharField(allow_blank=True, help_text="Why there is no plan.")

    class Meta:
        model = DayPlan
        fields = [
            "id",
            "publication",
            "period",
            "plan",
            "broke",
            "pending",
            "problem",
            "held",
            "acknowledged",
        ]


class DayTypeSerializer(serializers.ModelSerializer[DayType]):
    weekdays = serializers.ListField(child=serializers.IntegerField(), help_text="Monday is 0.")
    dates = serializers.ListField(child=serializers.DateField())
    bells = BellsField()
    plans = DayPlanSerializer(source="day_plans", many=True)

    class Meta:
        model = DayType
        fields = ["id", "name", "weekdays", "dates", *SHIFTS, "bells", "applies_from", "plans"]


class ShowsDayTypes(Route):
    serializer_class = DayTypeSerializer
    queryset = DayType.objects.filter(retired_on=None)

    def get_queryset(self) -> QuerySet[DayType]:
        live = live_versions(self.user.district, timezone.localdate())
        days = DayPlan.objects.filter(publication__in=live).select_related("job").order_by("pk")
        return super().get_queryset().prefetch_related(Prefetch("day_plans", days))

    def save(self, replacing: DayType | None = None) -> int:
        body = self.body
        return save_day_type(
            self.user,
            name=body["name"].text(),
            weekdays=[day.whole(0, 6) for day in body["weekdays"].otherwise([]).items()],
            dates=[read_date(day) for day in body["dates"].otherwise([]).items()],
            morning_shift=body["morning_shift"].otherwise(0).whole(-MAX_SHIFT, MAX_SHIFT),
            afternoon_shift=body["afternoon_shift"].otherwise(0).whole(-MAX_SHIFT, MAX_SHIFT),
            bells=self.bells(body["bells"].otherwise({})),
            replacing=replacing,
        ).pk

    def bells(self, field: Field) -> Document:
        schools, bells = schools_of(live_versions(self.user.district, timezone.localdate())), {}
        for key in field.mapping():
            if key not in schools:
                field[key].refuse("is not a school in a published plan")
            field[key].allow_only(TIMES)
            if own := {
                bell: format_clock(field[key][bell].clock()) for bell in TIMES if field[key][bell].given
            }:
                bells[key] = own
        return bells


class DayTypes(ShowsDayTypes):
    get = list_all("List the day types", DayTypeSerializer)

    @operation("Add a day type", takes=SAVE, gives={201: DayTypeSerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        return self.shown(self.save(), 201)


class OneDayType(ShowsDayTypes):
    @operation("Read a day type, with how its routes stand")
    def get(self, request: Request, day_type_id: int) -> Response:
        return self.shown(day_type_id)

    @operation("Replace a day type from today. The answer has a new id", takes=SAVE)
    def put(self, request: Request, day_type_id: int) -> Response:
        return self.shown(self.save(get_object_or_404(self.get_queryset(), pk=day_type_id)))

    @operation("Remove a day type from today")
    def delete(self, request: Request, day_type_id: int) -> Response:
        remove_day_type(self.user, get_object_or_404(self.get_queryset(), pk=day_type_id))
        return Response(status=204)


class Accept(Route):
    @operation(
        "Accept held routes that leave children with no way home",
        takes=ACCEPT,
        gives={200: DayPlanSerializer},
    )
    def post(self, request: Request, day_plan_id: int) -> Response:
        day = get_object_or_404(DayPlan, publication__district=self.user.district_id, pk=day_plan_id)
        accept(self.user, day, self.body["acknowledged"].otherwise("").text())
        return Response(DayPlanSerializer(day).data)


urlpatterns = [
    path("day-plans/<int:day_plan_id>/accept/", Accept.as_view(), name="accept_day_plan"),
    path("day-types/", DayTypes.as_view(), name="day_types"),
    path("day-types/<int:day_type_id>/", OneDayType.as_view(), name="day_type"),
]
