from typing import Any

from django.db.models import Prefetch
from django.http import Http404
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import MAX_MILES, seat_balance
from transfer_planner.advice.placement import arrivals, deciding, rejections, studies, wishes
from transfer_planner.advice.placement.models import Proposal, Study, Suggestion
from transfer_planner.advice.placement.standing import Ledger, Standing
from transfer_planner.api import shapes, work
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute, list_all, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.api.shapes import FLAG, NUMBER, TEXT, list_of, record
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario

MAX_ID = 2**63 - 1
WHOLE = {"type": "integer"}
CLASS = {"school": TEXT, "grade": TEXT}
CHILD = {"zoned": TEXT, "grade": TEXT}
CHILD_MAY_HAVE = {"name": TEXT, "student_id": TEXT, "already_enrolled": FLAG}
START_MAY_HAVE = {
    "time_limit": work.REQUEST["time_limit"],
    "seed": work.REQUEST["seed"],
    "class_size": shapes.whole(1, studies.MAX_CLASS_SIZE),
}
START = shapes.named(
    "StartPlacement",
    record({"kind": shapes.one_of(Study.Kind.values)}, START_MAY_HAVE, closed=True),
    {"kind": "seats", "time_limit": 30},
)
DECISION = shapes.named(
    "PlacementDecision",
    record(
        {"decision": shapes.one_of(deciding.DECISIONS), "suggestions": list_of(shapes.whole(1, MAX_ID))},
        closed=True,
    ),
    {"decision": "accept", "suggestions": [1, 2]},
)
RULES = shapes.named(
    "PlacementRules",
    record(
        {},
        {
            "max_miles": shapes.number(0, MAX_MILES),
            "forbidden": list_of(record({"from": TEXT, "to": TEXT}, {"grade": TEXT, "siblings": TEXT})),
            "siblings": list_of(record({"id": TEXT, "from": TEXT, "grades": list_of(TEXT)})),
        },
        closed=True,
    ),
    {"max_miles": 6},
)
TO_RANK = shapes.named("ChildToRank", record(CHILD, closed=True), {"zoned": "ash", "grade": "K"})
TO_PLACE = shapes.named(
    "ChildToPlace",
    record(CHILD | {"attending": TEXT}, CHILD_MAY_HAVE, closed=True),
    {"zoned": "ash", "grade": "K", "attending": "birch"},
)
REJECTION = record({"id": WHOLE} | dict.fromkeys(("origin", "destination", "grade", "siblings"), TEXT))
CHOICE = record(
    {"school": TEXT, "new_bus": FLAG, "buses": list_of(TEXT), "vehicle": shapes.or_null(TEXT), "fits": FLAG}
    | dict.fromkeys(("miles", "added_cost", "added_miles"), NUMBER)
    | dict.fromkeys(("free_seats", "depart", "arrive"), WHOLE)
)


class SuggestionSerializer(serializers.ModelSerializer[Suggestion]):
    state = serializers.SerializerMethodField(help_text="open, accepted or rejected.")
    accepted = serializers.SerializerMethodField(help_text="How many of its children have been accepted.")
    stale = serializers.SerializerMethodField(help_text="Why it can no longer be accepted, or empty.")

    class Meta:
        model = Suggestion
        fields = ["id", "origin", "destination", "grades", "siblings", "state", "accepted", "stale"]

    def standing(self, row: Suggestion) -> Standing:
        snapshot = row.proposal.study.snapshot
        ledgers: dict[int, Ledger] = self.context.setdefault("ledgers", {})  # type: ignore[attr-defined]
        if snapshot.scenario_id not in ledgers:
            ledgers[snapshot.scenario_id] = Ledger(snapshot.scenario)
        return ledgers[snapshot.scenario_id].standing(row, snapshot.revision)

    def get_state(self, row: Suggestion) -> str:
        return self.standing(row).state.value

    def get_accepted(self, row: Suggestion) -> int:
        return self.standing(row).accepted

    def get_stale(self, row: Suggestion) -> str:
        return self.standing(row).stale


class ProposalSerializer(serializers.ModelSerializer[Proposal]):
    method = serializers.CharField(help_text="nearest or routes.")
    plan_totals = work.TotalsField(source="plan.totals")
    suggestions = SuggestionSerializer(many=True)

    class Meta:
        model = Proposal
        fields = ["method", "totals", "unplaced", "plan", "plan_totals", "suggestions"]


class PlacementSerializer(work.WorkSerializer):
    kind = serializers.CharField(help_text="seats or classes.")
    class_size = serializers.IntegerField()
    proposals = ProposalSerializer(many=True)
    advice = serializers.ListField(child=serializers.DictField())


class ShowsPlacements(Route):
    serializer_class = PlacementSerializer
    queryset = (
        Study.objects.select_related("job", "snapshot")
        .defer("snapshot__document")
        .prefetch_related(
            Prefetch("proposals", Proposal.objects.select_related("plan").defer("plan__document")),
            "proposals__suggestions",
        )
        .order_by("-pk")
    )


class Placements(ShowsPlacements):
    filterset_class = work.WorkFilter
    get = list_all("List the placement advice", PlacementSerializer)


class Start(ShowsPlacements):
    @operation(
        "Ask where overflow children could go, or where a class would help",
        takes=START,
        gives={202: PlacementSerializer},
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario, body = self.find(Scenario, scenario_id), self.body
        kind, budget = (
            body["kind"].choice(Study.Kind.values),
            work.read_budget(body, studies.DEFAULT_TIME_LIMIT),
        )
        size = body["class_size"].otherwise(studies.DEFAULT_CLASS_SIZE).whole(1, studies.MAX_CLASS_SIZE)
        return self.shown(studies.start_study(self.user, scenario, kind, class_size=size, **budget).pk, 202)


class Decisions(ShowsPlacements):
    @operation("Accept, reject or reopen suggestions", takes=DECISION)
    def post(self, request: Request, placement_id: int) -> Response:
        study = self.find(Study, placement_id)
        ids = [item.whole(1, MAX_ID) for item in self.body["suggestions"].items()]
        deciding.decide(self.user, study, self.body["decision"].choice(deciding.DECISIONS), ids)
        return self.shown(placement_id)


class Rejections(ScenarioRoute):
    @operation("List the rejected moves", gives={200: record({"rejections": list_of(REJECTION)})})
    def get(self, request: Request, scenario_id: int) -> Response:
        rows = rejections.in_force(self.scenario)
        return Response({"rejections": [{"id": row.pk} | row.move._asdict() for row in rows]})


class OneRejection(Route):
    @operation("Undo a rejection", gives={204: None})
    def delete(self, request: Request, scenario_id: int, rejection_id: int) -> Response:
        if not rejections.undo(self.user, self.find(Scenario, scenario_id), rejection_id):
            raise Http404
        return Response(status=204)


class Documents(Route):
    @operation("Get each method's placement document", gives={200: record({})})
    def get(self, request: Request, placement_id: int) -> Response:
        proposals = self.find(Study, placement_id).proposals.all()
        return Response({proposal.method: studies.placement_document(proposal) for proposal in proposals})


class Seats(ScenarioRoute):
    @operation(
        "Read the overflow and the free seats",
        gives={200: record({"seats": list_of(record(CLASS | {"overflow": WHOLE, "free": WHOLE}))})},
    )
    def get(self, request: Request, scenario_id: int) -> Response:
        balance = (
            seat_balance(scenario_document(self.scenario, with_travel=False)) if _has_schools(self) else {}
        )
        seats = [
            {"school": school, "grade": grade, "overflow": max(0, over), "free": max(0, -over)}
            for (school, grade), over in balance.items()
        ]
        return Response({"seats": seats})


class Rules(ScenarioRoute):
    @operation("Read the placement rules", gives={200: RULES})
    def get(self, request: Request, scenario_id: int) -> Response:
        return Response(wishes.wishes_of(self.scenario))

    @operation("Replace the placement rules", takes=RULES, gives={200: RULES}, parameters=[IF_MATCH])
    def put(self, request: Request, scenario_id: int) -> Response:
        with self.locked() as revision:
            wishes.set_wishes(self.user, self.scenario, self.body.mapping(), seen_revision=revision)
        return Response(wishes.wishes_of(self.scenario))


class Ranking(ScenarioRoute):
    @operation(
        "Rank the schools for one new child",
        takes=TO_RANK,
        gives={200: record({"room_at_zoned": FLAG, "choices": list_of(CHOICE)})},
        description="Changes nothing. Times are seconds after midnight.",
    )
    def post(self, request: Request, scenario_id: int) -> Response:
        ranking = arrivals.rank(self.scenario, self.body["zoned"].text(), self.body["grade"].text())
        choices = [choice._asdict() for choice in ranking.choices]
        return Response({"room_at_zoned": ranking.room_at_zoned, "choices": choices})


class NewChild(Route):
    @operation(
        "Place one new child, and find the plan that changes least if the routes are published",
        takes=TO_PLACE,
        gives={201: record({}, {"replan": WHOLE})},
    )
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario, body = self.find(Scenario, scenario_id), self.body
        child: dict[str, Any] = {name: body[name].text() for name in (*CHILD, "attending")}
        child |= {name: body[name].text() for name in ("name", "student_id") if body[name].given}
        enrolled = body["already_enrolled"].otherwise(False).flag()
        replan = arrivals.admit(self.user, scenario, already_enrolled=enrolled, **child)
        return Response({"replan": replan.pk if replan else None}, 201)


class Returns(ScenarioRoute):
    @operation(
        "List the open seats, and who can return in the order they registered",
        gives={
            200: record(
                {
                    "openings": list_of(
                        record(CLASS | {"seats": WHOLE, "away": WHOLE, "children": list_of(WHOLE)})
                    )
                }
            )
        },
    )
    def get(self, request: Request, scenario_id: int) -> Response:
        found = arrivals.queues_for(
            self.user, arrivals.open_seats(self.scenario) if _has_schools(self) else []
        )
        rows = [opening._asdict() | {"children": [child.pk for child in queue]} for opening, queue in found]
        return Response({"openings": rows})


def _has_schools(route: ScenarioRoute) -> bool:
    return route.scenario.schools.exists()


urlpatterns = [
    path("scenarios/<int:scenario_id>/placement/seats/", Seats.as_view(), name="placement_seats"),
    path("scenarios/<int:scenario_id>/placement/rules/", Rules.as_view(), name="placement_rules"),
    path("scenarios/<int:scenario_id>/placement/ranking/", Ranking.as_view(), name="placement_ranking"),
    path("scenarios/<int:scenario_id>/placement/children/", NewChild.as_view(), name="place_child"),
    path("scenarios/<int:scenario_id>/placement/returns/", Returns.as_view(), name="placement_returns"),
    path(
        "scenarios/<int:scenario_id>/placement/rejections/", Rejections.as_view(), name="placement_rejections"
    ),
    path(
        "scenarios/<int:scenario_id>/placement/rejections/<int:rejection_id>/",
        OneRejection.as_view(),
        name="placement_rejection",
    ),
    path("scenarios/<int:scenario_id>/placements/", Start.as_view(), name="start_placement"),
    path("placements/", Placements.as_view(), name="placements"),
    *work.row_routes(
        "placements/<int:placement_id>/",
        "placement",
        ShowsPlacements,
        read="Read placement advice",
        stop="Stop placement advice and keep what is found",
    ),
    path("placements/<int:placement_id>/decisions/", Decisions.as_view(), name="decide_placement"),
    path("placements/<int:placement_id>/documents/", Documents.as_view(), name="placement_documents"),
]
