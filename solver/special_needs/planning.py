"""The entrance: a special-needs document in, a plan document out."""

import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module

from solver.methods.budget import Budget, new_budget
from solver.methods.compiled.cache import SPECIAL_NEEDS, load
from solver.model.document import Document, Unchecked
from solver.solving.run import Progress
from solver.special_needs.diagnose import explain
from solver.special_needs.district import District
from solver.special_needs.documents import read_special_needs
from solver.special_needs.obstacles import reason
from solver.special_needs.search import Search

# With no plan by this part of the time, the rest goes to finding out why.
_GIVE_UP_AT = 0.6
_TICK_SECONDS = 0.25
_EXPLAINING_GRACE_SECONDS = 2


def plan_special_needs(
    document: Unchecked,
    *,
    keep_classes: bool = False,
    time_limit: float = 10.0,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Document:
    """The best plan found, or the reasons why there is none. Raises InputError for input that cannot be used.

    Both callbacks run on the calling thread. docs/reference/special-needs-solver.md describes the documents.
    """
    budget = new_budget(time_limit, seed, threads, iterations, should_stop)
    district = read_special_needs(document)
    run = Run(budget, on_progress)
    search = Search(with_moves(district, 0) if keep_classes else district, on_plan=run.show)
    return run.plan(search, run.budget, keep_classes=keep_classes)


def with_moves(district: District, most: int) -> District:
    return replace(district, rules=replace(district.rules, max_moved_classes=most))


class Run:
    """Owns the clock and the callbacks. Making one loads the solvers."""

    def __init__(self, budget: Budget, on_progress: Callable[[Progress], None] | None) -> None:
        self.on_progress, self.should_stop, self.stopped = on_progress, budget.should_stop, False
        self.budget = replace(budget, should_stop=self._tick)
        self.phase, self.last_tick, self.unshown = "", 0.0, list[Document]()
        if load(SPECIAL_NEEDS, self.budget, self.announce):
            with budget.clock.compiling():
                import_module("solver.special_needs.layouts")

    def plan(self, search: Search, budget: Budget, *, keep_classes: bool = False) -> Document:
        give_up = budget.seconds * (1 - _GIVE_UP_AT)
        self.announce("Placing classes and routing buses")
        search.run(
            replace(
                budget, should_stop=lambda: self._tick() or (not search.best and budget.seconds < give_up)
            )
        )
        self._flush()
        if search.best:
            return search.document()
        if self.stopped and not search.impossible:
            return search.document() | {"reasons": [reason("The run was stopped before it found a plan.")]}
        self.announce("Finding the smallest change that gives a plan")
        budget = budget.with_at_least(_EXPLAINING_GRACE_SECONDS)
        return search.document() | {"reasons": explain(search, budget, keep_classes=keep_classes)}

    def show(self, plan: Document) -> None:
        """The plan goes out with the next progress."""
        self.unshown = [plan]

    def announce(self, phase: str) -> None:
        self.phase, self.last_tick = phase, time.monotonic()
        if self.on_progress:
            fraction = max(0.0, 1 - self.budget.seconds / self.budget.deadline)
            self.on_progress(Progress(phase, fraction, self.unshown.pop() if self.unshown else None))

    def _flush(self) -> None:
        if self.unshown:
            self.announce(self.phase)

    def _tick(self) -> bool:
        if time.monotonic() > self.last_tick + _TICK_SECONDS:
            self.announce(self.phase)
        self.stopped = self.stopped or self.should_stop()
        return self.stopped
