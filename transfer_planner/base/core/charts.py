"""Line and bar charts, laid out for `core/chart.html`. Give each a table twin on its page.

Positions across are percentages and positions down are pixels, so a chart fits any width and its text keeps
its size. Amounts are zero or more, and every scale starts at zero.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

PLOT_TOP, PLOT_HEIGHT, AXIS_HEIGHT = 24, 170, 48
BAR_PITCH = 44
MOST_TICKS = 5


@dataclass(frozen=True)
class Datum:
    """`amount` is None if there is nothing to draw. A `caveat` makes a bar hollow, and is written on it."""

    label: str
    amount: float | None
    url: str = ""
    short_label: str = ""
    caveat: str = ""


@dataclass(frozen=True)
class Mark:
    datum: Datum
    reading: str
    x: str
    y: int


@dataclass(frozen=True)
class Chart:
    shape: str
    title: str
    height: int
    marks: list[Mark]
    missing: str
    axis_title: str = ""
    baseline: int = 0
    ticks: list[tuple[str, int]] = field(default_factory=list)

    @property
    def segments(self) -> list[tuple[Mark, Mark]]:
        """The line breaks at a missing amount."""
        return [pair for pair in pairwise(self.marks) if all(m.datum.amount is not None for m in pair)]

    @property
    def has_gaps(self) -> bool:
        return any(mark.datum.amount is None for mark in self.marks)


def line_chart(
    title: str, data: Sequence[Datum], read: Callable[[float], str], *, axis_title: str, missing: str
) -> Chart:
    """Evenly spaced points. `read` puts an amount in words, and `missing` stands in for none."""
    ticks = _ticks(_largest(data))
    baseline = PLOT_TOP + PLOT_HEIGHT

    def down(amount: float) -> int:
        return round(baseline - PLOT_HEIGHT * amount / ticks[-1])

    marks = [
        Mark(
            datum, _reading(datum, read, missing), f"{(index + 0.5) / len(data):.2%}", down(datum.amount or 0)
        )
        for index, datum in enumerate(data)
    ]
    scale = [(f"{tick:,.10g}", down(tick)) for tick in ticks]
    return Chart("line", title, baseline + AXIS_HEIGHT, marks, missing, axis_title, baseline, scale)


def bar_chart(title: str, data: Sequence[Datum], read: Callable[[float], str], *, missing: str) -> Chart:
    """One bar to a row, under its label."""
    largest = _largest(data)
    marks = [
        Mark(datum, _reading(datum, read, missing), f"{(datum.amount or 0) / largest:.2%}", index * BAR_PITCH)
        for index, datum in enumerate(data)
    ]
    return Chart("bar", title, len(data) * BAR_PITCH, marks, missing)


def _largest(data: Sequence[Datum]) -> float:
    return max((datum.amount or 0 for datum in data), default=0) or 1


def _reading(datum: Datum, read: Callable[[float], str], missing: str) -> str:
    return missing if datum.amount is None else read(datum.amount)


def _ticks(largest: float) -> list[float]:
    """Round whole numbers, from zero to `largest` or just past it."""
    rough = max(1, largest / MOST_TICKS)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * index for index in range(math.ceil(largest / step) + 1)]
