"""Shows a run on a terminal, and lets Ctrl-C end it early with its best result."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver import Progress
from solver.inner import Unchecked, counted, spoken_dollars


def summary(totals: Unchecked) -> str:
    words = [counted(totals["buses"], "bus", "buses"), f"{totals['miles']:,.2f} miles"]
    if totals["cost"]:
        words.append(spoken_dollars(totals["cost"]))
    if totals.get("max_late_minutes"):
        words.append(f"up to {totals['max_late_minutes']:.1f} minutes late")
    return ", ".join(words)


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    columns = (
        progress.BarColumn(20),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True) as bar:
        task, best = bar.add_task("Starting", total=1), ""

        def show(update: Progress) -> None:
            nonlocal best
            if update.plan is not None:
                best = f": {summary(update.plan['totals'])}"
            bar.update(task, completed=update.fraction, description=update.phase + best)

        yield show


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C asks the run to stop. A second one ends the command at once."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    usual = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, usual)
