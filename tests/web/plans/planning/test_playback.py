"""The playback of synthetic plans, held to the bus tables, which count children in another way."""

from collections import Counter

import pytest
from django.urls import reverse

import solver
from solver.inner import bus_tables, parse_clock, plan_from_routes
from tests.support.scenarios import school, three_schools, three_schools_plan, with_a_fleet
from tests.support.two_tiers import two_tiers
from tests.web.plans.planning.test_large_plans import large, make_plan  # noqa: F401
from transfer_planner.plans.planning.playback import playback

ROW = [{"id": "1", "schools": ["ash", "beech", "cherry"]}]


def step_at(each, time):
    return [step for step in each["steps"] if step["time"] <= time][-1]


def told(each):
    return [(step["time"], step["state"], step["site"], step.get("bus")) for step in each["steps"][1:]]


def through_a_hub(leaves="07:42:00"):
    scenario = three_schools(demand=[{"from": "ash", "to": "cherry", "students": 5}])
    calls = {
        "1": [("ash", "07:32:00"), ("beech", "07:37:00")],
        "2": [("beech", leaves), ("cherry", "07:47:00")],
    }
    buses = [
        {"id": bus, "kind": "hub", "stops": [{"school": s, "arrive": t, "depart": t} for s, t in stops]}
        for bus, stops in calls.items()
    ]
    legs = [{"bus": bus, "board": 0, "alight": 1} for bus in calls]
    journeys = [scenario["demand"][0] | {"legs": legs}]
    return scenario, three_schools_plan() | {"hubs": ["beech"], "buses": buses, "journeys": journeys}


def from_a_yard():
    scenario = with_a_fleet()
    return scenario, plan_from_routes(scenario, [{"vehicle": "lift", "schools": ROW[0]["schools"]}])


def from_a_depot():
    scenario = three_schools(costs={"depot": {"latitude": 35.28, "longitude": -94.4}})
    return scenario, plan_from_routes(scenario, ROW)


def an_afternoon():
    scenario = two_tiers(rules={"loading_minutes": 2, "stop_minutes": 1})
    routes = [{"schools": ["dogwood", "cherry", "ash", "beech"]}]
    return scenario, plan_from_routes(scenario, routes, {"period": "afternoon"})


def grades_apart():
    scenario = three_schools()
    scenario["schools"][0] = school("ash", 35.3, grade_times={"K": {"ready": "07:40"}})
    scenario["demand"] = [{"from": "ash", "to": "beech", "students": 2, "grade": grade} for grade in "K3"]
    return scenario, plan_from_routes(scenario, ROW)


@pytest.mark.parametrize("make", [through_a_hub, from_a_yard, from_a_depot, an_afternoon, grades_apart])
def test_every_child_is_in_one_place_at_every_minute(make):
    scenario, plan = make()
    played, tables = playback(scenario, plan), bus_tables(scenario, plan)
    everyone = sum(row["students"] for row in scenario["demand"])
    counts = []
    for time in range(played["start"], played["end"] + 1, 60):
        states, loads = Counter(), Counter()
        for group in played["groups"]:
            step = step_at(group, time)
            states[step["state"]] += group["children"]
            loads[step["bus"]] += group["children"] * (step["state"] == "aboard")
        for bus in played["buses"]:
            stops = tables[bus["id"]]
            got_on = sum(stop.on for stop in stops if stop.depart <= time)
            assert loads[bus["id"]] == got_on - sum(stop.off for stop in stops if stop.arrive <= time)
            assert not loads[bus["id"]] or step_at(bus, time)["state"] in ("driving", "standing")
        assert sum(states[state] for state in ("not_left", "waiting", "aboard", "arrived")) == everyone
        counts.append(states)
    assert counts[0]["not_left"] == counts[-1]["arrived"] == everyone
    assert any(states["aboard"] for states in counts)


def test_children_wait_at_their_school_and_again_at_the_hub():
    assert told(playback(*through_a_hub())["groups"][0]) == [
        (parse_clock("07:30"), "waiting", "ash", "1"),
        (parse_clock("07:32"), "aboard", "beech", "1"),
        (parse_clock("07:37"), "waiting", "beech", "2"),
        (parse_clock("07:42"), "aboard", "cherry", "2"),
        (parse_clock("07:47"), "arrived", "cherry", None),
    ]


def test_children_whom_no_bus_takes_wait_to_the_end():
    missed = playback(*through_a_hub(leaves="07:36:00"))["groups"][0]
    assert told(missed)[-1] == (parse_clock("07:37"), "waiting", "beech", None)
    half = plan_from_routes(three_schools(), [{"schools": ["ash", "beech"]}])
    ends = {each["children"]: told(each)[-1][1:] for each in playback(three_schools(), half)["groups"]}
    assert ends == {3: ("arrived", "beech", None), 4: ("waiting", "beech", None)}


def test_each_group_waits_from_its_own_bell():
    waits = {group["grade"]: told(group)[0][0] for group in playback(*grades_apart())["groups"]}
    assert sorted(waits.values()) == [parse_clock("07:30"), waits["K"]] and waits["K"] == parse_clock("07:40")
    scenario, plan = an_afternoon()
    groups = playback(scenario, plan)["groups"]
    bells = {"ash": "15:00", "cherry": "15:20", "dogwood": "15:20"}
    assert {group["from"]: told(group)[0][0] for group in groups} == {
        s: parse_clock(t) for s, t in bells.items()
    }
    late = sum(group["children"] for group in groups if group["late"])
    assert late == solver.verify(scenario, plan).totals["late_students"] > 0


def test_a_vehicle_drives_empty_from_its_yard_and_back():
    steps = [(step["state"], step["site"]) for step in playback(*from_a_yard())["buses"][0]["steps"]]
    assert steps[:3] == [("not_started", "yard"), ("driving_empty", "ash"), ("standing", "ash")]
    assert steps[-3:] == [("driving", "cherry"), ("driving_empty", "yard"), ("finished", "yard")]


def test_a_large_plan_plays_the_buses_that_its_page_shows(large, as_viewer):  # noqa: F811
    page = as_viewer.get(large.get_absolute_url(), {"page": 2})
    url = reverse("planning:playback", args=[large.pk], query={"page": 2})
    played = as_viewer.get(url).json()
    assert f'data-url="{url}" data-scope="Showing 3 of the 8 buses.' in page.text
    assert [bus["id"] for bus in played["buses"]] == [bus.id for bus in page.context["routes"].buses]
    assert [group["from"] for group in played["groups"]] == ["s3", "s4", "s5"]
