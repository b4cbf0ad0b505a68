"""A sheet as rows of text, and the limits on its size."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver import InputError

MAX_BYTES = 10_000_000
MAX_UNZIPPED_BYTES = 40_000_000
MAX_ROWS = 60_000
MAX_COLUMNS = 600
MAX_CELLS = 1_000_000

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
# How exports keep a spreadsheet from dropping an id's leading zeros.
_PROTECTED = re.compile(r'="(.*)"|\'(-?[\d.:]+)')


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, at: int) -> str:
        return self.cells[at] if at < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, numbered as the spreadsheet numbers them. Text files have no `name`."""

    name: str
    rows: list[Row]


def make_grid(name: str, rows: Iterable[Row]) -> Grid:
    kept, cells = [], 0
    for number, raw in rows:
        cells += len(raw)
        if cells > MAX_CELLS:
            raise too_many(MAX_CELLS, "cells")
        tidied = [tidy(cell) if cell else "" for cell in raw]
        if any(tidied[MAX_COLUMNS:]):
            raise too_many(MAX_COLUMNS, "columns")
        if any(tidied):
            kept.append(Row(number, tidied[:MAX_COLUMNS]))
        if len(kept) > MAX_ROWS:
            raise too_many(MAX_ROWS, "rows")
    return Grid(name, kept)


def too_many(limit: int, what: str) -> InputError:
    return InputError("the file", f"has more than the limit of {limit:,} {what}; delete what is not needed")


def tidy(cell: str) -> str:
    """Drops invisible characters, extra spaces, and the marks that keep a cell as text."""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    protected = _PROTECTED.fullmatch(text)
    return (protected[1] or protected[2] or "").strip() if protected else text


def column_letter(at: int) -> str:
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
