"""Has a job's heavy work done in a process of its own, with caps on its memory and its time."""

import math
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings

from solver.inner import Document
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.base.jobs.process import IsolatedProcess

POLL_SECONDS = 0.4
# How long the function may take to hand in what it has after Stop.
STOP_GRACE_SECONDS = 4


def run_isolated(
    attempt: Attempt,
    function: str,
    request: Document,
    *,
    seconds: float,
    subject: str = "The work",
    on_best: Callable[[Any], None] | None = None,
) -> Document | None:
    """What `function(request, channel)` returns, or None if the job was stopped before it did.

    `function` is `module:name`, and must need no Django. It takes and returns a JSON object; see `isolated`.
    Raises JobFailed, with a sentence that begins with `subject`, if it crashes or passes a cap.
    """
    deadline, stop_deadline = time.monotonic() + seconds, math.inf
    with IsolatedProcess(function, request) as process:
        while time.monotonic() < stop_deadline:
            has_ended = process.wait(POLL_SECONDS)
            news = process.take_news()
            if "result" in news:
                return dict(news["result"])
            _pass_on(news, attempt, on_best)
            if stop_deadline == math.inf and attempt.should_stop():
                process.ask_to_stop()
                stop_deadline = time.monotonic() + STOP_GRACE_SECONDS
            if fault := _fault(process, has_ended, deadline):
                if attempt.should_stop():
                    break
                raise JobFailed(f"{subject} {fault}")
    return None


def _pass_on(news: Document, attempt: Attempt, on_best: Callable[[Any], None] | None) -> None:
    if "refusal" in news:
        raise JobFailed(news["refusal"])
    if "phase" in news:
        attempt.report(news["phase"], news["fraction"])
    if "best" in news and on_best:
        on_best(news["best"])


def _fault(process: IsolatedProcess, has_ended: bool, deadline: float) -> str | None:
    if has_ended:
        return "ended unexpectedly. It may have crashed, or the server may have run out of memory."
    if process.megabytes() > settings.JOB_MEMORY_MB:
        return (
            f"needed more than its {settings.JOB_MEMORY_MB:,} MB of memory, so it was ended. "
            "Whoever runs the server can raise that limit."
        )
    if time.monotonic() > deadline:
        return "ran far past its time limit, so it was ended."
    return None
