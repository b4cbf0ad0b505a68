"""Ride time against the number of classes moved."""

from collections.abc import Callable

from solver.methods.budget import new_budget
from solver.model.document import Document
from solver.solving.run import Progress
from solver.special_needs.documents import read_special_needs
from solver.special_needs.obstacles import reason
from solver.special_needs.planning import Run, with_moves
from solver.special_needs.search import Search

_STEPS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 100)
_LAST_SHARE, _FIRST_SHARE = 0.3, 0.25


def sweep_moves(
    document: Document,
    *,
    time_limit: float = 30.0,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Document]:
    """Plans for rising limits on moved classes, from 0 to the document's limit or all the moves that help.

    No plan is worse than the one before it. Steps in between are left out once the run is stopped.
    """
    budget = new_budget(time_limit, seed, threads, iterations, should_stop)
    district = read_special_needs(document)
    run, limit = Run(budget, on_progress), district.rules.max_moved_classes
    first = Search(with_moves(district, 0), on_plan=run.show)
    before = run.plan(first, run.budget.share(1 if limit == 0 else _FIRST_SHARE), keep_classes=True)
    points = [{"max_moved_classes": 0, "plan": before}]
    if limit == 0:
        return points
    last = Search(district, first.rides, run.show)
    if first.best:
        last.offer(first.best)
    after = run.plan(last, run.budget.share(_LAST_SHARE / (1 - _FIRST_SHARE)))
    if not last.best:
        return [*points, {"max_moved_classes": limit or sum(map(sum, district.classes_today)), "plan": after}]
    moved, previous = after["totals"]["moved_classes"], first
    steps = [step for step in _STEPS if step < moved]
    for done, step in enumerate(steps):
        if run.budget.is_spent:
            break
        run.announce(f"Planning with up to {step} of the classes moved")
        search = Search(with_moves(district, step), first.rides)
        if previous.best:
            search.offer(previous.best)
        search.run(run.budget.share(1 / (len(steps) - done)))
        points.append({"max_moved_classes": step, "plan": _result(search)})
        previous = search
    if previous.best:
        last.offer(previous.best)
    if top := limit or moved:
        points.append({"max_moved_classes": top, "plan": last.document()})
    elif last.best:
        points[0]["plan"] = last.document()
    return points


def _result(search: Search) -> Document:
    reasons = search.obstacles or [reason("No plan was found that moves so few classes.")]
    return search.document() | ({} if search.best else {"reasons": reasons})
