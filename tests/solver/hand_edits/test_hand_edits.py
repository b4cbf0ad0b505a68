import random

import pytest

import solver
from solver.hand_edits import apply_edit, plan_from_routes, ways_to_ride
from tests.solver.districts import district, line, town


@pytest.fixture
def scenario():
    return district(
        line(0, 2, 4, 6), {"AC": 4, "AD": 2, "BC": 3}, stop_minutes=1, transfer_minutes=2, seats=9
    )


@pytest.fixture
def plan(scenario):
    routes = [
        {"id": "7", "schools": ["alder", "birch", "cedar"]},
        {"id": "9", "schools": ["birch", "dogwood"]},
    ]
    return plan_from_routes(scenario, routes)


def routes(plan):
    return {bus["id"]: "".join(stop["school"][0].upper() for stop in bus["stops"]) for bus in plan["buses"]}


def rides(plan):
    return [
        ((row["from"][0] + row["to"][0]).upper(), row["students"], *(leg["bus"] for leg in row["legs"]))
        for row in plan["journeys"]
    ]


def faults(scenario, plan):
    kinds = {fault.kind for fault in solver.verify(scenario, plan).faults}
    assert plan["status"] == ("broken" if kinds else "feasible")
    return kinds


def test_lists_of_schools_get_riders_changes_and_times(scenario, plan):
    assert rides(plan) == [("AC", 4, "7"), ("AD", 2, "7", "9"), ("BC", 3, "7")]
    assert (plan["hubs"], plan["buses"][1]["stops"][0]["depart"], faults(scenario, plan)) == (
        ["birch"],
        "07:38:00",
        set(),
    )


def test_children_whom_no_route_serves_are_flagged(scenario):
    plan = plan_from_routes(scenario, [{"schools": ["alder", "cedar"], "depart": "07:20"}])
    assert (rides(plan), faults(scenario, plan)) == ([("AC", 4, "1")], {"demand", "ready"})


def test_a_full_bus_spills_into_the_next():
    scenario = district(line(0, 2), {"AB": 12}, seats=9)
    plan = plan_from_routes(scenario, [{"schools": ["alder", "birch"]}] * 2)
    assert (rides(plan), faults(scenario, plan)) == ([("AB", 9, "1"), ("AB", 3, "2")], set())


def test_the_routes_of_a_solved_plan_carry_everyone_again():
    scenario = town(16, 45)
    solved = solver.solve(scenario, iterations=500, time_limit=120)
    lists = [{"schools": [stop["school"] for stop in bus["stops"]]} for bus in solved["buses"]]
    plan = plan_from_routes(scenario, lists)
    assert (plan["hubs"], faults(scenario, plan)) == (solved["hubs"], set())


def test_stranded_children_come_back_when_a_bus_serves_them(scenario, plan):
    without = apply_edit(scenario, plan, {"op": "remove_bus", "bus": "9"})
    assert faults(scenario, without) == {"demand"}
    mended = apply_edit(scenario, without, {"op": "add_stop", "bus": "7", "stop": 3, "school": "dogwood"})
    assert (routes(mended), faults(scenario, mended)) == ({"7": "ABCD"}, set())


def test_riders_follow_their_stops(scenario, plan):
    moved = apply_edit(scenario, plan, {"op": "move_stop", "bus": "7", "stop": 0, "to": 1})
    assert (routes(moved)["7"], rides(moved)) == ("BAC", [("AC", 4, "7"), ("BC", 3, "7")])


def test_a_fixed_departure_outlasts_other_edits_and_can_miss_a_connection(scenario, plan):
    early = apply_edit(scenario, plan, {"op": "set_departure", "bus": "9", "stop": 0, "time": "07:37"})
    later = apply_edit(scenario, early, {"op": "add_stop", "bus": "7", "stop": 3, "school": "dogwood"})
    assert faults(scenario, early) == faults(scenario, later) == {"connection"}
    freed = apply_edit(scenario, early, {"op": "set_departure", "bus": "9", "stop": 0, "time": None})
    assert freed == plan


def test_moving_part_of_a_group_adds_the_stop_that_it_needs(scenario, plan):
    moved = apply_edit(scenario, plan, {"op": "move_group", "journey": 2, "buses": ["9"], "students": 1})
    assert (routes(moved)["9"], rides(moved)[2:]) == ("BCD", [("BC", 2, "7"), ("BC", 1, "9")])
    assert moved["options"]["split_pairs"] and faults(scenario, moved) == set()
    assert ways_to_ride(scenario, moved, 0) == [["7", "9"]]


def test_an_edit_may_leave_the_strategy_behind(scenario):
    direct = solver.solve(scenario, {"strategy": "direct"})
    longer = apply_edit(scenario, direct, {"op": "add_stop", "bus": "1", "stop": 1, "school": "birch"})
    assert (longer["options"]["strategy"], faults(scenario, longer)) == ("mixed", set())


@pytest.mark.parametrize(
    ("edit", "place"),
    [
        ({"op": "fly"}, "edit.op"),
        ({"op": "remove_bus", "bus": "1"}, "edit.bus"),
        ({"op": "remove_stop", "bus": "7", "stop": 3}, "edit.stop"),
        ({"op": "add_stop", "bus": "7", "stop": 1, "school": "alder"}, "edit.school"),
        ({"op": "set_departure", "bus": "7", "stop": 0, "time": "soon"}, "edit.time"),
        ({"op": "move_group", "journey": 0, "buses": ["9", "7"]}, "edit.buses"),
    ],
)
def test_a_bad_edit_names_its_field(scenario, plan, edit, place):
    with pytest.raises(solver.InputError) as caught:
        apply_edit(scenario, plan, edit)
    assert caught.value.place == place


def test_any_run_of_edits_gives_plans_that_tell_the_truth():
    scenario, chance, made = town(8, 16), random.Random(1), 0
    plan = solver.solve(scenario, iterations=200, time_limit=120)
    for _ in range(300):
        bus = chance.choice(plan["buses"])
        edit = {
            "op": chance.choice(
                ["move_stop", "add_stop", "add_stop", "remove_stop", "set_departure", "move_group"]
            ),
            "bus": bus["id"],
            "buses": [bus["id"]],
            "school": f"s{chance.randrange(8)}",
            "time": chance.choice(["07:40", None]),
            "stop": chance.randrange(len(bus["stops"])),
            "to": chance.randrange(len(bus["stops"])),
            "journey": chance.randrange(5),
        }
        try:
            plan, made = apply_edit(scenario, plan, edit), made + 1
        except solver.InputError:
            continue
        assert not faults(scenario, plan) & {"journey", "totals", "shape", "road"}
    assert made > 200
