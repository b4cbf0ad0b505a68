"""XLSX and CSV, in which text is never taken for a formula."""

import csv
import io
import re
import zipfile
from datetime import time
from typing import Any
from xml.sax.saxutils import escape

from solver.inner import format_clock
from transfer_planner.papers.parts import Cell, Grid, without_controls

FORMULA_STARTS = ("=", "+", "-", "@")
WIDEST_COLUMN = 50
# As openpyxl writes one. Text cannot pass for it, as its brackets are escaped.
FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')


def xlsx(grids: list[Grid], title: str, *, first_to_scroll: str = "A2") -> bytes:
    from openpyxl import Workbook  # slow to load

    from transfer_planner.papers.in_memory import saved

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.title, book.properties.creator = without_controls(title), "Transfer Planner"
    for grid in grids:
        sheet = book.create_sheet(grid["name"])
        _fill(sheet, grid)
        sheet.freeze_panes = first_to_scroll
        sheet.auto_filter.ref = None if grid.get("keeps_order") else sheet.dimensions
    content = saved(book)
    results = {f"xl/worksheets/sheet{number}.xml": _results(grid) for number, grid in enumerate(grids, 1)}
    return _with_results(content, results) if any(results.values()) else content


def _results(grid: Grid) -> dict[str, float | str]:
    from openpyxl.utils import get_column_letter

    return {
        f"{get_column_letter(column)}{row}": cell["value"]
        for row, cells in enumerate(grid["rows"], 2)
        for column, cell in enumerate(cells, 1)
        if isinstance(cell, dict)
    }


def _with_results(book: bytes, results: dict[str, dict[str, float | str]]) -> bytes:
    """openpyxl stores no result with a formula, so a preview or Excel's Protected View would show none."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(book)) as source,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in source.namelist():
            part = source.read(name)
            copy.writestr(name, _filled(part.decode(), results[name]) if results.get(name) else part)
    return content.getvalue()


def _filled(sheet: str, results: dict[str, float | str]) -> str:
    def fill(cell: re.Match[str]) -> str:
        address, attributes, formula = cell.groups()
        kind = ' t="str"' if isinstance(results[address], str) else ""
        return f'<c r="{address}"{attributes}{kind}>{formula}<v>{escape(str(results[address]))}</v>'

    return FORMULA_CELL.sub(fill, sheet)


def _fill(sheet: Any, grid: Grid) -> None:
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    for column, name in enumerate(grid["head"], 1):
        _set(sheet.cell(1, column), name, is_clock=False)
        sheet.cell(1, column).font = Font(bold=True)
        values = [row[column - 1] if column <= len(row) else None for row in grid["rows"]]
        longest = max(len(str(value)) for value in [name, *values] if not isinstance(value, dict))
        sheet.column_dimensions[get_column_letter(column)].width = min(max(longest + 4, 13), WIDEST_COLUMN)
        for row, value in enumerate(values, 2):
            _set(sheet.cell(row, column), value, is_clock=name in grid["clocks"])
            if isinstance(value, str) and len(value) > WIDEST_COLUMN:
                sheet.cell(row, column).alignment = Alignment(wrap_text=True)


def _set(cell: Any, value: Cell, *, is_clock: bool) -> None:
    if value == "":
        return
    if isinstance(value, str):
        cell.value = without_controls(value)
        # The quote prefix keeps it text even after someone edits the cell.
        cell.data_type, cell.quotePrefix = "s", value.startswith(FORMULA_STARTS)
    elif isinstance(value, dict):
        cell.value, cell.number_format = f"={value['formula']}", value["format"]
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
    value = value["value"] if isinstance(value, dict) else value
    if isinstance(value, str):
        words = without_controls(value)
        return f"'{words}" if words.lstrip().startswith(FORMULA_STARTS) else words
    return format_clock(int(value)) if is_clock and value is not None else value
