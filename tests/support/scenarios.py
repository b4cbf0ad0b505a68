"""Small scenario documents for the application's tests. All are synthetic."""

from typing import Any

Document = dict[str, Any]

ODD_NAMES = ["D'Arcy `West` ${1} {{ 7*7 }}", "</script><b>Bold</b> C:\\2024", '=2+2 Muñoz & "Co"']


def school(key: str, latitude: float, longitude: float = -94.4, **fields: Any) -> Document:
    place = {"latitude": latitude, "longitude": longitude}
    return {"id": key, "name": key.title(), **place, "ready": "07:30", "start": "08:00", **fields}


def three_schools(**changes: Any) -> Document:
    """Ash, Beech and Cherry in a row, 2 miles and 5 minutes apart. One bus can carry everyone in 4 miles."""
    return {
        "format": 1,
        "name": "Three schools",
        "notes": "",
        "schools": [school("ash", 35.30), school("beech", 35.32, -94.38), school("cherry", 35.34)],
        "demand": [
            {"from": "ash", "to": "beech", "students": 3},
            {"from": "beech", "to": "cherry", "students": 4},
        ],
        "travel": {
            "miles": [[0, 2, 4], [2, 0, 2], [4, 2, 0]],
            "minutes": [[0, 5, 10], [5, 0, 5], [10, 5, 0]],
        },
        "fleet": {"seats": 50, "cost_per_bus": 100, "cost_per_mile": 2},
        "rules": {},
    } | changes


def three_schools_plan() -> Document:
    stops = [("ash", "07:30:00"), ("beech", "07:35:00"), ("cherry", "07:40:00")]
    options = {
        "strategy": "circuit",
        "objective": "miles",
        "hub_departure": "when_ready",
        "period": "morning",
    }
    return {
        "format": 1,
        "status": "feasible",
        "bound": None,
        "options": options | {"rules": {}, "fleet": {}},
        "hubs": [],
        "buses": [
            {"id": "1", "kind": "route", "stops": [{"school": s, "arrive": t, "depart": t} for s, t in stops]}
        ],
        "journeys": [
            {"from": "ash", "to": "beech", "students": 3, "legs": [{"bus": "1", "board": 0, "alight": 1}]},
            {"from": "beech", "to": "cherry", "students": 4, "legs": [{"bus": "1", "board": 1, "alight": 2}]},
        ],
        "totals": {
            "buses": 1,
            "miles": 4,
            "max_late_minutes": 0,
            "max_ride_minutes": 5,
            "max_load": 4,
            "cost": 108,
        },
    }


def oddly_named() -> Document:
    document = three_schools(name=ODD_NAMES[1], notes=ODD_NAMES[1])
    for entry, name in zip(document["schools"], ODD_NAMES, strict=True):
        entry["name"] = name
    return document


def grid(size: int) -> Document:
    """A district of any size, with a full travel table."""
    spots = [divmod(number, 25) for number in range(size)]
    blocks = [[abs(a - c) + abs(b - d) for c, d in spots] for a, b in spots]
    return three_schools(
        name=f"{size} schools",
        schools=[
            school(f"s{n}", 35 + row / 200, -94 + column / 200) for n, (row, column) in enumerate(spots)
        ],
        demand=[{"from": f"s{n}", "to": f"s{(n + 2) % size}", "students": 1 + n % 5} for n in range(size)],
        travel={"miles": [[n / 4 for n in row] for row in blocks], "minutes": blocks},
    )


def with_a_fleet():
    """The three schools, with every field that vehicles brought."""
    document = three_schools()
    document.pop("travel", None)
    document["places"] = [{"id": "yard", "name": "North yard", "latitude": 35.31, "longitude": -94.41}]
    document["schools"][0]["grade_times"] = {"K": {"start": "08:10"}}
    document["demand"][0]["wheelchairs"] = 1
    run = {"from": "ash", "free": "07:25", "to": "beech", "due": "08:40"}
    vehicles = [
        {"id": "lift", "wheelchair_spaces": 2, "cost_per_hour": 22.5, "from": "yard", "to": "yard"},
        {"id": "42", "seats": 50, "morning": run, "afternoon": False},
    ]
    document["fleet"] = {"seats": 65, "cost_per_hub": 25, "vehicles": vehicles}
    limits = {"max_wait_minutes": 10, "max_early_minutes": 45, "seconds_per_child": 4}
    document["rules"] = limits | {"no_change_grades": ["K"], "keep_parking": True}
    return document
