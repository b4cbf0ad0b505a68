"""A new scenario starts cautious, so that its first plan is one that could really be driven.

An uploaded document does not: what it leaves out means what the format says.
"""

from solver.inner import Document, ScenarioDoc

NEW_SCENARIO_FLEET: Document = {"seats": 65, "cost_per_bus": 120, "cost_per_mile": 3}
NEW_SCENARIO_RULES: Document = {
    "stop_minutes": 1,
    "transfer_minutes": 3,
    "loading_minutes": 2,
    "margin_minutes": 2,
    "max_late_minutes": 0,
}


def new_document(name: str, notes: str = "") -> ScenarioDoc:
    """An empty scenario, for `storing.create_scenario`."""
    fleet, rules = dict(NEW_SCENARIO_FLEET), dict(NEW_SCENARIO_RULES)
    return {
        "format": 1,
        "name": name,
        "notes": notes,
        "schools": [],
        "demand": [],
        "fleet": fleet,
        "rules": rules,
    }
