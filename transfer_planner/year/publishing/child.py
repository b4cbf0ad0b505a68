"""What runs in the solver's process. It imports no Django."""

from typing import Any

import solver
from transfer_planner.base.jobs.child import Channel, Refusal


def replan(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    def on_progress(progress: solver.Progress) -> None:
        channel.report(progress.phase, progress.fraction)

    try:
        return solver.replan(**request, on_progress=on_progress, should_stop=channel.should_stop)
    except solver.InputError as error:
        raise Refusal(str(error)) from error
