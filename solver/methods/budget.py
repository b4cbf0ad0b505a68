"""How long a piece of work may go on."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from solver.formats.fields import Field
from solver.model.limits import MAX_THREADS, MAX_TIME_LIMIT

_LOADING_SECONDS = 1.5


class Clock:
    """A run's own seconds, which stand still while it loads or compiles its tools."""

    def __init__(self) -> None:
        self._origin, self._loading_allowance = time.monotonic(), _LOADING_SECONDS
        self._held_at: float | None = None

    def now(self) -> float:
        return time.monotonic() - self._origin if self._held_at is None else self._held_at

    @contextmanager
    def compiling(self) -> Iterator[None]:
        self._held_at = self.now()
        yield
        self._origin, self._held_at = time.monotonic() - self._held_at, None

    @contextmanager
    def loading(self) -> Iterator[None]:
        """Only so much work is forgiven, so that a run never ends long after its limit.

        Waiting for a busy processor is forgiven too, or a short run would have no time left to search.
        """
        began, worked = time.monotonic(), time.thread_time()
        yield
        worked = time.thread_time() - worked
        self._origin += time.monotonic() - began - max(0.0, worked - self._loading_allowance)
        self._loading_allowance = max(0.0, self._loading_allowance - worked)


@dataclass(frozen=True)
class Budget:
    """With `iterations`, work is counted and not timed, so it repeats exactly unless the deadline cuts in."""

    clock: Clock
    deadline: float
    threads: int
    seed: int
    iterations: int | None
    should_stop: Callable[[], bool]

    @property
    def seconds(self) -> float:
        return max(0.0, self.deadline - self.clock.now())

    @property
    def is_spent(self) -> bool:
        return self.seconds <= 0 or self.should_stop()

    def with_at_least(self, seconds: float) -> "Budget":
        return replace(self, deadline=max(self.deadline, self.clock.now() + seconds))

    def share(self, fraction: float, most_seconds: float = MAX_TIME_LIMIT) -> "Budget":
        """A part of what is left."""
        if self.iterations is not None:
            return replace(self, iterations=max(1, round(self.iterations * fraction)))
        return replace(self, deadline=self.clock.now() + min(most_seconds, self.seconds * fraction))


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(MAX_THREADS, cores or 1)


def new_budget(
    time_limit: float,
    seed: int,
    threads: int | None,
    iterations: int | None,
    should_stop: Callable[[], bool] | None,
) -> Budget:
    return Budget(
        clock=Clock(),
        deadline=Field(time_limit, "time_limit").number(0.01, MAX_TIME_LIMIT),
        threads=usable_cores() if threads is None else Field(threads, "threads").whole(1, MAX_THREADS),
        seed=Field(seed, "seed").whole(0, 2**63 - 1),
        iterations=None if iterations is None else Field(iterations, "iterations").whole(1, 10**12),
        should_stop=should_stop or (lambda: False),
    )
