"""The evaluator, on a plan written by hand and then broken one rule at a time."""

import pytest

import solver
from solver.describing.tables import StopRow, bus_tables
from tests.solver.districts import district, line


def stops(*rows):
    return [{"school": school, "arrive": arrive, "depart": depart} for school, arrive, depart in rows]


@pytest.fixture
def scenario():
    return district(
        line(0, 2, 4, 5),
        {"AC": 4, "AD": 2},
        stop_minutes=1,
        transfer_minutes=2,
        cost_per_bus=100,
        cost_per_mile=2,
    )


@pytest.fixture
def plan():
    return {
        "options": {"strategy": "hybrid", "objective": "miles", "rules": {}, "fleet": {}},
        "hubs": ["birch"],
        "buses": [
            {
                "id": "1",
                "kind": "hub",
                "stops": stops(
                    ("alder", "07:30", "07:30"), ("birch", "07:36", "07:37"), ("cedar", "07:43", "07:43")
                ),
            },
            {
                "id": "2",
                "kind": "hub",
                "stops": stops(("birch", "07:55", "07:55"), ("dogwood", "08:04", "08:04")),
            },
        ],
        "journeys": [
            {"from": "alder", "to": "cedar", "students": 4, "legs": [{"bus": "1", "board": 0, "alight": 2}]},
            {
                "from": "alder",
                "to": "dogwood",
                "students": 2,
                "legs": [{"bus": "1", "board": 0, "alight": 1}, {"bus": "2", "board": 0, "alight": 1}],
            },
        ],
    }


def kinds(scenario, plan):
    return {fault.kind for fault in solver.verify(scenario, plan).faults}


def test_a_valid_plan_has_its_totals_worked_out(scenario, plan):
    assert solver.verify(scenario, plan) == solver.Evaluation(
        (),
        {
            "buses": 2, "miles": 7, "max_late_minutes": 4, "max_ride_minutes": 34, "max_load": 6, "cost": 214,
            "students": 6, "late_students": 2, "changing_students": 2, "mean_late_minutes": 1.333,
            "mean_ride_minutes": 20,
        },
    )  # fmt: skip


@pytest.mark.parametrize(
    ("section", "setting", "kept", "broken", "kind"),
    [
        ("fleet", "buses", 2, 1, "fleet"),
        ("fleet", "seats", 6, 5, "seats"),
        ("rules", "max_late_minutes", 4, 3.99, "late"),
        ("rules", "max_ride_minutes", 34, 33.99, "ride"),
        ("rules", "stop_minutes", 1, 1.01, "stop"),
        ("rules", "transfer_minutes", 19, 19.01, "connection"),
        ("rules", "loading_minutes", 0, 0.01, "ready"),
    ],
)
def test_each_limit_holds_to_the_second(scenario, plan, section, setting, kept, broken, kind):
    plan["options"][section][setting] = kept
    assert kinds(scenario, plan) == set()
    plan["options"][section][setting] = broken
    assert kinds(scenario, plan) == {kind}


@pytest.mark.parametrize(
    ("path", "value", "kind"),
    [
        ("scenario schools 1 hub", False, "hub"),
        ("scenario travel miles 1 3", None, "road"),
        ("scenario demand 0 students", 5, "demand"),
        ("plan options hub_departure", "together", "together"),
        ("plan options strategy", "direct", "shape"),
        ("plan options strategy", "circuit", "hub"),
        ("plan hubs", ["birch", "cedar"], "hub"),
        ("plan hubs", [], "change"),
        ("plan buses 1 kind", "direct", "shape"),
        ("plan buses 0 stops 2 arrive", "07:42", "timing"),
        ("plan buses 0 stops 0 arrive", "07:31", "timing"),
        ("plan journeys 0 legs 0 alight", 1, "journey"),
        ("plan journeys 0 legs 0 alight", 0, "journey"),
        ("plan journeys 1 legs 0 alight", 2, "change"),
        ("plan journeys 1 legs", [], "empty"),
        ("plan totals", {"miles": 6.9}, "totals"),
    ],
)
def test_each_broken_rule_is_found_by_kind(scenario, plan, path, value, kind):
    *steps, last = (int(step) if step.isdigit() else step for step in path.split())
    target = {"scenario": scenario, "plan": plan}
    for step in steps:
        target = target[step]
    target[last] = value
    assert kind in kinds(scenario, plan)


def test_a_bus_may_not_cross_separate_zones(scenario, plan):
    scenario["schools"][3]["zone"] = "far"
    assert kinds(scenario, plan) == set()
    scenario["rules"]["separate_zones"] = True
    assert kinds(scenario, plan) == {"zones"}


def test_a_pair_is_split_only_where_the_plan_says_so(scenario, plan):
    plan["buses"].append(
        {
            "id": "3",
            "kind": "direct",
            "stops": stops(("alder", "07:30", "07:30"), ("cedar", "07:42", "07:42")),
        }
    )
    plan["journeys"][0]["students"] = 3
    plan["journeys"].append(
        {"from": "alder", "to": "cedar", "students": 1, "legs": [{"bus": "3", "board": 0, "alight": 1}]}
    )
    assert kinds(scenario, plan) == {"split"}
    plan["options"]["split_pairs"] = True
    assert kinds(scenario, plan) == set()


def test_faults_name_the_children_in_plain_words(scenario, plan):
    scenario["rules"]["max_late_minutes"] = 1
    message = "Children from Alder to Dogwood arrive 4 minutes late; the limit is 1 minute."
    assert solver.verify(scenario, plan).faults == (solver.Fault("late", message, "2"),)


def test_a_plan_that_cannot_be_read_names_the_place(scenario, plan):
    plan["journeys"][1]["legs"][1]["bus"] = "9"
    with pytest.raises(solver.InputError, match=r'journeys\[1\].legs\[1\].bus: no bus has the id "9"'):
        solver.verify(scenario, plan)


def test_a_bus_table_counts_children_on_and_off(scenario, plan):
    tables = bus_tables(scenario, plan)
    assert [row[3:7] for row in tables["1"]] == [(0, 6, 0, 6), (2, 0, 2, 4), (2, 0, 4, 0)]
    assert tables["2"][1] == StopRow("dogwood", 29_040, 29_040, 3, 0, 2, 0, 4)
