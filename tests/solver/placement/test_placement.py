import itertools
import random

import pytest

import solver
from solver.hand_edits import plan_from_routes
from solver.placement.checking import verify_placement
from solver.placement.classes import class_advice
from solver.placement.one_child import rank_schools
from solver.placement.seats import Opening, returns, seat_balance
from tests.solver.districts import district, line, town


def with_seats(scenario, **grades):
    """Each grade lists its schools' overflow, or free seats where negative."""
    for at, school in enumerate(scenario["schools"]):
        school["grades"] = {
            grade: {"capacity": 66, "enrolled": 66 + over[at]} for grade, over in grades.items()
        }
    return scenario


def place(scenario, method="nearest"):
    placement = solver.place(scenario, method, iterations=1_500, time_limit=120)
    assert verify_placement(scenario, placement) == []
    return placement


def rows(placement):
    return sorted(
        ((row["from"][0] + row["to"][0]).upper(), row["grade"], row["students"])
        for row in placement["demand"]
    )


@pytest.mark.parametrize("seed", range(8))
def test_nearest_matches_brute_force(seed):
    chance = random.Random(seed)
    miles = [[chance.randint(1, 9) for _ in range(5)] for _ in range(5)]
    over = [chance.randint(1, 2), chance.randint(1, 2), *(-chance.randint(0, 2) for _ in range(3))]
    children = [school for school in (0, 1) for _ in range(over[school])]
    best = min(
        (choice.count(None), sum(miles[a][b] for a, b in zip(children, choice, strict=True) if b))
        for choice in itertools.product([None, 2, 3, 4], repeat=len(children))
        if all(choice.count(school) <= -over[school] for school in (2, 3, 4))
    )
    totals = place(with_seats(district(miles, {}), K=over))["totals"]
    assert (totals["unplaced"], totals["student_miles"]) == best


def test_routes_sends_children_where_a_bus_already_goes():
    scenario = district(line(0, 5, -1), {}, cost_per_bus=100, cost_per_mile=1)
    scenario = with_seats(scenario, K=[2, -2, 0], G1=[3, -3, -3])
    assert rows(place(scenario)) == [("AB", "K", 2), ("AC", "G1", 3)]
    assert rows(place(scenario, "routes")) == [("AB", "G1", 3), ("AB", "K", 2)]


def test_routes_places_as_many_as_nearest_for_less():
    chance = random.Random(2)
    scenario = with_seats(
        town(14, 0), **{grade: [chance.randint(-6, 4) for _ in range(14)] for grade in "K12"}
    )
    nearest, routes = place(scenario), place(scenario, "routes")
    assert routes["totals"]["placed"] == nearest["totals"]["placed"] > 0
    assert routes["plan"]["totals"]["cost"] < nearest["plan"]["totals"]["cost"]


@pytest.mark.parametrize("method", ["nearest", "routes"])
def test_children_already_placed_stay_and_count_on_both_sides(method):
    scenario = with_seats(district(line(0, 1, 5), {"AC": 2}), K=[3, -1, -2])
    scenario["demand"][0]["grade"] = "K"
    assert seat_balance(scenario) == {("alder", "K"): 1, ("birch", "K"): -1, ("cedar", "K"): 0}
    assert rows(place(scenario, method)) == [("AB", "K", 1), ("AC", "K", 2)]


@pytest.mark.parametrize(
    ("over", "wishes", "rules", "reason"),
    [
        ([2, 0], {}, {}, "No school has a free seat"),
        ([2, -2], {"forbidden": [{"from": "alder", "to": "birch"}]}, {}, "forbidden"),
        ([2, -2], {"max_miles": 11.9}, {}, "distance limit"),
        ([2, -2], {}, {"max_late_minutes": 0}, "No bus could reach"),
        ([4, -2], {}, {}, "go to other children"),
        ([2, -1], {"siblings": [{"id": "f", "from": "alder", "grades": ["K", "K"]}]}, {}, "siblings"),
    ],
)
def test_children_with_no_seat_are_listed_with_the_reason(over, wishes, rules, reason):
    scenario = with_seats(district(line(0, 12), {}, **rules), K=over) | {"placement": wishes}
    [row] = place(scenario, "routes")["unplaced"]
    assert row["students"] == 2 and reason in row["reason"]


@pytest.mark.parametrize("method", ["nearest", "routes"])
def test_siblings_go_to_one_school(method):
    scenario = with_seats(district(line(0, 1, 2, 6), {}), K=[1, -1, 0, -1], G3=[1, 0, -1, -1])
    scenario["placement"] = {"siblings": [{"id": "f", "from": "alder", "grades": ["K", "G3"]}]}
    assert rows(place(scenario, method)) == [("AD", "G3", 1), ("AD", "K", 1)]


def test_the_evaluator_finds_a_lost_child_and_an_overfull_class():
    scenario = with_seats(district(line(0, 1, 2), {}), K=[3, -1, -2])
    placement = place(scenario)
    placement["demand"][0]["students"] += 1
    assert {fault.kind for fault in verify_placement(scenario, placement)} == {
        "overflow",
        "capacity",
        "demand",
    }


def test_a_new_child_is_offered_the_school_on_a_bus_route_first():
    scenario = with_seats(
        district(line(0, 6, 4, -1), {"AB": 3}, cost_per_bus=100, cost_per_mile=2, max_late_minutes=0),
        K=[0, 0, -1, -1],
    )
    scenario["schools"][1]["start"] = "07:48"
    plan = plan_from_routes(scenario, [{"id": "7", "schools": ["alder", "birch"]}])
    on_the_way, behind = rank_schools(scenario, plan, "alder", "K")
    assert (on_the_way.school, on_the_way.added_cost, on_the_way.buses, on_the_way.arrive) == (
        "cedar",
        0,
        ("7",),
        27_720,
    )
    assert (behind.school, behind.added_cost, behind.buses) == ("dogwood", 102, ())
    assert [choice.added_cost for choice in rank_schools(scenario, None, "alder", "K")] == [102, 108]


def test_a_seat_that_opens_can_bring_a_child_back():
    scenario = with_seats(district(line(0, 1), {"AB": 3}), K=[2, -5])
    scenario["demand"][0]["grade"] = "K"
    assert returns(scenario) == [Opening("alder", "K", 1, 3)]


def test_one_more_class_is_worth_the_bus_that_it_ends():
    scenario = with_seats(district(line(0, 1, 20, 21), {}, max_late_minutes=0), K=[19, -30, 25, -30])
    best, other = class_advice(scenario, iterations=500, time_limit=120)["advice"]
    assert best["sentence"] == "A fourth kindergarten class at Alder ends 19 transfers and saves a bus."
    assert (other["transfers_ended"], other["buses_saved"]) == (22, 0)
