"""A synthetic district of 500 children and 40 schools must get a valid plan within 60 s and 1 GB."""

import argparse
import random
import resource
import sys
import time
from math import ceil

import solver
from solver.model.document import Document
from solver.special_needs.evaluate import verify_special_needs

CHILDREN, SCHOOLS, BUSES = 500, 40, 80
TARGET_SECONDS, TARGET_MEGABYTES = 60, 1000


def synthetic_district(seed: int = 0) -> Document:
    chance, sizes = random.Random(seed), {"6:1": 6, "10:1": 10, "15:1": 15}

    def somewhere() -> Document:
        return {"latitude": 36 + chance.random() * 0.2, "longitude": -94 + chance.random() * 0.25}

    schools: list[Document] = [
        {"id": f"k{at}", "start": chance.choice(["07:45", "08:00", "08:30"]), "rooms": 3, "classes": {}}
        | somewhere()
        for at in range(SCHOOLS)
    ]
    students = [
        {"id": f"s{at}", "program": chance.choice(list(sizes)), "wheelchair": chance.random() < 0.12}
        | somewhere()
        for at in range(CHILDREN)
    ]
    rooms = chance.sample(schools * 3, SCHOOLS * 3)
    for program, size in sizes.items():
        for _ in range(ceil(1.1 * sum(child["program"] == program for child in students) / size)):
            classes = rooms.pop()["classes"]
            classes[program] = classes.get(program, 0) + 1
    return {
        "kind": "special_needs",
        "name": "Synthetic district",
        "programs": [{"id": program, "class_size": size} for program, size in sizes.items()],
        "schools": schools,
        "students": students,
        "fleet": {
            "buses": BUSES,
            "seats": 10,
            "wheelchair_spaces": 2,
            "cost_per_bus": 150,
            "cost_per_mile": 3,
        },
        "rules": {"stop_minutes": 1, "wheelchair_minutes": 4, "max_ride_minutes": 60, "early_minutes": 15},
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=45, metavar="SECONDS")
    seconds, document, began = parser.parse_args().time_limit, synthetic_district(), time.monotonic()
    plan = solver.plan_special_needs(document, time_limit=seconds)
    took, faults = time.monotonic() - began, verify_special_needs(document, plan).faults
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    print(f"{plan['status']}, {len(faults)} faults, {took:.1f} s, {megabytes:.0f} MB: {plan['totals']}")
    return int(bool(faults) or took > TARGET_SECONDS or megabytes > TARGET_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
