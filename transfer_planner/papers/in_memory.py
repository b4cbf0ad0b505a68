"""Saves a workbook with no temporary file.

openpyxl writes each sheet to one. After a kill or on a full disk it stays, with any names that it holds.
"""

import io
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter


def saved(book: Workbook) -> bytes:
    content = io.BytesIO()
    _Writer(book, ZipFile(content, "w", ZIP_DEFLATED)).save()
    return content.getvalue()


class _Writer(ExcelWriter):
    _archive: ZipFile

    def write_worksheet(self, ws: Any) -> None:
        """For sheets with no charts or pictures."""
        writer = WorksheetWriter(ws, sheet := io.BytesIO())
        writer.write()
        ws._drawing, ws._rels = None, vars(writer)["_rels"]
        self._archive.writestr(ws.path[1:], sheet.getvalue())
        self.manifest.append(ws)
