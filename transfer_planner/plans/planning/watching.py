"""Has the solver work for a job, in a process of its own."""

import threading
from collections.abc import Callable

from django.conf import settings

from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.child_process import ChildProcess
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.scenarios.district.documents import Document

SOLVER = "transfer_planner.plans.planning.solver_child"
# How far it may overrun its time limit. The first solve on a machine has to compile the search.
OVERRUN_SECONDS = 300


def ask_solver(
    attempt: Attempt, request: Document, on_best: Callable[[Document], None] | None = None
) -> Document | None:
    """The solver's result, or None if the job was stopped before there was one."""
    return run_isolated(
        attempt,
        f"{SOLVER}:solve",
        request | {"threads": request.get("threads") or settings.SOLVER_THREADS},
        seconds=request["time_limit"] + OVERRUN_SECONDS,
        subject="The solver",
        on_best=on_best,
    )


def warm_up(**_: object) -> None:
    """Compiles the search in the background, so that the first solve need not."""

    def compile_search() -> None:
        with ChildProcess(f"{SOLVER}:warm_up", {}) as process:
            process.wait()

    threading.Thread(target=compile_search, name="warm-up", daemon=True).start()
