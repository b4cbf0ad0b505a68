"""A synthetic district, in which the children from Ash to Cherry change bus at Beech."""

from datetime import date

import pytest
from django.urls import reverse

from tests.support.children import named
from tests.support.scenarios import school, three_schools
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.year.publishing.versions import publish

ROUTES = {
    "morning": {
        "1": [("ash", "07:30"), ("beech", "07:35")],
        "2": [("beech", "07:38"), ("cherry", "07:43")],
        "3": [("dogwood", "07:30"), ("elm", "07:35")],
    },
    "afternoon": {
        "1": [("beech", "15:08"), ("ash", "15:13")],
        "2": [("cherry", "15:00"), ("beech", "15:05")],
        "3": [("elm", "15:00"), ("dogwood", "15:05")],
    },
}
BUSES = {("ash", "beech"): "1", ("ash", "cherry"): "12", ("dogwood", "elm"): "3"}


@pytest.fixture
def town(make_scenario):
    keys = ("ash", "beech", "cherry", "dogwood", "elm")
    schools = [
        school(key, 35.3 + n / 50, -94.4 + n % 2 / 30, dismissal="15:00", due_back="15:30")
        for n, key in enumerate(keys)
    ]
    schools[3]["name"], schools[4]["name"] = "=1+1", "Muñoz\x0b{nb} **Elm**"
    table = [[0 if a == b else 5 for b in keys] for a in keys]
    demand = [{"from": a, "to": b, "students": n} for n, (a, b) in enumerate(BUSES, 2)]
    return make_scenario(
        three_schools(schools=schools, demand=demand, travel={"miles": table, "minutes": table})
    )


@pytest.fixture
def make_plan(town):
    def make(period):
        town.refresh_from_db()
        snapshot, way = current_snapshot(town), 1 if period == "morning" else -1
        journeys = [
            dict(zip(("from", "to"), (row["from"], row["to"])[::way], strict=True))
            | {"students": row["students"]}
            | {
                "legs": [
                    {"bus": bus, "board": 0, "alight": 1} for bus in BUSES[row["from"], row["to"]][::way]
                ]
            }
            for row in snapshot.document["demand"]
        ]
        buses = [
            {"id": bus, "kind": "route", "stops": [{"school": s, "arrive": t, "depart": t} for s, t in stops]}
            for bus, stops in ROUTES[period].items()
        ]
        document = {"format": 1, "status": "feasible", "options": {"strategy": "mixed", "period": period}}
        plan = new_plan(snapshot, document | {"hubs": ["beech"], "buses": buses, "journeys": journeys})
        plan.save()
        return plan

    return make


@pytest.fixture
def publish_town(planner, make_plan):
    def publish_again(**more):
        plans = {period: make_plan(period) for period in ROUTES}
        return publish(planner, effective_from=date(2098, 8, 18), **plans, **more)

    return publish_again


@pytest.fixture
def version(planner, town, publish_town):
    named(planner, town, "Nguyễn Thị Hường", "ash", "cherry", grade="2", language="español")
    named(planner, town, "Ļōm̧ao̧ N̄eņ", "dogwood", "elm", language="Marshallese")
    return publish_town(bus_names={"morning": {"1": {"number": "41", "driver": "Renée Oak"}}})


@pytest.fixture
def fetch(as_planner):
    def get(version, name, client=as_planner, **query):
        response = client.get(reverse("reports:version_file", args=[version.pk, name]), query)
        assert response.status_code == 200
        return response.content

    return get
