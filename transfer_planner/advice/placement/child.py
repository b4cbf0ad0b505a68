"""What runs in the solver's process. It imports no Django."""

from collections.abc import Callable
from typing import Any

import solver
from solver.inner import class_advice
from transfer_planner.base.jobs.child import Channel, Refusal

# Each method's start and share, as fractions of the time limit.
SHARES = {"nearest": (0.0, 0.4), "routes": (0.4, 0.6)}


def seats(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    """A placement for each method that had its turn before Stop."""
    placements: dict[str, Any] = {}
    for method, (start, share) in SHARES.items():
        if placements and channel.should_stop():
            break
        arguments = request | {"method": method, "time_limit": request["time_limit"] * share}
        placements[method] = _ask(solver.place, arguments, channel, start, share)
    _share_the_better_plan(list(placements.values()))
    return placements


def _share_the_better_plan(placements: list[dict[str, Any]]) -> None:
    """Where both methods chose the same seats, a luckier search must not look like a better placement."""
    planned = [placement for placement in placements if "reasons" not in placement["plan"]]
    if planned and placements[0]["demand"] == placements[-1]["demand"]:
        best = min((placement["plan"] for placement in planned), key=lambda plan: plan["totals"]["cost"])
        for placement in placements:
            placement["plan"] = best


def classes(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    return _ask(class_advice, request, channel, 0, 1)


def _ask(
    search: Callable[..., dict[str, Any]],
    request: dict[str, Any],
    channel: Channel,
    start: float,
    share: float,
) -> dict[str, Any]:
    def on_progress(progress: solver.Progress) -> None:
        channel.report(progress.phase, start + share * progress.fraction)

    try:
        return search(**request, on_progress=on_progress, should_stop=channel.should_stop)
    except solver.InputError as error:
        raise Refusal(str(error)) from error
