"""Descriptions of pages and tables. They are dictionaries, so that they can travel as JSON."""

import unicodedata
from typing import Literal, NotRequired, TypedDict

from transfer_planner.papers.report_parts import Report

TAGS_ON_A_PAGE = 6
TICK_BOX = "\N{BALLOT BOX}"
BLANK = "_" * 24


class Formula(TypedDict):
    """Our own sum, never a user's text. `value` is its result, for programs that do not calculate."""

    formula: str
    value: float | str
    format: str


Cell = str | int | float | Formula | None


class Text(TypedDict):
    kind: Literal["text", "heading", "note"]
    text: str


class Table(TypedDict):
    """`widths` are shares of the page. A row's `notes` entry runs across the table, just above that row."""

    kind: Literal["table"]
    head: list[str]
    widths: list[int]
    rows: list[list[str]]
    notes: NotRequired[list[str]]


class Sketch(TypedDict):
    """Points are (latitude, longitude). A line that does not follow the streets is dashed."""

    kind: Literal["map"]
    lines: list[tuple[list[tuple[float, float]], bool]]
    stops: list[tuple[str, float, float]]


Block = Text | Table | Sketch


class Sheet(TypedDict):
    """It starts on a new page, so that it can be handed to one person. `label` is for whoever sorts them."""

    title: str
    subtitle: str
    blocks: list[Block]
    label: NotRequired[str]


class Tag(TypedDict):
    """Each leg is its period, its bus, and where and when the child gets on and off."""

    name: str
    detail: str
    legs: list[tuple[str, str, str, str]]
    home_bus: NotRequired[str]


class Grid(TypedDict):
    """A worksheet. The cells of the `clocks` columns are seconds after midnight.

    One that `keeps_order` offers no sorting, as formulas count on where its rows are.
    """

    name: str
    head: list[str]
    rows: list[list[Cell]]
    clocks: list[str]
    keeps_order: NotRequired[bool]


class File(TypedDict):
    """The name's extension gives the format. A PDF has `sheets`, `tags` or a `report`; others, `grids`."""

    name: str
    title: str
    footer: str
    sheets: NotRequired[list[Sheet]]
    tags: NotRequired[list[Tag]]
    report: NotRequired[Report]
    grids: NotRequired[list[Grid]]


def text(words: str) -> Text:
    return {"kind": "text", "text": words}


def heading(words: str) -> Text:
    return {"kind": "heading", "text": words}


def note(words: str) -> Text:
    return {"kind": "note", "text": words}


def table(columns: list[tuple[str, int]], rows: list[list[str]]) -> Table:
    """Each column is its heading and its width."""
    head, widths = [name for name, _ in columns], [width for _, width in columns]
    return {"kind": "table", "head": head, "widths": widths, "rows": rows}


def without_controls(words: str) -> str:
    """A space in place of each character that neither a page nor a workbook can hold."""
    if words.isprintable():
        return words
    return "".join(
        " " if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") or char in "\ufffe\uffff" else char
        for char in words
    )
