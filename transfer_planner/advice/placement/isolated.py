"""What runs in the solver's process. It imports no Django."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import solver

# Each method's start and share, as fractions of the time limit.
SHARES = {"nearest": (0.0, 0.4), "routes": (0.4, 0.6)}


def seats(
    time_limit: float, on_progress: Callable[[solver.Progress], None], **arguments: Any
) -> dict[str, Any]:
    """A placement for each method that had its turn before Stop."""

    def report(start: float, share: float, progress: solver.Progress) -> None:
        on_progress(replace(progress, fraction=start + share * progress.fraction))

    placements: dict[str, Any] = {}
    for method, (start, share) in SHARES.items():
        if placements and arguments["should_stop"]():
            break
        placements[method] = solver.place(
            **arguments,
            method=method,
            time_limit=time_limit * share,
            on_progress=partial(report, start, share),
        )
    _share_the_better_plan(list(placements.values()))
    return placements


def _share_the_better_plan(placements: list[dict[str, Any]]) -> None:
    """Where both methods chose the same seats, a luckier search must not look like a better placement."""
    planned = [placement for placement in placements if "reasons" not in placement["plan"]]
    if planned and placements[0]["demand"] == placements[-1]["demand"]:
        best = min((placement["plan"] for placement in planned), key=lambda plan: plan["totals"]["cost"])
        for placement in placements:
            placement["plan"] = best
