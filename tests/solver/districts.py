"""Small synthetic districts for the solver's tests."""

import math
import random

from hypothesis import strategies as st

NAMES = ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Gum", "Hazel"]


def school(name, place=0, **fields):
    times = {"ready": "07:30", "start": "08:00", "dismissal": "15:00", "due_back": "15:30"}
    return {
        "id": name.lower(),
        "name": name,
        "latitude": 35 + place / 100,
        "longitude": -94,
        **times,
        **fields,
    }


def district(miles, demand, minutes=None, **settings):
    """Schools are Alder, Birch and so on, and `demand` is {"AB": 4}. A mile takes 3 minutes unless given."""
    schools = [school(name, at) for at, name in enumerate(NAMES[: len(miles)])]
    ids = {name[0]: name.lower() for name in NAMES}
    fleet = {
        name: settings.pop(name)
        for name in ("buses", "seats", "cost_per_bus", "cost_per_mile")
        if name in settings
    }
    return {
        "format": 1,
        "name": "Synthetic",
        "schools": schools,
        "demand": [{"from": ids[a], "to": ids[b], "students": count} for (a, b), count in demand.items()],
        "travel": {
            "miles": miles,
            "minutes": minutes or [[cell and cell * 3 for cell in row] for row in miles],
        },
        "fleet": fleet,
        "rules": settings,
    }


def line(*posts):
    """Miles between schools at these mileposts on one road."""
    return [[abs(a - b) for b in posts] for a in posts]


def town(schools, pairs, seed=1, **rules):
    """Schools scattered over a few miles, with estimated travel."""
    chance = random.Random(seed)
    spread = 0.018 * math.sqrt(schools)
    rows = [
        school(
            f"S{at}",
            latitude=35 + chance.random() * spread,
            longitude=-94 + chance.random() * spread,
            ready="07:20",
        )
        for at in range(schools)
    ]
    ends = (chance.sample(rows, 2) for _ in range(pairs))
    return {
        "schools": rows,
        "demand": [{"from": a["id"], "to": b["id"], "students": chance.randint(1, 6)} for a, b in ends],
        "fleet": {"seats": 40, "cost_per_bus": 120, "cost_per_mile": 3},
        "rules": {"stop_minutes": 1, "transfer_minutes": 2, "max_late_minutes": 0, **rules},
    }


@st.composite
def random_districts(draw, schools, pairs, buses, most_students=9):
    """Any rules, on a grid or on tables that are one-way, have gaps and break the triangle inequality."""
    chance = random.Random(draw(st.integers(0, 2**32)))
    size = draw(schools)
    spots = [(chance.randint(0, 3), chance.randint(0, 3)) for _ in range(size)]
    miles = [[abs(x - u) + abs(y - v) for u, v in spots] for x, y in spots]
    minutes = None
    if chance.random() < 0.4:
        miles = [[None if chance.random() < 0.1 else chance.randint(0, 6) for _ in spots] for _ in spots]
        minutes = [[None if cell is None else chance.randint(1, 16) for cell in row] for row in miles]
    scenario = district(miles, {}, minutes)
    for row in scenario["schools"]:
        row["ready"], row["start"] = (
            f"07:{chance.choice([30, 30, 35, 42])}",
            chance.choice(["07:55", "08:00", "08:10"]),
        )
        row["hub"], row["circuit_start"] = chance.random() < 0.7, chance.random() < 0.8
        row["zone"] = chance.choice(["east", "west"])
    separate = size > 3 and chance.random() < 0.2
    ends = [(a, b) for a in scenario["schools"] for b in scenario["schools"] if a is not b]
    ends = [(a, b) for a, b in ends if not separate or a["zone"] == b["zone"]]
    for a, b in chance.sample(ends, min(len(ends), draw(pairs))):
        scenario["demand"].append(
            {"from": a["id"], "to": b["id"], "students": chance.randint(1, most_students)}
        )
    scenario["fleet"] = {
        "buses": draw(buses),
        "seats": chance.choice([None, None, 6, 10]),
        "cost_per_bus": chance.choice([0, 5, 120]),
        "cost_per_mile": chance.choice([0, 2.5, 3]),
    }
    scenario["rules"] = {
        "stop_minutes": chance.choice([0, 1, 3]),
        "transfer_minutes": chance.choice([0, 1, 4]),
        "loading_minutes": chance.choice([0, 0, 2]),
        "margin_minutes": chance.choice([0, 0, 1.5]),
        "max_ride_minutes": chance.choice([None, None, 18, 25]),
        "max_late_minutes": chance.choice([None, 0, 10]),
        "max_hubs": chance.choice([0, 1, 1, 2]),
        "separate_zones": separate,
    }
    options = {
        "objective": chance.choice(["miles", "lateness", "buses", "cost"]),
        "hub_departure": chance.choice(["when_ready", "together"]),
        "period": chance.choice(["morning", "morning", "afternoon"]),
    }
    return scenario, options


def fleet_town(schools, pairs, seed=1, **rules):
    """A town with a yard, a car park, a mixed fleet, a wheelchair, and kindergartners who stay on one bus."""
    scenario = town(schools, pairs, seed, **{"no_change_grades": ["K"], **rules})
    scenario["places"] = [
        {"id": "yard", "name": "The yard", "latitude": 35, "longitude": -94},
        {"id": "park", "name": "The car park", "latitude": 35.03, "longitude": -93.97, "hub": True},
    ]
    home = {"from": "yard", "to": "yard", "cost_per_hour": 30, "paid_minimum_minutes": 30}
    scenario["fleet"]["vehicles"] = [
        {"id": "van", "count": 2, "seats": 7, "cost_per_bus": 20, "cost_per_mile": 1, **home},
        {"id": "41", "wheelchair_spaces": 1, **home},
        {"id": "42", "cost_per_bus": 10, "from": "s0", "free": "07:25", "to": "s1", "due": "07:58"},
        {"id": "hired", "count": 5, "cost_per_bus": 200},
    ]
    for at, row in enumerate(scenario["demand"]):
        row["grade"] = "1" if at % 3 else "K"
    scenario["demand"][0]["wheelchairs"] = 1
    for row in scenario["schools"][::3]:
        row["grade_times"] = {"K": {"ready": "07:28"}}
    return scenario
