"""A synthetic district whose afternoon cannot work."""

from solver.inner import Document
from tests.support.scenarios import school

EARLY = {"dismissal": "15:00", "due_back": "15:10"}
LATE = {"dismissal": "15:20", "due_back": "15:30"}


def two_tiers(**changes: object) -> Document:
    """Every trip takes 8 minutes. Cherry and Dogwood let out 20 minutes after Ash, Beech and Elm.

    So the 12 children who attend them from Ash and Beech are 18 minutes late. The other 6 need not be.
    """
    tiers = {"ash": EARLY, "beech": EARLY, "cherry": LATE, "dogwood": LATE, "elm": EARLY}
    schools = [school(key, 35.30 + at / 50) | bells for at, (key, bells) in enumerate(tiers.items())]
    schools[-1]["grades"] = {"2": {"capacity": 25, "enrolled": 20}}
    pairs = ("ash", "cherry", 3), ("ash", "dogwood", 4), ("beech", "cherry", 5), ("beech", "ash", 6)
    return {
        "format": 1,
        "name": "Two tiers",
        "schools": schools,
        "demand": [{"from": a, "to": b, "students": count, "grade": "2"} for a, b, count in pairs],
        "travel": {
            name: [[0 if a == b else leg for b in tiers] for a in tiers]
            for name, leg in (("miles", 3), ("minutes", 8))
        },
        "fleet": {"seats": 50, "cost_per_bus": 100, "cost_per_mile": 2},
        "rules": {"max_late_minutes": 0},
    } | changes
