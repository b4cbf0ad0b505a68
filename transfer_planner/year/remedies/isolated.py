"""Prices remedies in the solver's process. It imports no Django."""

import time
from collections.abc import Callable
from typing import NamedTuple

import solver
from solver.inner import Document, OptionsDoc, PlanDoc, ScenarioDoc, best_known, full_costs, late_arrivals
from transfer_planner.year.remedies.documents import with_remedy

USUAL_SHARE, LEAST_SECONDS = 0.15, 0.2


class Outcome(NamedTuple):
    missed_bus_home: int
    buses: int
    dollars: float


def price(
    scenario: ScenarioDoc,
    remedies: list[Document],
    options: dict[str, OptionsDoc],
    known: dict[str, list[PlanDoc]],
    *,
    time_limit: float,
    threads: int | None,
    on_progress: Callable[[solver.Progress], None],
    should_stop: Callable[[], bool],
) -> Document:
    """What each remedy alone changes in a day. One that time did not allow is left out.

    Every plan found counts for every case that it fits, so that a lucky search is not taken for a saving.
    """
    cases = [scenario, *(with_remedy(scenario, remedy) for remedy in remedies)]
    tasks = [(at, period) for at in range(1, len(cases)) for period in _periods(remedies[at - 1])]
    usual = [(0, period) for period in options if any(period == task[1] for task in tasks)]
    deadline, tasks = time.monotonic() + time_limit, usual + tasks
    found: dict[tuple[int, str], PlanDoc] = {}
    for done, (at, period) in enumerate(tasks):
        if should_stop() or (at and time.monotonic() > deadline):
            break
        on_progress(solver.Progress("Trying each remedy", done / len(tasks)))
        seconds = (deadline - time.monotonic()) / (len(tasks) - done) if at else USUAL_SHARE * time_limit
        starts = known[period] if not at else [found[0, period]] if (0, period) in found else []
        plan = solver.solve(
            cases[at],
            options[period],
            start=best_known(cases[at], options[period], starts) if starts else None,
            time_limit=max(LEAST_SECONDS, seconds),
            threads=threads,
            should_stop=should_stop,
        )
        if plan["status"] in ("optimal", "feasible"):
            found[at, period] = plan
    for _, period in usual:
        plans = [plan for (_, its_period), plan in found.items() if its_period == period]
        if plans and (best := best_known(scenario, options[period], plans)):
            found[0, period] = best
    prices = []
    for at, remedy in enumerate(remedies, 1):
        periods = _periods(remedy)
        if all((case, period) in found for case in (0, at) for period in periods):
            before = _outcome(scenario, [found[0, period] for period in periods])
            again = [
                best_known(cases[at], options[p], [found[0, p], found[at, p]]) or found[at, p]
                for p in periods
            ]
            after = _outcome(cases[at], again)
            change = {
                name: round(b - a, 2) for name, a, b in zip(Outcome._fields, before, after, strict=True)
            }
            prices.append({"remedy": remedy} | change)
    return {"prices": prices}


def _periods(remedy: Document) -> list[str]:
    return ["morning", "afternoon"] if remedy["kind"] == "move" else ["afternoon"]


def _outcome(scenario: ScenarioDoc, plans: list[PlanDoc]) -> Outcome:
    """The afternoon's plan comes last. Each plan has passed the evaluator in the solver."""
    return Outcome(
        sum(late.students for late in late_arrivals(scenario, plans[-1]) if late.arrive > late.bell),
        max(len(plan["buses"]) for plan in plans),
        sum(full_costs(scenario, plan).dollars for plan in plans),
    )
