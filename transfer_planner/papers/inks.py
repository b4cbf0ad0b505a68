"""A report's few colours. They differ in darkness too, so that a grey copy loses nothing."""

from collections.abc import Iterable
from typing import Literal

from transfer_planner.papers.pen import LEADING, Pen
from transfer_planner.papers.sketch import Box, Point

Ink = tuple[int, int, int]

INK, MUTED, RULE, WHITE = (23, 36, 47), (85, 99, 111), (203, 211, 219), (255, 255, 255)
ACCENT, WASH, PAPER = (19, 70, 120), (233, 241, 250), (247, 248, 250)
CAUTION, CAUTION_WASH = (113, 75, 0), (253, 242, 212)


def write(
    pen: Pen,
    at: Point,
    lines: str | Iterable[str],
    size: float,
    ink: Ink = INK,
    *,
    bold: bool = False,
    anchor: Literal["left", "middle", "right"] = "left",
) -> None:
    pen.face(size, bold=bold)
    pen.set_text_color(*ink)
    for number, line in enumerate([lines] if isinstance(lines, str) else lines):
        back = pen.measure(line) * {"left": 0, "middle": 0.5, "right": 1}[anchor]
        pen.put(at[0] - back, at[1] + number * size * LEADING, line)


def wrapped(pen: Pen, words: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    pen.face(size, bold=bold)
    return pen.wrap(words, width)


def shade(pen: Pen, box: Box, ink: Ink) -> None:
    pen.set_fill_color(*ink)
    pen.rect(*box, style="F")


def stroke(pen: Pen, start: Point, end: Point, thickness: float, ink: Ink) -> None:
    pen.set_draw_color(*ink)
    pen.set_line_width(thickness)
    pen.line(*start, *end)


def disc(pen: Pen, at: Point, radius: float, fill: Ink, edge: Ink) -> None:
    pen.set_fill_color(*fill)
    pen.set_draw_color(*edge)
    pen.set_line_width(min(0.9, radius / 3))
    pen.circle(*at, radius, style="DF")
