"""The data rows of a layout, holding only the columns that are used."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from solver.inner import shown
from transfer_planner.sheets import values
from transfer_planner.sheets.grid import Row
from transfer_planner.sheets.layout import LIST, Layout
from transfer_planner.sheets.names import SchoolNames
from transfer_planner.sheets.report import Report

_TOTAL = re.compile(
    r"((grand|sub|district|row|column)[ -]?)?(totals?|sum)"
    r"( (of )?(students|children|schools|in|out|sent|received|transfers))?( ?\(.*\))?:?( \d+)?|.+ total:?",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"[#*†‡\u2013]|(notes?|source|updated|last updated|printed|generated|exported|prepared|page)\b", re.I
)


@dataclass(frozen=True)
class Line:
    """One thing that the sheet states: each column's text, and where in the row it stands."""

    row: int
    cells: dict[str, str]
    positions: dict[str, int]


def lines_of(layout: Layout, names: SchoolNames, report: Report) -> list[Line]:
    rows, totals = _data_rows(layout, report)
    if layout.form != LIST:
        return list(_matrix_lines(layout, names, rows, totals, report))
    if "students" in layout.columns:
        at = layout.columns["students"]
        if rows and not any(rows[-1].cell(other) for other in layout.columns.values() if other != at):
            totals.append(rows.pop())  # a total with no label
        for total in totals[-1:]:
            _check_total(layout, total, at, [row.cell(at) for row in rows], report)
    used = layout.columns
    return [Line(row.number, {key: row.cell(at) for key, at in used.items()}, used) for row in rows]


def _data_rows(layout: Layout, report: Report) -> tuple[list[Row], list[Row]]:
    rows, totals, previous = [], [], layout.header.number
    width = len(layout.header.cells)
    for row in takewhile(lambda row: not row.cell(0).startswith("Data Source:"), layout.body):
        filled = [cell for cell in row.cells if cell]
        if _TOTAL.fullmatch(next((cell for cell in filled if not cell[0].isdigit()), "")):
            totals.append(row)
        elif len(filled) == 1 and _is_note(filled[0], apart=row.number > previous + 1):
            report.warn(f"row {row.number}", "was left out, as it looks like a note")
            continue
        elif not layout.grid.name and layout.header.number and layout.form == LIST and any(row.cells[width:]):
            cause = "has more cells than there are headings; put quotes around a value that holds a comma"
            report.refuse(f"row {row.number}", cause)
        elif layout.columns and not any(row.cell(at) for at in layout.columns.values()):
            report.warn(f"row {row.number}", "was left out, as it has nothing in the columns that are used")
        elif row.cells != layout.header.cells and not all(re.fullmatch("[-=_: ]+", cell) for cell in filled):
            rows.append(row)
        previous = row.number
    return rows, totals


def _is_note(cell: str, *, apart: bool) -> bool:
    """A lone school name is a row with gaps in it, which must be reported and not dropped."""
    length = len(cell.split())
    return bool(_NOTE.match(cell) and length > 1) or length > 7 or (apart and length > 4)


def _matrix_columns(
    layout: Layout, names: SchoolNames, rows: list[Row], report: Report
) -> tuple[int, list[int], list[int]]:
    """The column of names, those of figures, and those of totals."""
    width = max((len(row.cells) for row in rows), default=0)
    cells = {at: filled for at in range(width) if (filled := [row.cell(at) for row in rows if row.cell(at)])}
    summed = [at for at in cells if _TOTAL.fullmatch(layout.header.cell(at))]
    others = [at for at in cells if at not in summed]
    unnamed = [at for at in others if not names.find(layout.header.cell(at))]
    side = max(unnamed, key=lambda at: sum(bool(names.find(cell)) for cell in cells[at]), default=0)
    remarks = [
        at for at in unnamed if at != side and not any(re.match(r"[-.\d]", cell) for cell in cells[at])
    ]
    for at in remarks:
        report.warn(layout.place(at), "was left out, as it has no figures")
    return side, [at for at in others if at != side and at not in remarks], summed


def _matrix_lines(
    layout: Layout, names: SchoolNames, rows: list[Row], totals: list[Row], report: Report
) -> Iterator[Line]:
    side, across, summed = _matrix_columns(layout, names, rows, report)
    down, along = ("to", "from") if layout.transposed else ("from", "to")
    for row in rows:
        for at in across:
            if not values.is_blank(row.cell(at)):
                cells = {down: row.cell(side), along: layout.header.cell(at), layout.form: row.cell(at)}
                yield Line(row.number, cells, {down: side, along: at, layout.form: at})
        for at in summed[-1:]:
            _check_total(layout, row, at, [row.cell(other) for other in across], report)
    for total in totals[-1:]:
        for at in across:
            _check_total(layout, total, at, [row.cell(at) for row in rows], report)


def _check_total(layout: Layout, row: Row, at: int, parts: list[str], report: Report) -> None:
    try:
        stated = values.count(row.cell(at))
        added = sum(values.count(part) for part in parts if not values.is_blank(part))
    except ValueError:
        return
    if stated != added:
        cause = f"gives a total of {shown(stated)}, but the cells add up to {added:,}; the cells were used"
        report.warn(f"row {row.number}, {layout.place(at)}", cause)
