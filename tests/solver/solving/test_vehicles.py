"""Vehicles, places and the children's rules, each in a district small enough to work out by hand."""

import pytest

import solver
from tests.solver.districts import district, line

BUS = {"id": "bus", "count": 4}
VAN = {"id": "van", "seats": 7, "cost_per_bus": 30, "cost_per_mile": 1}
LIFT = {"id": "lift", "seats": 10, "wheelchair_spaces": 1, "cost_per_bus": 80}
# Elm is three miles from each of the others, which are six from each other.
STAR = [[0 if a == b else 3 if 4 in (a, b) else 6 for b in range(5)] for a in range(5)]
CROSSING = dict.fromkeys(["AC", "AD", "BC", "BD"], 2)


def fleet(miles, demand, *vehicles, **rules):
    """A bus costs $100 and $2 a mile, and nobody may be late."""
    rules = {"max_late_minutes": 0, **rules}
    scenario = district(miles, demand, seats=50, cost_per_bus=100, cost_per_mile=2, **rules)
    scenario["fleet"]["vehicles"] = list(vehicles or [BUS])
    return scenario


def solve(scenario, **options):
    plan = solver.solve(scenario, options, time_limit=60, iterations=1_000, threads=1)
    assert "reasons" in plan or solver.verify(scenario, plan).faults == ()
    return plan


def runs(plan):
    return sorted(
        (bus["vehicle"], "".join(stop["school"][0].upper() for stop in bus["stops"])) for bus in plan["buses"]
    )


def messages(scenario, **options):
    """Each reason's words, once its fix has been seen to work."""
    reasons = solve(scenario, **options)["reasons"]
    for reason in reasons:
        assert "reasons" not in solve(scenario, **options | reason["fix"])
    return [reason["message"] for reason in reasons]


@pytest.mark.parametrize("strategy", ["direct", "hub", "hybrid", "multi_stop", "circuit", "mixed"])
def test_a_few_children_take_the_van_and_that_is_proven(strategy):
    plan = solve(fleet(line(0, 4), {"AB": 5}, BUS, VAN), strategy=strategy)
    assert (runs(plan), plan["status"], plan["bound"]) == ([("van", "AB")], "optimal", 34)


def test_too_many_for_the_van_take_a_bus_or_two_vans():
    assert runs(solve(fleet(line(0, 8), {"AB": 9}, BUS, VAN))) == [("bus", "AB")]
    plan = solve(fleet(line(0, 8), {"AB": 9}, BUS, VAN | {"count": 2}))
    assert ([bus["id"] for bus in plan["buses"]], plan["totals"]["cost"]) == (["van-1", "van-2"], 76)


def test_a_wheelchair_takes_the_lift_bus():
    scenario = fleet(line(0, 4), {"AB": 5}, BUS, VAN, LIFT)
    scenario["demand"][0]["wheelchairs"] = 1
    plan = solve(scenario)
    assert (runs(plan), plan["journeys"][0]["wheelchairs"]) == ([("lift", "AB")], 1)


def test_the_nearer_yard_sends_its_bus_and_the_empty_miles_count():
    yards = [{"id": name, "from": name, "to": name} for name in ("cedar", "dogwood")]
    plan = solve(fleet(line(0, 4, 9, 5), {"AB": 5}, *yards))
    assert (runs(plan), plan["totals"]["miles"]) == ([("dogwood", "AB")], 10)


def test_a_passing_bus_is_billed_for_no_miles_in_the_period_that_it_runs():
    shift = {"from": "alder", "free": "07:30", "to": "cedar", "due": "07:48"}
    passing = {"id": "42", "cost_per_bus": 15, "morning": shift, "afternoon": False}
    scenario = fleet(line(0, 4, 6), {"AB": 5}, BUS, passing)
    assert solve(scenario)["totals"]["cost"] == 15
    assert runs(solve(scenario, period="afternoon")) == [("bus", "BA")]
    shift["due"] = "07:47:59"
    assert runs(solve(scenario)) == [("bus", "AB")]


def test_a_paid_minimum_makes_empty_miles_cheaper_than_a_second_driver():
    paid = {"cost_per_bus": 0, "cost_per_hour": 30, "paid_minimum_minutes": 120}
    plan = solve(fleet(line(0, 1, 5, 6), {"AB": 3, "CD": 3}, BUS | paid))
    assert (runs(plan), plan["totals"]["cost"]) == ([("bus", "ABCD")], 72)


def test_full_costs_search_like_buses_on_their_pay():
    scenario = district(line(0, 1, 5, 6), {"AB": 3, "CD": 3}, cost_per_mile=2, max_late_minutes=0)
    scenario["costs"] = {"driver_hourly_pay": 30, "paid_minimum_minutes": 120}
    assert solve(scenario)["totals"]["buses"] == 2
    plan = solve(scenario, strategy="circuit", full_costs=True)
    assert (plan["totals"]["cost"], plan["totals"]["full_cost"], plan["bound"]) == (12, 72, 72)


def car_park(**rules):
    scenario = fleet(STAR, CROSSING, transfer_minutes=2, **rules)
    place = scenario["schools"].pop()
    scenario["places"] = [{name: place[name] for name in ("id", "latitude", "longitude")} | {"hub": True}]
    return scenario


@pytest.mark.parametrize("strategy", ["hybrid", "mixed"])
def test_buses_swap_children_at_a_car_park_if_the_aide_is_worth_it(strategy):
    plan = solve(car_park(), strategy=strategy, fleet={"cost_per_hub": 20})
    assert (plan["hubs"], plan["totals"]["cost"]) == (["elm"], 244)
    dear = solve(car_park(), strategy=strategy, fleet={"cost_per_hub": 500})
    assert (dear["totals"]["changing_students"], dear["totals"]["cost"]) == (0, 448)


def test_kindergartners_stay_on_one_bus():
    scenario = car_park(no_change_grades=["K"])
    for row in scenario["demand"][1:3]:
        row["grade"] = "K"
    plan = solve(scenario)
    assert runs(plan) == [("bus", "AED"), ("bus", "BEC")]
    assert [len(journey["legs"]) for journey in plan["journeys"] if journey.get("grade") == "K"] == [1, 1]


def test_a_later_bell_for_one_grade_saves_a_bus():
    scenario = fleet(line(0, 6, 12), {"AB": 3, "AC": 3})
    assert solve(scenario)["status"] == "infeasible"
    scenario["demand"][1]["grade"] = "K"
    scenario["schools"][2]["grade_times"] = {"K": {"start": "08:06"}}
    assert runs(solve(scenario)) == [("bus", "ABC")]


def test_buses_take_turns_at_one_bay():
    scenario = fleet(line(8, 0, 16), {"AB": 3, "AC": 3}, keep_parking=True, stop_minutes=4)
    scenario["schools"][0]["parking"] = 1
    assert sorted(bus["stops"][0]["depart"] for bus in solve(scenario)["buses"]) == ["07:30:00", "07:34:00"]
    scenario["rules"]["stop_minutes"] = 7
    assert any("more buses wait" in words for words in messages(scenario))


def test_slow_boarding_takes_another_bus():
    scenario = fleet(line(0, 4, 8), {"AC": 3, "BC": 36})
    assert len(solve(scenario, rules={"seconds_per_child": 10})["buses"]) == 1
    assert len(solve(scenario, rules={"seconds_per_child": 10.1})["buses"]) == 2


def test_nobody_arrives_too_long_before_the_bell():
    plan = solve(fleet(line(0, 2), {"AB": 3}, max_early_minutes=10))
    assert [stop["arrive"] for stop in plan["buses"][0]["stops"]] == ["07:44:00", "07:50:00"]


@pytest.mark.parametrize("strategy", ["circuit", "mixed"])
def test_on_time_does_not_make_more_children_late_to_save_a_bus(strategy):
    scenario = fleet(line(0, 3, 20), {"AB": 6, "CA": 2}, max_late_minutes=60)
    assert solve(scenario, strategy=strategy)["totals"]["late_students"] == 8
    plan = solve(scenario, strategy=strategy, objective="on_time")
    assert (plan["totals"]["late_students"], plan["status"], plan["totals"]["cost"]) == (2, "optimal", 246)


def test_a_tie_goes_to_a_preferred_vehicle_and_none_is_used_that_is_out():
    scenario = fleet(line(0, 4), {"AB": 5}, {"id": "41"}, {"id": "42"})
    for one, other in ("41", "42"), ("42", "41"):
        assert runs(solve(scenario, prefer_vehicles=[one])) == [(one, "AB")]
        assert runs(solve(scenario, prefer_vehicles=[one], without_vehicles=[one])) == [(other, "AB")]


def test_buses_have_distinct_names_even_if_a_vehicle_is_named_like_one_of_a_kind():
    plan = solve(fleet(line(0, 4), {"AB": 21}, VAN | {"count": 2}, VAN | {"id": "van-2"}))
    assert len({bus["id"] for bus in plan["buses"]}) == 3


def test_a_reason_says_when_a_vehicle_is_free():
    late, more = messages(fleet(line(0, 2), {"AB": 3}, {"id": "42", "from": "birch", "free": "07:59"}))
    assert late.startswith("No vehicle is free before 8:05") and "near Alder" in late
    assert late.endswith("Allow 11 minutes late.") and more.endswith("Add 1 bus, free all morning.")


def test_a_reason_says_that_every_vehicle_is_due_elsewhere():
    [words] = messages(fleet(line(0, 2), {"AB": 3}, {"id": "42", "due": "07:35"}))
    assert "every vehicle is due elsewhere" in words and "More buses will not help" not in words


@pytest.mark.parametrize("vehicles", [[BUS], None])
def test_a_reason_asks_for_a_lift(vehicles):
    scenario = fleet(line(0, 2), {"AB": 3})
    scenario["fleet"]["vehicles"], scenario["demand"][0]["wheelchairs"] = vehicles, 2
    [words] = messages(scenario)
    assert "no vehicle has space" in words and words.endswith("Add 1 bus with a lift, free all morning.")


def test_a_reason_says_that_no_vehicle_runs():
    [words] = messages(fleet(line(0, 2), {"AB": 3}, BUS | {"afternoon": False}), period="afternoon")
    assert words == "No vehicle runs in the afternoon. Add 1 bus, free all afternoon."


def test_reasons_name_the_wait_and_the_grades_that_stay():
    waits = messages(car_park(max_wait_minutes=1, buses=2))
    assert any(words.endswith("Allow waits of 2 minutes at a hub.") for words in waits)
    scenario = car_park(no_change_grades=["K"], buses=2)
    for row in scenario["demand"]:
        row["grade"] = "K"
    assert any(words.endswith("Let every grade change bus.") for words in messages(scenario))


@pytest.mark.parametrize(
    ("vehicle", "place", "cause"),
    [
        ({"from": "west-yard"}, "from", "no school or place"),
        ({"morning": {"to": "west-yard"}}, "morning.to", "no school or place"),
        ({"id": "bus"}, "id", "already the id"),
        ({"id": ""}, "id", "empty"),
        ({"seets": 7}, "seets", "field"),
        ({"afternoon": {"seats": 7}}, "afternoon.seats", "field"),
        ({"seats": 0}, "seats", "1"),
        ({"count": -1}, "count", "0"),
        ({"cost_per_hour": -5}, "cost_per_hour", "0"),
        ({"free": "7 am"}, "free", "a time such as"),
        ({"free": "08:00", "morning": {"due": "07:00"}}, "morning.due", "before the vehicle is free"),
    ],
)
def test_a_bad_vehicle_is_refused_by_place_and_cause(vehicle, place, cause):
    with pytest.raises(solver.InputError) as refusal:
        solve(fleet(line(0, 2), {"AB": 3}, BUS, VAN | vehicle))
    assert refusal.value.place == f"fleet.vehicles[1].{place}" and cause in refusal.value.cause


@pytest.mark.parametrize(
    ("section", "fields", "place"),
    [
        ("places", {"id": "alder"}, "places[0].id"),
        ("demand", {"to": "elm"}, "demand[0].to"),
        ("demand", {"wheelchairs": 3}, "demand[0].wheelchairs"),
        ("schools", {"grade_times": {"K": {"bell": "08:10"}}}, "schools[0].grade_times.K.bell"),
    ],
)
def test_a_bad_place_wheelchair_or_grade_time_is_refused(section, fields, place):
    scenario = car_park()
    scenario[section][0] |= fields
    with pytest.raises(solver.InputError) as refusal:
        solve(scenario)
    assert refusal.value.place == place
