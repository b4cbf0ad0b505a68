"""Template files to fill in."""

import io
from collections.abc import Sequence

from django.http import HttpResponse
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from transfer_planner.base.core.downloads import attachment

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def workbook_attachment(title: str, rows: Sequence[Sequence[object]]) -> HttpResponse:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = title, "B2"
    for row in rows:
        sheet.append(
            [ILLEGAL_CHARACTERS_RE.sub("", cell) or None if isinstance(cell, str) else cell for cell in row]
        )
    for cells in sheet.iter_rows():
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type = "s"  # A school named "=1+1" is not a formula.
    for at, heading in enumerate(sheet[1], 1):
        heading.font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(at)].width = 24
    book.save(file := io.BytesIO())
    return attachment(file.getvalue(), title=title, extension="xlsx", content_type=XLSX)
