"""What runs in the solver's process. It imports no Django."""

from itertools import count

import solver
from solver.inner import Document, renumbered
from transfer_planner.base.jobs.child import Channel, Refusal


def gentle(request: Document, channel: Channel) -> Document:
    try:
        return solver.replan(**request, should_stop=channel.should_stop)
    except solver.InputError as error:
        raise Refusal(str(error)) from error


def fresh(request: Document, channel: Channel) -> Document:
    """Starts from the gentle plan, so that it is never the worse of the two, but owes it nothing."""
    lost, start = request.pop("without_buses"), request["start"]
    plan = solver.solve(**request, options=start["options"], should_stop=channel.should_stop)
    return _avoiding(renumbered(plan, start), lost) if plan.get("buses") else plan


def _avoiding(plan: Document, lost: list[str]) -> Document:
    taken = {*lost, *(bus["id"] for bus in plan["buses"])}
    free = (name for name in map(str, count(1)) if name not in taken)
    names = {name: next(free) for name in lost}
    for bus in plan["buses"]:
        bus["id"] = names.get(bus["id"], bus["id"])
    for journey in plan["journeys"]:
        for leg in journey["legs"]:
            leg["bus"] = names.get(leg["bus"], leg["bus"])
    return plan
