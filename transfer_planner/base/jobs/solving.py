"""The one way in which a job calls the solver."""

import threading
from collections.abc import Callable
from typing import Any

from django.conf import settings

from solver.inner import Document
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.process import IsolatedProcess

SOLVER = "transfer_planner.base.jobs.isolated_solver"
# How far it may overrun its time limit. The first solve on a machine has to compile the search.
OVERRUN_SECONDS = 300


def ask_solver(
    attempt: Attempt,
    request: Document,
    on_best: Callable[[Any], None] | None = None,
    *,
    function: str = "solver:solve",
    quiet: bool = False,
) -> Document | None:
    """What `function(**request)` returns, or None if the job was stopped before it did.

    The function is also given `threads`, `on_progress` and `should_stop`, and its InputError fails the job.
    A request that names an `analysis` gets that. `quiet` leaves the job's progress to the caller.
    """
    arguments = request | {"threads": request.get("threads") or settings.SOLVER_THREADS}
    if kind := arguments.pop("analysis", None):
        function, arguments["kind"] = "solver:analyse", kind
    return run_isolated(
        attempt,
        f"{SOLVER}:call",
        {"function": function, "arguments": arguments, "quiet": quiet, "send_best": bool(on_best)},
        seconds=request["time_limit"] + OVERRUN_SECONDS,
        subject="The search",
        on_best=on_best,
    )


def warm_up() -> None:
    """Compiles the search in the background, so that the first solve need not."""

    def compile_search() -> None:
        with IsolatedProcess(f"{SOLVER}:warm_up", {}) as process:
            process.wait()

    threading.Thread(target=compile_search, name="warm-up", daemon=True).start()
