"""Runs lanes side by side on threads, heat by heat."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import Generic

from solver.methods.budget import Budget
from solver.methods.compiled.lanes import Answer, Lane, Turn

_PREVIEW_SECONDS = 0.25
_POLL_SECONDS = 0.05


class Race(Generic[Answer]):
    """`offer` gets each heat's best answer, and `preview` better ones on the way. Both run on this thread."""

    def __init__(
        self,
        budget: Budget,
        offer: Callable[[Answer], None],
        preview: Callable[[Answer], None] | None,
        first_plan_only: bool,
    ) -> None:
        self.budget, self.offer, self.preview, self.first_plan_only = budget, offer, preview, first_plan_only
        self.over, self._lock = threading.Event(), threading.Lock()
        self._unshown: list[Answer] = []
        self._shown_rank: tuple[float, ...] = (inf,)
        self._next_preview = 0.0

    def heat(
        self,
        lanes: Sequence[Lane[Answer]],
        rounds: int,
        seconds: float,
        steer: Callable[[int, Turn], None],
        keeps: bool = True,
    ) -> None:
        """Gives each lane a turn, which `steer` spends. It is told which of the lanes it has."""

        def take_turn(at: int) -> None:
            if not self.over.is_set():
                steer(
                    at,
                    Turn(
                        lanes[at],
                        rounds,
                        inf if self.budget.iterations else max(1e-3, seconds),
                        self.after_batch,
                    ),
                )

        with ThreadPoolExecutor(self.budget.threads) as pool:
            running = [pool.submit(take_turn, at) for at in range(len(lanes))]
            try:
                while wait(running, _POLL_SECONDS).not_done:
                    self._look_up()
            except BaseException:
                self.over.set()
                raise
        for turn in running:
            turn.result()
        self._unshown.clear()
        if finished := [lane for lane in lanes if lane.has_best and keeps]:
            self.offer(min(finished, key=lambda lane: lane.best_rank).best())

    def after_batch(self, lane: Lane[Answer]) -> bool:
        """Runs on the lane's thread. Returns whether the lane should stop."""
        if self.preview and lane.has_best and time.monotonic() >= self._next_preview:
            with self._lock:
                if lane.best_rank < self._shown_rank:
                    self._next_preview = inf
                    self._shown_rank, self._unshown = lane.best_rank, [lane.best()]
        has_enough = self.first_plan_only and lane.has_best and not self.budget.iterations
        if has_enough or self.budget.seconds <= 0:
            self.over.set()
        return self.over.is_set()

    def _look_up(self) -> None:
        if self.budget.is_spent:
            self.over.set()
        elif self.preview and self._next_preview == inf:
            began = time.monotonic()
            for answer in self._unshown:
                self.preview(answer)
            now = time.monotonic()
            self._next_preview = now + max(_PREVIEW_SECONDS, 10 * (now - began))
