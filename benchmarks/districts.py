"""Districts to measure on: the shipped examples, files given on the command line, and synthetic ones."""

import json
import math
import random
from pathlib import Path

from solver.model.document import Document
from solver.model.travel import estimate_leg

_EXAMPLES = Path(__file__).parents[1] / "transfer_planner" / "scenarios" / "district" / "example_files"


def load(name: str) -> Document:
    """A scenario file, an example by its name, or a synthetic city such as "city-150"."""
    if name.startswith("city-"):
        schools = int(name.removeprefix("city-"))
        return synthetic(schools, 8 * schools, 1 + schools // 35)
    path = Path(name) if name.endswith(".json") else _EXAMPLES / f"{name}.json"
    document: Document = json.loads(path.read_bytes())
    return document


def synthetic(schools: int, students: int, hubs: int, seed: int = 1) -> Document:
    """A square city with a school to each square mile, where children go up to about seven miles."""
    chance, side = random.Random(seed), math.sqrt(schools) / 69
    points = [(36 + chance.random() * side, -94 + chance.random() * side * 1.24) for _ in range(schools)]
    demand: list[Document] = []
    while students:
        a, b = chance.sample(range(schools), 2)
        if estimate_leg(*points[a], *points[b])[0] < 7:
            size = min(students, chance.randint(1, 4))
            demand.append({"from": str(a), "to": str(b), "students": size})
            students -= size
    return {
        "format": 1,
        "name": f"Synthetic, {schools} schools",
        "schools": [
            {
                "id": str(at),
                "latitude": latitude,
                "longitude": longitude,
                "ready": f"07:{chance.randint(15, 30)}",
                "start": "08:00",
            }
            for at, (latitude, longitude) in enumerate(points)
        ],
        "demand": demand,
        "fleet": {"seats": 65, "cost_per_bus": 120, "cost_per_mile": 3},
        "rules": {"stop_minutes": 1, "transfer_minutes": 2, "max_late_minutes": 0, "max_hubs": hubs},
    }
