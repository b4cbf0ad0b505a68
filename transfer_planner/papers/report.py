"""Sets a report: a front page, then its groups of parts, with a running head and numbered pages."""

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

from transfer_planner.papers import figures
from transfer_planner.papers.inks import (
    ACCENT,
    CAUTION,
    CAUTION_WASH,
    INK,
    MUTED,
    RULE,
    WASH,
    WHITE,
    shade,
    stroke,
    wrapped,
    write,
)
from transfer_planner.papers.pen import BOTTOM, LEADING, LEFT, RIGHT, TOP, WIDTH, Pen
from transfer_planner.papers.report_parts import Columns, Part, Report, RowStyle, Tiles, Words

FIRST_LINE = TOP + 8
LEAST_MAPS, MOST_MAPS, CHART = 230, 400, 150
# A group starts a new page unless all of it fits, or this much.
WORTH_STARTING = 260
CELL_SIZE, CELL_PADDING = 8.5, 1.6
# Size, ink, indent, and the space above.
STYLES = {
    "section": (14, ACCENT, 0, 16),
    "heading": (10.5, INK, 0, 11),
    "body": (9.5, INK, 0, 4),
    "bullet": (9, INK, 11, 2.5),
    "small": (7.5, MUTED, 0, 4),
    "caution": (9, CAUTION, 8, 5),
}


class Strip(NamedTuple):
    """What cannot be cut between pages, drawn from a given top. A table's row brings its `head` along."""

    height: float
    draw: Callable[[float], None]
    above: float = 0
    head: "Strip | None" = None


def draw_report(pen: Pen, report: Report, footer: str) -> None:
    front = [_masthead(pen, report), _lead(pen, report), *_strips(pen, report["front"], LEAST_MAPS)]
    spare = max(0, BOTTOM - FIRST_LINE - _height(front) - 1)
    front[2:] = _strips(pen, report["front"], min(MOST_MAPS, LEAST_MAPS + spare))
    pages = _paged([front]) + _paged([_strips(pen, group, LEAST_MAPS) for group in report["groups"]])
    for number, page in enumerate(pages, 1):
        pen.add_page()
        for top, strip in page:
            strip.draw(top)
        stroke(pen, (LEFT, BOTTOM + 11), (RIGHT, BOTTOM + 11), 0.4, RULE)
        pen.set_text_color(*MUTED)
        pen.put_fitted(LEFT, BOTTOM + 15, footer, WIDTH - 70, 7.5, bold=False)
        write(pen, (RIGHT, BOTTOM + 15), f"Page {number} of {len(pages)}", 7.5, MUTED, anchor="right")
        write(pen, (RIGHT, TOP - 14), report["stamp"], 7.5, CAUTION, bold=True, anchor="right")
        if number > 1:
            write(pen, (LEFT, TOP - 14), report["title"], 7.5, MUTED)


def _height(strips: list[Strip]) -> float:
    return sum(strip.above + strip.height for strip in strips)


def _paged(groups: list[list[Strip]]) -> list[list[tuple[float, Strip]]]:
    pages: list[list[tuple[float, Strip]]] = [[]]
    y: float = FIRST_LINE
    for group in groups:
        for number, strip in enumerate(group):
            needed = strip.above + strip.height if number else min(WORTH_STARTING, _height(group))
            if pages[-1] and y + needed > BOTTOM:
                pages.append([(FIRST_LINE, strip.head)] if strip.head else [])
                y = FIRST_LINE + (strip.head.height if strip.head else 0)
            y += strip.above if pages[-1] else 0
            pages[-1].append((y, strip))
            y += strip.height
    return pages


def _strips(pen: Pen, parts: list[Part], maps_height: float) -> list[Strip]:
    def of(part: Part) -> list[Strip]:
        if part["kind"] == "columns":
            return _table(pen, part)
        if part["kind"] == "tiles":
            return [_tiles(pen, part)]
        if part["kind"] == "maps":
            return [Strip(maps_height, lambda top: figures.draw_maps(pen, part, top, maps_height), 14)]
        if part["kind"] == "scatter":
            return [Strip(CHART, lambda top: figures.draw_scatter(pen, part, top, CHART), 10)]
        return [_words(pen, part)]

    return [strip for part in parts for strip in of(part)]


def _masthead(pen: Pen, report: Report) -> Strip:
    publisher = wrapped(pen, report["publisher"], WIDTH, 10.5, bold=True)
    subtitle = wrapped(pen, report["subtitle"], WIDTH, 9.5)
    title_top = 10 + len(publisher) * 10.5 * LEADING

    def draw(top: float) -> None:
        shade(pen, (LEFT, top - 6, WIDTH, 4), ACCENT)
        write(pen, (LEFT, top + 8), publisher, 10.5, ACCENT, bold=True)
        write(pen, (LEFT, top + title_top - 2), report["title"], 23, bold=True)
        write(pen, (LEFT, top + title_top + 30), subtitle, 9.5, MUTED)

    return Strip(title_top + 30 + len(subtitle) * 9.5 * LEADING, draw)


def _lead(pen: Pen, report: Report) -> Strip:
    lines = wrapped(pen, report["lead"], WIDTH - 32, 13)
    height = 36 + len(lines) * 13 * LEADING

    def draw(top: float) -> None:
        shade(pen, (LEFT, top, WIDTH, height), ACCENT)
        write(pen, (LEFT + 16, top + 11), report["lead_title"].upper(), 8, WASH, bold=True)
        write(pen, (LEFT + 16, top + 24), lines, 13, WHITE)

    return Strip(height, draw, 12)


def _tiles(pen: Pen, part: Tiles) -> Strip:
    width = WIDTH / len(part["tiles"])
    notes = [wrapped(pen, note, width - 18, 8) for _, _, note in part["tiles"]]
    height = 42 + max(map(len, notes)) * 8 * LEADING

    def draw(top: float) -> None:
        for number, ((title, figure, _), note) in enumerate(zip(part["tiles"], notes, strict=True)):
            left = LEFT + number * width + (10 if number else 0)
            if number:
                stroke(pen, (left - 10, top), (left - 10, top + height), 0.5, RULE)
            write(pen, (left, top), title, 8.5, bold=True)
            pen.set_text_color(*ACCENT)
            pen.put_fitted(left, top + 12, figure, width - 18, 20, bold=True)
            write(pen, (left, top + 40), note, 8, MUTED)

    return Strip(height, draw, 14)


def _words(pen: Pen, part: Words) -> Strip:
    kind = part["kind"]
    (size, ink, indent, above), bold = STYLES[kind], kind in ("section", "heading")
    lines, padding = wrapped(pen, part["text"], WIDTH - 2 * indent, size, bold=bold), 4 * (kind == "caution")
    height = len(lines) * size * LEADING + 2 * padding

    def draw(top: float) -> None:
        if kind == "section":
            pen.start_section(part["text"])
        elif kind == "caution":
            shade(pen, (LEFT, top, WIDTH, height), CAUTION_WASH)
            shade(pen, (LEFT, top, 2, height), CAUTION)
        elif kind == "bullet":
            shade(pen, (LEFT + 1, top + 5, 3, 3), ACCENT)
        write(pen, (LEFT + indent, top + padding), lines, size, ink, bold=bold)

    return Strip(height, draw, above)


def _table(pen: Pen, table: Columns) -> list[Strip]:
    edges = [LEFT + WIDTH * share / sum(table["widths"]) for share in accumulate([0, *table["widths"]])]
    titles, spans = _row(pen, table, edges, table["head"], None), table.get("spans", [])
    spans_height = 14 if spans else 0

    def draw_head(top: float) -> None:
        for title, first, last in spans:
            write(pen, (edges[last + 1] - 3, top), title, 7.5, bold=True, anchor="right")
            stroke(pen, (edges[first] + 8, top + 12), (edges[last + 1] - 3, top + 12), 0.4, MUTED)
        titles.draw(top + spans_height)

    head = Strip(spans_height + titles.height, draw_head, 7)
    return [head, *(_row(pen, table, edges, row, style)._replace(head=head) for style, row in table["rows"])]


def _row(pen: Pen, table: Columns, edges: list[float], cells: list[str], style: RowStyle | None) -> Strip:
    """With no style it is the head. A group's title runs right across."""
    size, bold = CELL_SIZE if style in ("plain", "total") else 7.5, style != "plain"
    ends = [RIGHT] if style == "group" else edges[1:]
    lines = [
        wrapped(pen, cell, end - start - 6, size, bold=bold)
        for cell, start, end in zip(cells, edges, ends, strict=False)
    ]
    height = max(map(len, lines)) * size * LEADING + 2 * CELL_PADDING + (3 if style == "group" else 0)

    def draw(top: float) -> None:
        if (stressed := table.get("stressed")) is not None:
            shade(pen, (edges[stressed], top + 0.4, edges[stressed + 1] - edges[stressed], height), WASH)
        for column, cell in enumerate(lines):
            drop = height - len(cell) * size * LEADING - CELL_PADDING
            y, ink = top + (CELL_PADDING if size == CELL_SIZE else drop), ACCENT if style == "group" else INK
            if column < table["words"]:
                write(pen, (edges[column] + (3 if column else 0), y), cell, size, ink, bold=bold)
            else:
                write(pen, (edges[column + 1] - 3, y), cell, size, ink, bold=bold, anchor="right")
        is_firm = style in (None, "total")
        stroke(pen, (LEFT, top + height), (RIGHT, top + height), *((0.7, INK) if is_firm else (0.3, RULE)))

    return Strip(height, draw)
