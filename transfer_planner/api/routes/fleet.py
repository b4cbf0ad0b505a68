"""Vehicles and places, which a district's systems sync as they do demand."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response

from solver.inner import Document, shown
from transfer_planner.api import shapes
from transfer_planner.api.base import IF_MATCH, ScenarioRoute, operation
from transfer_planner.api.routes.sync import SyncRoute, describe_sync
from transfer_planner.scenarios.district import vehicles
from transfer_planner.scenarios.district.changes import remove_school, sync_places
from transfer_planner.scenarios.district.documents import place_entry
from transfer_planner.scenarios.district.storing import UNSTORABLE


def _listing(title: str, name: str, row: Document, example: Document) -> Document:
    return shapes.named(title, shapes.record({name: shapes.list_of(row)}, closed=True), {name: [example]})


VEHICLES = _listing("VehicleSync", "vehicles", shapes.VEHICLE, {"id": "42", "seats": 71})
PLACES = _listing("PlaceSync", "places", shapes.PLACE, {"id": "yard", "latitude": 35.39, "longitude": -94.4})


class Vehicles(SyncRoute):
    @operation("List a scenario's vehicles", gives={200: VEHICLES})
    def get(self, request: Request, scenario_id: int) -> Response:
        return Response({"vehicles": vehicles.listed(self.scenario)})

    @describe_sync("Upsert vehicles by id; a field that is left out stays, and null clears it", VEHICLES)
    def patch(self, request: Request, scenario_id: int) -> Response:
        return self.sync("vehicles", vehicles.sync, replace=False)

    @describe_sync("Replace all the vehicles; with none, plans use like buses", VEHICLES)
    def put(self, request: Request, scenario_id: int) -> Response:
        return self.sync("vehicles", vehicles.sync, replace=True)


class OneVehicle(ScenarioRoute):
    @operation("Remove a vehicle", gives={204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, scenario_id: int, vehicle_key: str) -> Response:
        with self.editing(f"Removed the vehicle {shown(vehicle_key)}."):
            listed = {vehicle["id"]: vehicle for vehicle in vehicles.listed(self.scenario)}
            if listed.pop(vehicle_key, None) is None:
                raise Http404
            vehicles.store(self.scenario, list(listed.values()))
        return Response(status=204)


class Places(SyncRoute):
    @operation("List a scenario's yards and other places", gives={200: PLACES})
    def get(self, request: Request, scenario_id: int) -> Response:
        return Response({"places": list(map(place_entry, self.scenario.places.select_related("school")))})

    @describe_sync("Upsert places by id; a field that is left out stays, and null clears it", PLACES)
    def patch(self, request: Request, scenario_id: int) -> Response:
        return self.sync("places", sync_places, replace=False)

    @describe_sync("Replace all the places", PLACES)
    def put(self, request: Request, scenario_id: int) -> Response:
        return self.sync("places", sync_places, replace=True)


class OnePlace(ScenarioRoute):
    @operation("Remove a place that no vehicle uses", gives={204: None}, parameters=[IF_MATCH])
    def delete(self, request: Request, scenario_id: int, place_key: str) -> Response:
        with self.editing(f"Removed the place {shown(place_key)}."):
            if UNSTORABLE.search(place_key):
                raise Http404
            remove_school(get_object_or_404(self.scenario.places, school__key=place_key))
        return Response(status=204)


urlpatterns = [
    path("scenarios/<int:scenario_id>/vehicles/", Vehicles.as_view(), name="vehicles"),
    path("scenarios/<int:scenario_id>/vehicles/<path:vehicle_key>/", OneVehicle.as_view(), name="vehicle"),
    path("scenarios/<int:scenario_id>/places/", Places.as_view(), name="places"),
    path("scenarios/<int:scenario_id>/places/<path:place_key>/", OnePlace.as_view(), name="place"),
]
