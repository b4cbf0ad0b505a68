import json
import re

import pytest

import solver
from solver.formats.documents import parse_json, read_scenario
from solver.model.limits import MAX_FILE_BYTES
from tests.solver.districts import district, line, school


@pytest.fixture
def scenario():
    return district(line(0, 2), {"AB": 4})


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("format", 2, "format: is 2, but"),
        ("schools", None, "schools: must be a list, but it is missing"),
        ("schools 1 id", "alder", 'schools[1].id: "alder" is already the id of schools[0]'),
        ("schools 0 id", 7, "schools[0].id: must be text, not 7"),
        ("schools 0 name", "a\0b", "schools[0].name: holds a character that is not text"),
        ("schools 0 latitude", 91, "schools[0].latitude: must be a number from -90 to 90, not 91"),
        ("schools 0 longitude", float("nan"), "schools[0].longitude: must be a number"),
        ("schools 0 ready", "7.30", "schools[0].ready: must be a time such as"),
        ("schools 0 start", "24:00", "schools[0].start: must be a time such as"),
        ("schools 0 hub", "no", "schools[0].hub: must be true or false"),
        ("schools 0 grades", {"K": {"capacity": -1}}, "schools[0].grades.K.capacity: must be a whole number"),
        ("demand 0 to", "alder", 'demand[0]: goes from "alder" to itself'),
        ("demand 0 to", "oak", 'demand[0].to: no school has the id "oak"'),
        ("demand 0 students", 1.5, "demand[0].students: must be a whole number"),
        ("demand 0 students", True, "demand[0].students: must be a whole number"),
        ("demand 0 students", 10**400, "not a huge number"),
        ("travel miles 0 1", -1, "travel.miles[0][1]: must be a number from 0 to 1,000"),
        ("travel minutes 1 0", 1441, "travel.minutes[1][0]: must be a number from 0 to 1,440"),
        ("travel miles 1", [0], "travel.miles[1]: must have one entry for each of the 2 schools"),
        ("fleet seats", 0, "fleet.seats: must be a whole number from 1"),
        (
            "rules max_ride_minute",
            9,
            "rules.max_ride_minute: is not a known field; did you mean max_ride_minutes?",
        ),
        ("schools", [{}] * 501, "schools: has 501 schools, and the limit is 500"),
        (
            "demand",
            [{"from": "alder", "to": "birch", "students": 5_001}] * 2,
            "10,002 children, and the limit",
        ),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_names_the_place_and_the_cause(scenario, path, value, message):
    *steps, last = (int(step) if step.isdigit() else step for step in path.split())
    target = scenario
    for step in steps:
        target = target[step]
    target[last] = value
    with pytest.raises(solver.InputError, match=re.escape(message)):
        solver.solve(scenario)


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        ({"options": {"strategy": "best"}}, "options.strategy"),
        ({"options": {"fleet": {"busses": 2}}}, "options.fleet.busses"),
        ({"time_limit": 0}, "time_limit"),
        ({"threads": 0}, "threads"),
        ({"locked": ["1"]}, "start"),
    ],
)
def test_bad_arguments_are_refused_by_name(scenario, arguments, place):
    with pytest.raises(solver.InputError) as caught:
        solver.solve(scenario, **arguments)
    assert caught.value.place == place


def test_an_afternoon_needs_its_times(scenario):
    del scenario["schools"][1]["due_back"]
    with pytest.raises(solver.InputError, match=r"schools\[1\].due_back: .* for Birch"):
        solver.solve(scenario, {"period": "afternoon"})


def test_travel_is_estimated_from_the_great_circle():
    # A tenth of a degree of latitude is 6.9094 miles.
    document = {"schools": [school("A"), school("B", 10)], "demand": []}
    travel = read_scenario(document).travel
    assert (travel.miles[0, 1], travel.drive[1, 0]) == (967, 1514)
    travel = read_scenario(document | {"estimate": {"circuity": 1, "mph": 60}}).travel
    assert (travel.miles[0, 1], travel.drive[1, 0]) == (691, 415)


def test_a_school_on_the_wrong_side_of_the_world_is_refused():
    with pytest.raises(solver.InputError, match="check the latitude and longitude"):
        read_scenario({"schools": [school("A"), school("B", longitude=94)], "demand": []})


def test_rows_for_one_pair_add_up(scenario):
    scenario["demand"] *= 2
    assert [
        journey["students"] for journey in solver.solve(scenario, {"strategy": "direct"})["journeys"]
    ] == [8]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_is_read_in_any_unicode_encoding(encoding):
    assert parse_json(json.dumps({"name": "Peña"}, ensure_ascii=False).encode(encoding)) == {"name": "Peña"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" ", "is empty"),
        (b'{\n"a": 1,,}', "line 2, column 8"),
        (b'{\n"name": "Pe\xf1a"}', "line 2: is not UTF-8"),
        (b'{"seats": 1, "seats": 2}', '"seats": is given twice'),
        (b"[NaN]", "NaN: is not a number"),
        (b"[" * 200_000, "nested too deeply"),
        (b"9" * 5_000, "too many digits"),
        (b" " * (MAX_FILE_BYTES + 1), "larger than the limit"),
    ],
    ids=range(8),
)
def test_a_file_that_is_not_json_says_why(data, message):
    with pytest.raises(solver.InputError, match=message):
        parse_json(data)
