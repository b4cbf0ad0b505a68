"""A synthetic town whose one class sits at the school that is far from both children."""

from transfer_planner.advice.special_needs.models import Advice, Study
from transfer_planner.advice.special_needs.services import start_advice
from transfer_planner.advice.special_needs.studies import FLEET, RULES, create_study


def town(**rules):
    school = {"longitude": -94.1, "start": "08:00", "rooms": 1}
    child = {"longitude": -94.1, "program": "6:1"}
    return {
        "format": 1,
        "kind": "special_needs",
        "name": "Small town",
        "programs": [{"id": "6:1", "name": "6:1 class", "class_size": 6}],
        "schools": [
            school | {"id": "far", "name": "Far", "latitude": 36.1, "classes": {"6:1": 1}},
            school | {"id": "near", "name": "Near <b>", "latitude": 36.2, "classes": {}},
        ],
        "students": [
            child | {"id": "=kid-a", "latitude": 36.21, "wheelchair": False},
            child | {"id": "kid-b", "latitude": 36.22, "wheelchair": True},
        ],
        "fleet": FLEET,
        "rules": RULES | rules,
    }


def some_study(planner):
    return Study.objects.first() or create_study(planner, town())


def some_advice(planner):
    """A stored search with no plan, for tests of access, which run no solver."""
    if not Advice.objects.exists():
        advice = start_advice(planner, some_study(planner))
        advice.points = [{"max_moved_classes": 0, "plan": {"status": "unknown"}, "rides": {}}]
        advice.save()
    return Advice.objects.first()
