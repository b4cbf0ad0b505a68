"""A lane is one line of search, with its own answer and random numbers. It runs in turns."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

Answer = TypeVar("Answer")
Heat = tuple[float, float]

_ROUNDS_TIMES_SIZE = 20_000


class Lane(ABC, Generic[Answer]):
    """`record` is what the kernel is told and tells. `size` is how many things it has to place."""

    record: Any
    size: int

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.record[name] = value

    @property
    def has_best(self) -> bool:
        return bool(self.record["has_best"])

    @property
    def best_rank(self) -> tuple[float, ...]:
        return tuple(self.record["best_rank"].tolist())

    @property
    def batch(self) -> int:
        """The moves between two looks at the clock."""
        return max(5, _ROUNDS_TIMES_SIZE // self.size)

    @property
    def is_filling(self) -> bool:
        """Whether some things have not yet had a first chance of a place."""
        return False

    @abstractmethod
    def run(self, rounds: int) -> int:
        """Makes up to so many moves, and returns how many it made. None means that it is stuck."""

    @abstractmethod
    def best(self) -> Answer: ...


class Turn:
    """Ends after `rounds` moves or `seconds`, whichever comes first, or when `after_batch` says so."""

    def __init__(
        self, lane: Lane[Any], rounds: int, seconds: float, after_batch: Callable[[Any], bool]
    ) -> None:
        self.lane, self.rounds, self.seconds, self.after_batch = lane, rounds, seconds, after_batch
        self.batch = max(1, min(rounds // 50, lane.batch))
        self.began, self.done, self.is_over = time.monotonic(), 0, False

    @property
    def progress(self) -> float:
        # In whole steps of time, so that a turn which ends on its count of moves is not swayed by the clock.
        elapsed = int(100 * (time.monotonic() - self.began) / self.seconds) / 100
        return 1.0 if self.is_over else min(1.0, max(self.done / self.rounds, elapsed))

    def batches(self, until: float, heat: Heat) -> Iterator[None]:
        """Runs the lane, cooling as it goes, and pauses after each batch."""
        start = self.progress
        while not self.is_over:
            cooled = min(1.0, (self.progress - start) / max(until - start, 1e-9))
            self.lane.set(temperature=heat[0] * (heat[1] / heat[0]) ** cooled)
            moves = self.lane.run(self.batch)
            self.done += moves
            self.is_over = self.after_batch(self.lane) or not moves
            yield
            if self.progress >= until and not self.lane.is_filling:
                return

    def anneal(self, until: float, heat: Heat) -> None:
        for _ in self.batches(until, heat):
            pass
