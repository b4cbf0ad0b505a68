"""XLSX and CSV, in which text is never taken for a formula."""

import csv
import io
from datetime import time
from typing import Any

from solver.inner import format_clock
from transfer_planner.papers.parts import Cell, Grid, without_controls

FORMULA_STARTS = ("=", "+", "-", "@")


def xlsx(grids: list[Grid], title: str, *, first_to_scroll: str = "A2") -> bytes:
    from openpyxl import Workbook  # slow to load

    from transfer_planner.papers.in_memory import saved

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = without_controls(title), "Transfer Planner"
    for grid in grids:
        sheet = book.create_sheet(grid["name"])
        _fill(sheet, grid)
        sheet.freeze_panes, sheet.auto_filter.ref = first_to_scroll, sheet.dimensions
    return saved(book)


def _fill(sheet: Any, grid: Grid) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for column, name in enumerate(grid["head"], 1):
        _set(sheet.cell(1, column), name, is_clock=False)
        sheet.cell(1, column).font = Font(bold=True)
        values = [row[column - 1] if column <= len(row) else None for row in grid["rows"]]
        longest = max(len(str(value)) for value in [name, *values])
        sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 4, 13), 50)
        for row, value in enumerate(values, 2):
            _set(sheet.cell(row, column), value, is_clock=name in grid["clocks"])


def _set(cell: Any, value: Cell, *, is_clock: bool) -> None:
    if value == "":
        return
    if isinstance(value, str):
        cell.value = without_controls(value)
        # The quote prefix keeps it text even after someone edits the cell.
        cell.data_type, cell.quotePrefix = "s", value.startswith(FORMULA_STARTS)
    elif is_clock and value is not None:
        seconds = int(value)
        cell.value = time(seconds // 3600 % 24, seconds // 60 % 60, seconds % 60)
        cell.number_format = "h:mm AM/PM"
    else:
        cell.value = value


def comma_separated(grid: Grid) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    content = io.StringIO()
    writer = csv.writer(content)
    writer.writerow(_field(name, False) for name in grid["head"])
    clocks = [name in grid["clocks"] for name in grid["head"]]
    writer.writerows(map(_field, row, clocks) for row in grid["rows"])
    return content.getvalue().encode("utf-8-sig")


def _field(value: Cell, is_clock: bool) -> Cell:
    if isinstance(value, str):
        words = without_controls(value)
        return f"'{words}" if words.lstrip().startswith(FORMULA_STARTS) else words
    return format_clock(int(value)) if is_clock and value is not None else value
