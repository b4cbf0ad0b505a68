"""A plan as RFC 7946 GeoJSON: a point for each school, and a line for each bus, on its streets if known."""

from itertools import groupby

from solver.inner import BusDoc, Document
from transfer_planner.base.core.maps import feature
from transfer_planner.plans.planning.legs import Leg, plan_legs
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.streets import Streets
from transfer_planner.roads import CREDIT


def plan_geojson(plan: Plan, streets: Streets) -> Document:
    hubs, legs = plan.document.get("hubs") or [], plan_legs(plan, streets)
    schools = [
        feature(
            "Point",
            [school["longitude"], school["latitude"]],
            {"feature": "school", "id": school["id"], "name": school["name"], "hub": school["id"] in hubs},
        )
        for school in plan.snapshot.document["schools"]
    ]
    buses = [_bus(bus, legs[bus["id"]]) for bus in plan.document.get("buses") or []]
    credit = {"attribution": CREDIT} if streets.traced else {}
    return {"type": "FeatureCollection", "features": schools + buses, "tracing": streets.pending} | credit


def _bus(bus: BusDoc, legs: list[Leg]) -> Document:
    points = [point for point, _ in groupby(point for leg in legs for point in leg.points)]
    # Two schools may share one spot, and a line needs two positions.
    line = [[longitude, latitude] for latitude, longitude in (points * 2 if len(points) == 1 else points)]
    described = [
        {
            "from": leg.origin,
            "to": leg.destination,
            "travel": leg.source,
            "follows_streets": leg.follows_streets,
            "streets": leg.streets,
        }
        for leg in legs
    ]
    return feature("LineString", line, {"feature": "bus", **bus, "legs": described})
