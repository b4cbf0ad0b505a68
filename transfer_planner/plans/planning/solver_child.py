"""What runs in the solver's process. It imports no Django."""

from typing import Any

import solver
from solver.inner import is_cached
from transfer_planner.base.jobs.child import Channel, Refusal


def solve(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    """The request holds the solver's arguments. One that names an `analysis` gets that, not one plan."""

    def on_progress(progress: solver.Progress) -> None:
        channel.report(progress.phase, progress.fraction, best=progress.plan)

    arguments: dict[str, Any] = request | {"on_progress": on_progress, "should_stop": channel.should_stop}
    try:
        if kind := arguments.pop("analysis", None):
            return solver.analyse(kind=kind, **arguments)
        return solver.solve(**arguments)
    except solver.InputError as error:
        raise Refusal(str(error)) from error


def warm_up(request: dict[str, Any], channel: Channel) -> dict[str, Any]:
    if not is_cached():
        solver.warm_up()
    return {}
