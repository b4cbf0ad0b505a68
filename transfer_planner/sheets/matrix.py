"""A from-by-to table as lines, one for each cell that is filled."""

import re

from transfer_planner.sheets import values
from transfer_planner.sheets.columns import Shape, words
from transfer_planner.sheets.grid import Row, column_letter
from transfer_planner.sheets.layout import Choices, Layout
from transfer_planner.sheets.names import SchoolNames
from transfer_planner.sheets.report import Report, Used
from transfer_planner.sheets.rows import check_row_total, check_totals, data_rows, is_total
from transfer_planner.sheets.table import Line, refuse_merged

_END = re.compile(
    r"\b(?:(?P<from>from|zoned?|sending|home|origins?|residen(?:t|ce)|boundary|neighborhood)"
    r"|(?P<to>to|attend\w*|receiving|destinations?|assigned|placed|serving"
    r"|enrolled at|of enrollment|(?:overflow|current|enrolled) school))\b"
)
_SAYS_ROWS = re.compile(rf"\brows? (?:are |is |show |the )*{_END.pattern}")


def matrix_lines(
    layout: Layout, shape: Shape, names: SchoolNames, choices: Choices, report: Report
) -> list[Line]:
    if not layout.form:
        cause = f"does not say whether it holds {' or '.join(shape.matrices)}; put that in its corner cell"
        layout.form = (
            report.ask("form", "the sheet", cause, {key: shape[key].label for key in shape.matrices}) or ""
        )
        if not layout.form:
            return []
    rows, totals = data_rows(layout, shape, names, report)
    side, across, summed = _columns(layout, shape, names, rows, report)
    down = _down_the_side(layout, shape, side, choices, report)
    along, layout.transposed = "from" if down == "to" else "to", down == "to"
    report.used += [
        Used(shape[down].label, layout.place(side)),
        Used(shape[along].label, f"row {layout.header.number}"),
    ]
    if across:
        report.used.append(
            Used(
                shape[layout.form].label, f"columns {column_letter(across[0])} to {column_letter(across[-1])}"
            )
        )
    if shape[layout.form].holds == "count":
        for at in across:
            check_totals(layout, rows, totals, at, report)
            refuse_merged(layout, rows, at, report)
        for row in rows if summed else ():
            check_row_total(layout, row, summed[-1], across, report)
    beside = _beside(layout, shape, side)
    report.used += [Used(shape[key].label, layout.place(at)) for key, at in beside.items()]
    return [
        Line(
            row.number,
            {down: row.cell(side), along: layout.header.cell(at), layout.form: row.cell(at)}
            | {key: row.cell(place) for key, place in beside.items()},
            {down: side, along: at, layout.form: at} | beside,
        )
        for row in rows
        for at in across
        if not values.is_blank(row.cell(at))
        and not _is_crossed_out(row.cell(at), row.cell(side), layout.header.cell(at), names)
    ]


def _is_crossed_out(cell: str, origin: str, destination: str, names: SchoolNames) -> bool:
    """People mark the diagonal in all sorts of ways."""
    return not cell[0].isdigit() and (names.find(origin) or origin) == (
        names.find(destination) or destination
    )


def _beside(layout: Layout, shape: Shape, side: int) -> dict[str, int]:
    """A column that gives each row's grade."""
    key = shape.spread_key
    found = [
        at for at, cell in enumerate(layout.header.cells) if key and at != side and shape[key].likeness(cell)
    ]
    return {key: found[0]} if found else {}


def _columns(
    layout: Layout, shape: Shape, names: SchoolNames, rows: list[Row], report: Report
) -> tuple[int, list[int], list[int]]:
    """The column of names, those of figures, and those of totals."""
    width = max((len(row.cells) for row in rows), default=0)
    cells = {at: filled for at in range(width) if (filled := [row.cell(at) for row in rows if row.cell(at)])}
    summed = [
        at for at in cells if is_total(layout.header.cell(at)) and not names.find(layout.header.cell(at))
    ]
    unnamed = [at for at in cells if at not in summed and not names.find(layout.header.cell(at))]
    side = max(unnamed, key=lambda at: sum(bool(names.find(cell)) for cell in cells[at]), default=0)
    others = {side, *_beside(layout, shape, side).values()}
    remarks = [
        at for at in unnamed if at not in others and not any(re.match(r"[-.\d]", cell) for cell in cells[at])
    ]
    for places, reason in ((summed, "a total"), (remarks, "no figures")):
        for at in places:
            report.leave_out(layout.place(at), reason)
    return side, [at for at in cells if at not in {*others, *remarks, *summed}], summed


def _down_the_side(layout: Layout, shape: Shape, side: int, choices: Choices, report: Report) -> str:
    """Whether the rows are "from" or "to". The nearest label decides."""
    if choices.transposed is not None:
        return "to" if choices.transposed else "from"
    beside = [
        *layout.header.cells[side::-1],
        *(row.cell(at) for row in layout.body[:1] for at in range(side)),
    ]
    for label in beside:
        if found := _END.search(words(label)):
            return str(found.lastgroup)
    for row in reversed(layout.above):
        for at, label in enumerate(row.cells):
            ends = [str(found.lastgroup) for found in _END.finditer(words(label))]
            if found := _SAYS_ROWS.search(words(label)):
                return str(found.lastgroup)
            if at > side and len(set(ends)) == 1:
                return "from" if ends[0] == "to" else "to"
            if (
                at == side
                and len(set(ends)) == 1
                and len(words(label).split()) < 3
                and any(row.cells[side + 1 :])
            ):
                return ends[0]
    if shape[layout.form].holds != "count":
        return "from"
    options = {key: f"the rows are the {shape[key].label.lower()}s" for key in ("from", "to")}
    return str(report.ask("side", "the table", "does not say which way its children go", options, "from"))
