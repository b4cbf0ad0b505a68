"""How children get home when no bus can bring them back in time."""

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from transfer_planner.api import shapes, work
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute, operation
from transfer_planner.api.idempotency import idempotent
from transfer_planner.api.routes.comparing import LATE_PAIR
from transfer_planner.api.shapes import NUMBER, REMEDY, list_of, record
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.remedies import choosing, services
from transfer_planner.year.remedies.documents import chosen
from transfer_planner.year.remedies.models import Pricing
from transfer_planner.year.remedies.offers import offers

_PRICE = record(dict.fromkeys(("missed_bus_home", "buses", "dollars"), NUMBER))
_OFFER = record({"pair": LATE_PAIR, "remedies": list_of(record({"remedy": REMEDY}, {"price": _PRICE}))})
REMEDIES = shapes.named(
    "Remedies", record({"chosen": list_of(REMEDY), "offers": list_of(_OFFER)}, {"priced_revision": NUMBER})
)
START = shapes.named(
    "StartPricing", record({}, {"time_limit": work.REQUEST["time_limit"]}, closed=True), {"time_limit": 60}
)


class ShowsRemedies(ScenarioRoute):
    def standing(self) -> Response:
        self.scenario = self.find(Scenario, self.scenario.pk)
        document, pricing = scenario_document(self.scenario), services.latest_pricing(self.scenario)
        offered = [
            {
                "pair": pair._asdict(),
                "remedies": [
                    {"remedy": each, "price": services.price_of(each, pricing)} for each in remedies
                ],
            }
            for pair, remedies in offers(document)
        ]
        revision = pricing.snapshot.revision if pricing and pricing.prices is not None else None
        return Response({"chosen": chosen(document), "offers": offered, "priced_revision": revision})


class Remedies(ShowsRemedies):
    @operation(
        "List the pairs that miss the bus home, their remedies, and those chosen", gives={200: REMEDIES}
    )
    def get(self, request: Request, scenario_id: int) -> Response:
        return self.standing()

    @operation("Choose a remedy", takes=REMEDY, gives={200: REMEDIES}, parameters=[IF_MATCH])
    def post(self, request: Request, scenario_id: int) -> Response:
        with self.locked() as revision:
            choosing.choose(self.user, self.scenario, self.body.mapping(), seen_revision=revision)
        return self.standing()


class OneRemedy(ShowsRemedies):
    @operation("Remove the remedy at this position, from 0", gives={200: REMEDIES}, parameters=[IF_MATCH])
    def delete(self, request: Request, scenario_id: int, position: int) -> Response:
        with self.locked() as revision:
            choosing.remove(self.user, self.scenario, position, seen_revision=revision)
        return self.standing()


class Afternoon(ScenarioRoute):
    @operation(
        "Replace the afternoon's own limits",
        takes=shapes.AFTERNOON,
        gives={200: shapes.AFTERNOON},
        parameters=[IF_MATCH],
    )
    def put(self, request: Request, scenario_id: int) -> Response:
        with self.locked() as revision:
            choosing.limit_afternoon(self.user, self.scenario, self.body.mapping(), seen_revision=revision)
        return Response(self.scenario.extra.get("afternoon", {}))


class PricingSerializer(work.StateSerializer):
    scenario = serializers.IntegerField(source="snapshot.scenario_id")
    revision = serializers.IntegerField(source="snapshot.revision")


class ShowsPricings(Route):
    serializer_class = PricingSerializer
    queryset = Pricing.objects.select_related("job", "snapshot").defer("snapshot__document")


class Pricings(ShowsPricings):
    @operation("Try and price every remedy on offer", takes=START, gives={202: PricingSerializer})
    @idempotent
    def post(self, request: Request, scenario_id: int) -> Response:
        scenario = self.find(Scenario, scenario_id)
        seconds = work.read_budget(self.body, services.DEFAULT_TIME_LIMIT)["time_limit"]
        return self.shown(services.start_pricing(self.user, scenario, seconds).pk, 202)


urlpatterns = [
    path("scenarios/<int:scenario_id>/afternoon/", Afternoon.as_view(), name="afternoon_limits"),
    path("scenarios/<int:scenario_id>/remedies/", Remedies.as_view(), name="remedies"),
    path("scenarios/<int:scenario_id>/remedies/<int:position>/", OneRemedy.as_view(), name="remedy"),
    path("scenarios/<int:scenario_id>/pricings/", Pricings.as_view(), name="start_pricing"),
    *work.row_routes(
        "pricings/<int:pricing_id>/",
        "pricing",
        ShowsPricings,
        read="Read how a pricing of remedies is going",
        stop="Stop a pricing and keep the prices that it has",
    ),
]
