"""Edits made cell by cell, in the schools grid, the demand matrix and the map.

A page sends only the cells that changed, each with the value that it showed before. So two people's edits to
different cells both stand, and an edit to a cell that someone else has since changed is stopped.
"""

from dataclasses import dataclass

from solver import InputError
from solver.inner import MAX_DEMAND_ROWS, Field, parse_json


@dataclass
class Edit:
    row: int
    column: str
    was: str
    now: str
    label: str = ""
    error: str = ""

    def check_unchanged(self, saved: str, wanted: str) -> None:
        """Once the user has been told of a clash, the same edit sent again goes through."""
        if saved not in (self.was, wanted):
            self.error = (
                f"Someone else has just made this {f'“{saved}”' if saved else 'empty'}. "
                "Save again to replace it with yours, or undo yours."
            )
        self.was = saved


class CellsRefused(Exception):
    """Some of the edits now have an `error`."""


def stop_on_errors(edits: list[Edit]) -> None:
    if any(edit.error for edit in edits):
        raise CellsRefused


def read_edits(text: str) -> list[Edit]:
    cells = Field(parse_json(text.encode()), "edits")
    if len(cells.sequence()) > MAX_DEMAND_ROWS:
        raise InputError("edits", f"change more than {MAX_DEMAND_ROWS:,} cells at once")
    edits = (
        Edit(cell["row"].whole(1, 2**53), *(cell[name].text() for name in ("column", "was", "now")))
        for cell in cells.items()
    )
    return list({(edit.row, edit.column): edit for edit in edits}.values())
