"""What runs in the solver's process. It imports no Django."""

from itertools import count
from typing import Any

import solver
from solver.inner import PlanDoc, renumbered


def fresh(start: PlanDoc, without_buses: list[str], **arguments: Any) -> PlanDoc:
    """Starts from the gentle plan, so that it is never the worse of the two, but owes it nothing."""
    plan = solver.solve(**arguments, start=start, options=start["options"])
    has_like_buses = any("vehicle" not in bus for bus in plan.get("buses", ()))
    return _avoiding(renumbered(plan, start), without_buses) if has_like_buses else plan


def _avoiding(plan: PlanDoc, lost: list[str]) -> PlanDoc:
    taken = {*lost, *(bus["id"] for bus in plan["buses"])}
    free = (name for name in map(str, count(1)) if name not in taken)
    names = {name: next(free) for name in lost}
    for bus in plan["buses"]:
        bus["id"] = names.get(bus["id"], bus["id"])
    for journey in plan["journeys"]:
        for leg in journey["legs"]:
            leg["bus"] = names.get(leg["bus"], leg["bus"])
    return plan
