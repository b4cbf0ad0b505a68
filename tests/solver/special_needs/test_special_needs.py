"""The special-needs solver, on small synthetic districts."""

import json
import random
from itertools import permutations, product

import pytest

from solver import InputError, plan_special_needs
from solver.special_needs.documents import read_special_needs
from solver.special_needs.evaluate import ride_minutes, verify_special_needs
from solver.special_needs.sweep import sweep_moves
from transfer_planner.cli.main import main

WORK = {"iterations": 6000, "time_limit": 60, "threads": 1}


def district(seed=0, children=8, schools=4, **changes):
    chance = random.Random(seed)

    def somewhere():
        return {"latitude": 36 + chance.random() / 12, "longitude": -94 + chance.random() / 12}

    classes = [{"a": 1}, {"b": 1}, {"a": 1}, {}]
    return {
        "kind": "special_needs",
        "programs": [{"id": "a", "class_size": 3}, {"id": "b", "class_size": 6}],
        "schools": [
            {"id": f"k{at}", "start": "08:00", "rooms": 1, "classes": classes[at], **somewhere()}
            for at in range(schools)
        ],
        "students": [
            {"id": f"s{at}", "program": "ab"[at % 2], "wheelchair": at % 4 == 0, **somewhere()}
            for at in range(children)
        ],
        "fleet": {"buses": 3, "seats": 4, "wheelchair_spaces": 1, "cost_per_bus": 100, "cost_per_mile": 2},
        "rules": {"stop_minutes": 1, "wheelchair_minutes": 3, "max_ride_minutes": 60, "early_minutes": 15},
    } | changes


def planned(document, **options):
    plan = plan_special_needs(document, **WORK, **options)
    assert plan["status"] == "feasible"
    assert verify_special_needs(document, plan).faults == ()
    return plan


def least_riding_on_one_bus(document):
    """Tries every layout, placement and order of calls. With one bell, the bus never has to wait."""
    read = read_special_needs(document)
    homes, best = range(3, 7), float("inf")
    for layout in set(permutations("aab")):
        choices = [
            [at for at in range(3) if layout[at] == child["program"]] for child in document["students"]
        ]
        for schools in product(*choices):
            goal = dict(zip(homes, schools, strict=True))
            best = min(best, *(riding(read, goal, [home], {home}) for home in homes))
    return best


def riding(read, goal, route, aboard):
    steps = {goal[home] for home in aboard} | (set(goal) - set(route))
    totals = []
    for place in steps:
        staying = {home for home in aboard if goal[home] != place}
        leg = len(aboard) * int(read.travel.drive[route[-1], place]) + len(staying) * read.dwell(place)
        totals.append(leg + riding(read, goal, [*route, place], staying | ({place} & set(goal))))
    return min(totals, default=0)


@pytest.mark.parametrize("seed", range(4))
def test_matches_brute_force(seed):
    document = district(seed, 4, 3, fleet={"buses": 1}, rules={"stop_minutes": 1, "wheelchair_minutes": 3})
    rides = ride_minutes(document, planned(document))
    assert sum(rides.values()) == pytest.approx(least_riding_on_one_bus(document) / 60, abs=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_keeps_every_rule_with_staggered_bells(seed):
    document = district(seed, 10)
    for at, school in enumerate(document["schools"]):
        school["start"] = ("07:40", "08:00", "08:25")[(at + seed) % 3]
    document["students"][0]["school"] = "k2"
    document["students"][1]["max_ride_minutes"] = 30
    document["schools"][0]["fixed_classes"] = {"a": 1}
    document["rules"] |= {"max_moved_classes": 1, "early_minutes": seed * 2}
    document["fleet"]["buses"] = 4
    plan = planned(document)
    assert plan["placements"]["s0"] == "k2"
    assert plan["classes"]["k0"] == {"a": 1}
    assert plan["totals"]["moved_classes"] <= 1


def test_counted_work_repeats_on_any_number_of_threads():
    assert plan_special_needs(district(), **WORK) == plan_special_needs(district(), **WORK | {"threads": 2})


def test_road_tables_decide_the_ride_and_a_missing_road_is_driven_around():
    document = district(children=2, schools=1, fleet={}, rules={})
    document["students"][1]["program"] = "a"
    table = [[0, 9, 9], [None, 0, 2], [5, 2, 0]]
    document["travel"] = {"miles": table, "minutes": table}
    assert ride_minutes(document, planned(document)) == {"s0": 7, "s1": 5}


def test_a_district_with_no_children_needs_no_bus():
    totals = planned(district(children=0))["totals"]
    assert (totals["buses"], totals["moved_classes"]) == (0, 0)


def test_sweep_never_gets_worse():
    document = district(2)
    points = sweep_moves(document, **WORK)
    means = [point["plan"]["totals"]["mean_ride_minutes"] for point in points]
    assert points[0]["max_moved_classes"] == 0
    assert means == sorted(means, reverse=True)
    assert means[-1] < means[0]
    for point in points:
        assert point["plan"]["totals"]["moved_classes"] <= point["max_moved_classes"]
        assert verify_special_needs(document, point["plan"]).faults == ()


def test_a_full_program_is_named():
    plan = plan_special_needs(district(children=13), **WORK)
    assert plan["status"] == "infeasible"
    assert plan["reasons"] == [
        {"message": "a has 7 children but 6 places. Add 1 class.", "fix": None, "program": "a"}
    ]


@pytest.mark.parametrize(
    ("section", "name", "value"),
    [("fleet", "wheelchair_spaces", 0), ("fleet", "buses", 0), ("rules", "max_ride_minutes", 2)],
)
def test_the_fix_works_and_one_less_does_not(section, name, value):
    document = district(children=5)
    document[section][name] = value
    plan = plan_special_needs(document, **WORK)
    assert plan["status"] == "infeasible"
    assert name == "buses" or plan["reasons"][0]["students"]
    document[section] |= plan["reasons"][0]["fix"][section]
    planned(document)
    document[section][name] -= 1
    assert plan_special_needs(document, **WORK)["status"] != "feasible"


def test_a_stopped_run_claims_no_proof():
    assert plan_special_needs(district(), should_stop=lambda: True)["status"] == "unknown"


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("ride", lambda document, plan: plan["buses"].pop()),
        ("totals", lambda document, plan: plan["totals"].update(miles=1)),
        ("classes", lambda document, plan: plan["classes"].update(k3={"a": 1})),
        ("drive", lambda document, plan: plan["buses"][0]["stops"][0].update(arrive="05:00", depart="05:00")),
        ("rooms", lambda document, plan: document["schools"][0].update(rooms=0)),
        ("class_size", lambda document, plan: document["programs"][1].update(class_size=1)),
        ("placement", lambda document, plan: document["students"][0].update(school="k3")),
        ("bell", lambda document, plan: document["schools"][1].update(start="07:00")),
        ("bell", lambda document, plan: document["schools"][1].update(start="09:00")),
        ("ride_limit", lambda document, plan: document["students"][0].update(max_ride_minutes=0)),
        ("stop", lambda document, plan: document["rules"].update(stop_minutes=30)),
        ("seats", lambda document, plan: document["fleet"].update(wheelchair_spaces=0)),
        ("buses", lambda document, plan: document["fleet"].update(buses=1)),
    ],
)
def test_the_evaluator_finds_each_broken_rule(kind, spoil):
    document = district()
    plan = planned(document, keep_classes=True)
    spoil(document, plan)
    assert kind in {fault.kind for fault in verify_special_needs(document, plan).faults}


@pytest.mark.parametrize(
    ("field", "value"),
    [("program", "z"), ("school", "z"), ("id", "s0"), ("wheelchair", "yes"), ("latitude", 99)],
)
def test_bad_input_names_its_place(field, value):
    document = district()
    document["students"][1][field] = value
    with pytest.raises(InputError) as refusal:
        read_special_needs(document)
    assert refusal.value.place == f"students[1].{field}"


def test_the_command_writes_a_plan_that_verify_accepts(tmp_path):
    source, output = tmp_path / "district.json", tmp_path / "plan.json"
    source.write_text(json.dumps(district()))
    flags = ["--keep-classes", "--iterations", "500", "--output", str(output)]
    assert main(["special-needs", str(source), *flags]) == 0
    assert json.loads(output.read_text())["totals"]["moved_classes"] == 0
    assert main(["verify", str(source), str(output)]) == 0
    source.write_text(json.dumps(district(fleet={"buses": 1})))
    assert main(["verify", str(source), str(output)]) == 1
