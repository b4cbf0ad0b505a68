"""Gives a random district vehicles, a place and the children's rules."""

import random

from hypothesis import strategies as st

from solver.model.options import OBJECTIVES
from tests.solver.districts import random_districts


@st.composite
def random_fleets(draw, sites, pairs, buses, most_students=4):
    """Each feature is drawn apart from the rest, so that any two meet."""
    scenario, options = draw(random_districts(sites, pairs, buses, most_students))
    chance = random.Random(draw(st.integers(0, 2**32)))
    scenario["fleet"] |= {"seats": chance.choice([None, 3, 6]), "cost_per_hub": chance.choice([0, 0, 4, 25])}
    scenario["rules"] |= {
        "keep_parking": chance.random() < 0.25,
        "no_change_grades": chance.choice([[], [], ["K"]]),
        "max_wait_minutes": chance.choice([None, None, 2, 6]),
        "max_early_minutes": chance.choice([None, None, 5, 15]),
        "seconds_per_child": chance.choice([0, 0, 20, 7.5]),
    }
    for row in scenario["schools"]:
        row["parking"] = chance.choice([None, 1, 1, 2])
        if chance.random() < 0.15:
            times = [{"ready": "07:38"}, {"start": "08:20"}, {"dismissal": "14:40", "due_back": "15:20"}]
            row["grade_times"] = {chance.choice("K1"): chance.choice(times)}
    for row in scenario["demand"][:]:
        row["grade"] = chance.choice("K12")
        if chance.random() < 0.1:
            scenario["demand"].append(row | {"grade": "K", "students": 1})
    if chance.random() < 0.8:
        _add_vehicles(chance, scenario)
    elif chance.random() < 0.7:
        depot = chance.choice([None, {"latitude": 35.01, "longitude": -94.02}])
        scenario["costs"] = {"depot": depot, "driver_hourly_pay": 24, "paid_minimum_minutes": 20}
        options["full_costs"] = True
    if chance.random() < 0.3:
        _make_a_place(scenario)
    return scenario, options | {"objective": chance.choice([*OBJECTIVES, "cost", "cost"])}


def _add_vehicles(chance, scenario):
    sites = [row["id"] for row in scenario["schools"]]

    def some(share, **choices):
        return {name: chance.choice(values) for name, values in choices.items() if chance.random() < share}

    def shift(free, due):
        return some(0.5, **{"from": sites, "to": sites}) | some(0.3, free=free, due=due)

    vehicles = scenario["fleet"]["vehicles"] = [
        {"id": name, "morning": shift(["07:20", "07:33"], ["08:05", "08:25"])}
        | {"afternoon": chance.random() < 0.9 and shift(["14:50", "15:04"], ["15:35", "15:55"])}
        | some(0.5, count=[2, 3], seats=[2, 3, 8, 20], cost_per_bus=[0, 10, 60], cost_per_mile=[0, 1, 2.25])
        | some(0.5, cost_per_hour=[18, 45.5], paid_minimum_minutes=[15, 60], wheelchair_spaces=[1, 2])
        for name in ["bus", "van", "42"][: chance.randint(2, 3)]
    ]
    if any("wheelchair_spaces" in vehicle for vehicle in vehicles) or chance.random() < 0.1:
        for row in scenario["demand"]:
            row |= some(0.2, wheelchairs=[1, min(2, row["students"])])


def _make_a_place(scenario):
    """The last school, since places follow the schools in `travel`."""
    row = scenario["schools"].pop()
    kept = "id", "name", "latitude", "longitude", "hub", "zone", "parking"
    scenario["places"] = [{name: row[name] for name in kept}]
    scenario["demand"] = [each for each in scenario["demand"] if row["id"] not in (each["from"], each["to"])]
