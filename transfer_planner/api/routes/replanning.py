from datetime import date

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import MAX_STUDENTS, PERIODS, Document, Field
from transfer_planner.api import shapes, work
from transfer_planner.api.base import Route, date_if_given, list_all, operation
from transfer_planner.api.errors import Refusal
from transfer_planner.api.idempotency import idempotent
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT
from transfer_planner.year.children.days import PROBLEMS, Day, days_of
from transfer_planner.year.publishing.models import DatedChange
from transfer_planner.year.publishing.timeline import DAY
from transfer_planner.year.publishing.versions import FIRST_DATE, LAST_DATE
from transfer_planner.year.replanning import mending, steps
from transfer_planner.year.replanning.choices import choices_of, reasons_of, sentence
from transfer_planner.year.replanning.issuing import plans_of
from transfer_planner.year.replanning.models import Replan
from transfer_planner.year.replanning.replans import CHOICES, CannotPublish, publish_replan, replan_gently

DATE = shapes.TEXT | {"format": "date"}
VALUES = {
    "students": shapes.whole(1, MAX_STUDENTS),
    "child": shapes.whole(1, 2**53),
    "period": shapes.one_of(PERIODS),
    "details": shapes.record(
        dict.fromkeys(steps.CHILD_DETAILS[:2], shapes.TEXT),
        dict.fromkeys(steps.CHILD_DETAILS[2:], shapes.TEXT) | {"wheelchair": shapes.FLAG},
        closed=True,
    ),
}


def _step(kind: str) -> Document:
    fields = {name: VALUES.get(name, shapes.TEXT) for name in steps.FIELDS[kind]}
    optional = {name: fields.pop(name) for name in steps.OPTIONAL if name in fields}
    return shapes.record({"kind": shapes.one_of([kind])} | fields, optional, closed=True)


ASKED = (
    {
        "changes": shapes.list_of({"oneOf": [_step(kind) for kind in steps.FIELDS if kind != "call_off"]}),
        "effective_from": DATE,
        "expires_after": DATE,
        "time_limit": work.REQUEST["time_limit"],
    }
    | shapes.LIMITS
    | shapes.PERIOD_LIMITS
)
START = shapes.named(
    "StartReplan", shapes.record({}, ASKED, closed=True), {"changes": [{"kind": "lose_bus", "bus": "1"}]}
)
PUBLISH = shapes.named(
    "PublishReplan",
    shapes.record({}, {"choice": shapes.one_of(CHOICES), "acknowledged": shapes.TEXT}, closed=True),
    {"choice": "gentle"},
)
BY_PERIOD = {"type": "object", "additionalProperties": shapes.record({})}
CHOICE = shapes.record(
    {
        "key": shapes.one_of(CHOICES),
        **dict.fromkeys(("affected", "moved", "drivers", "miles", "dollars", "stranded"), shapes.NUMBER),
        "plans": BY_PERIOD | {"additionalProperties": {"type": "integer"}},
        "changes": BY_PERIOD,
    }
)
REASON = shapes.record({"period": shapes.TEXT, "message": shapes.TEXT}, {"fix": shapes.record({})})


NUMBERS = shapes.list_of({"type": "integer"})
RIDERS = shapes.record(
    {"period": shapes.one_of(PERIODS), "students": shapes.whole(1), "children": NUMBERS},
    dict.fromkeys(("old", "new"), shapes.whole()),
)
STRETCH = shapes.record(
    {
        "first_day": DATE,
        "is_usual": shapes.FLAG,
        "summary": shapes.TEXT,
        "plans": CHOICE["properties"]["plans"],
        "riders": shapes.list_of(RIDERS),
    },
    {"last_day": DATE, "published": shapes.whole(1)},
)
PROBLEM = shapes.record(
    {"kind": shapes.one_of(PROBLEMS), "children": NUMBERS}
    | dict.fromkeys(("words", "period", "bus"), shapes.TEXT)
)
A_DAY = shapes.named(
    "Day",
    shapes.record(
        {"date": DATE, "exceptions": NUMBERS, "problems": shapes.list_of(PROBLEM)},
        {"closed": shapes.TEXT, "publication": shapes.whole(1), "day_type": shapes.TEXT},
    ),
)
USUAL_DAYS, MOST_DAYS = 28, 92


class ReplanSerializer(work.StateSerializer):
    base = serializers.IntegerField(source="base_id", help_text="The publication that it changes.")
    published = serializers.IntegerField(source="published_id", allow_null=True)
    effective_from = serializers.DateField()
    expires_after = serializers.DateField(allow_null=True)
    summary = serializers.ListField(child=serializers.CharField())


class ReplanResultSerializer(ReplanSerializer):
    finding = serializers.SerializerMethodField()
    choices = serializers.SerializerMethodField()
    reasons = serializers.SerializerMethodField()
    dates = serializers.SerializerMethodField(
        help_text="Each stretch that differs, by the plans that change least."
    )

    @extend_schema_field(shapes.list_of(STRETCH))
    def get_dates(self, replan: Replan) -> list[Document]:
        choice, may_see = replan.chosen or "gentle", self.context["request"].user.can_see_names
        return [
            {name: getattr(stretch, name) for name in ("first_day", "last_day", "is_usual", "summary")}
            | {
                "published": stretch.published_id,
                "plans": {period: plan.pk for period, plan in plans_of(stretch, choice).items()},
                "riders": [
                    group | {"period": row.period, "children": group["children"] if may_see else []}
                    for row in stretch.outcomes.all()
                    for group in row.riders.get(choice, ())
                ],
            }
            for stretch in replan.shown_stretches
        ]

    def get_finding(self, replan: Replan) -> str:
        return sentence(choices_of(replan))

    @extend_schema_field(shapes.list_of(CHOICE))
    def get_choices(self, replan: Replan) -> list[Document]:
        return [
            {name: getattr(choice, name) for name in CHOICE["properties"]}
            | {"plans": {period: plan.pk for period, plan in choice.plans.items()}}
            for choice in choices_of(replan).values()
        ]

    @extend_schema_field(shapes.list_of(REASON))
    def get_reasons(self, replan: Replan) -> list[Document]:
        return reasons_of(replan)


class ShowsReplans(Route):
    serializer_class = ReplanResultSerializer
    queryset = Replan.objects.select_related("job").order_by("-pk")


class Replans(ShowsReplans):
    def get_serializer_class(self) -> type[ReplanSerializer]:
        return ReplanResultSerializer if self.request.method == "POST" else ReplanSerializer

    get = list_all("List the changes that were tried", ReplanSerializer)

    @operation("Try changes on the published routes", takes=START, gives={202: ReplanResultSerializer})
    @idempotent
    def post(self, request: Request) -> Response:
        body = self.body
        replan = replan_gently(
            self.user,
            body["changes"].otherwise([]).sequence(),
            effective_from=_date(body["effective_from"]),
            expires_after=_date(body["expires_after"]),
            limits={name: body[name].value for name in shapes.LIMITS},
            period_limits={period: work.own_limits(body, period) for period in shapes.PERIOD_LIMITS},
            time_limit=work.read_budget(body, DEFAULT_TIME_LIMIT)["time_limit"],
        )
        return self.shown(replan.pk, 202)


def _date(given: Field) -> date | None:
    if not given.given:
        return None
    text = given.text()
    try:
        return date.fromisoformat(text)
    except ValueError:
        given.refuse("must be a date such as 2026-09-14")


class Publish(ShowsReplans):
    @operation(
        "Make the changes, and publish the chosen plans",
        takes=PUBLISH,
        gives={200: ReplanResultSerializer, 409: shapes.ERROR},
    )
    def post(self, request: Request, replan_id: int) -> Response:
        replan = self.find(Replan, replan_id)
        try:
            publish_replan(
                self.user,
                replan,
                self.body["choice"].otherwise("gentle").text(),
                self.body["acknowledged"].otherwise("").text(),
            )
        except CannotPublish as error:
            raise Refusal(409, "cannot_publish", str(error)) from error
        return self.shown(replan_id)


class DatedChangeSerializer(serializers.ModelSerializer[DatedChange]):
    changes = serializers.ListField(source="steps", child=serializers.DictField())

    class Meta:
        model = DatedChange
        fields = ["id", "first_day", "last_day", "summary", "changes", "routes", "called_off_on"]


class DatedChanges(Route):
    serializer_class, queryset = DatedChangeSerializer, DatedChange.objects.all()
    get = list_all("List the changes for given dates, as they were stated", DatedChangeSerializer)


class CallOff(ShowsReplans):
    @operation(
        "Try its remaining dates without a change for given dates", gives={202: ReplanResultSerializer}
    )
    @idempotent
    def post(self, request: Request, change_id: int) -> Response:
        return self.shown(mending.call_off(self.user, self.find(DatedChange, change_id)).pk, 202)


class Days(Route):
    @operation(
        "Read what runs on each of some days, and what is unsolved",
        gives={200: shapes.list_of(A_DAY)},
        parameters=[
            OpenApiParameter("from", date, description="Today, if it is left out."),
            OpenApiParameter("to", date, description=f"For {USUAL_DAYS} days in all, if it is left out."),
        ],
    )
    def get(self, request: Request) -> Response:
        query = self.query("from", "to")
        if not FIRST_DATE <= (first := date_if_given(query["from"]) or timezone.localdate()) <= LAST_DATE:
            query["from"].refuse(f"must be a date from {FIRST_DATE.year} to {LAST_DATE.year}")
        last = date_if_given(query["to"]) or first + (USUAL_DAYS - 1) * DAY
        if not 0 <= (last - first).days < MOST_DAYS:
            query["to"].refuse(f"must be within {MOST_DAYS} days, and not before the first")
        return Response(list(map(_day, days_of(self.user.district_id, first, last, user=self.user))))


def _day(day: Day) -> Document:
    service = day.service
    return {
        "date": day.date,
        "closed": day.closed or None,
        "publication": service and service.publication.pk,
        "day_type": service and service.day_type and service.day_type.name,
        "exceptions": [change.pk for change in day.exceptions],
        "problems": [
            vars(each) | {"children": [child.pk for child in each.children]} for each in day.problems
        ],
    }


urlpatterns = [
    path("days/", Days.as_view(), name="days"),
    path("dated-changes/", DatedChanges.as_view(), name="dated_changes"),
    path("dated-changes/<int:change_id>/call-off/", CallOff.as_view(), name="call_off"),
    path("replans/", Replans.as_view(), name="replans"),
    *work.row_routes(
        "replans/<int:replan_id>/",
        "replan",
        ShowsReplans,
        read="Read the plans that change least beside the fresh ones, and who is affected",
        stop="Stop searching, and keep the plans found",
    ),
    path("replans/<int:replan_id>/publish/", Publish.as_view(), name="publish_replan"),
]
