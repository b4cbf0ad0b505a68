"""Synthetic spreadsheets as messy as real ones, and the steps that import them."""

import io
from datetime import time

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from tests.support.forms import form_in

SCHOOLS = [
    ["Overflow schools, fall (synthetic)"],
    [],
    ["School", "Principal", "Lat", "Long", "Buses in by", "Bell", "Hub?"],
    ["Ash Elementary", "A. One", 36.20332, -94.10992, time(7, 23), "8:00 AM", "x"],
    ["Birch Elementary ", "B. Two", 36.1892, -94.12829, "7:25 AM", 800, None],
    [],
    ["Cedar Hills Elementary", "C. Three", 36.17958, -94.09456, 720, time(8), "Y"],
    ["Dogwood Elementary", "D. Four", "36.17491", "-94.12465", 0.3090277, "8:00", None],
    ["Total", 4],
]
# "Dogwod" is a name that the wizard has to ask about.
TRANSFERS = [
    ["Transfers (synthetic)"],
    ["From/To", "ASH ELEM.", "BIRCH ELEM.", "CEDAR  HILLS ELEM.", "DOGWOOD ELEM.", "Total"],
    ["Ash ", None, 6, 3, None, 9],
    ["birch", None, None, 5, 4, 9],
    ["Cedar Hills", 2, None, None, 7, 9],
    ["Dogwod", 3, None, None, None, 3],
    ["Total", 5, 6, 8, 11, 30],
]


def workbook(**sheets: list[list]) -> bytes:
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def messy_workbook() -> bytes:
    """Four schools and 30 students."""
    return workbook(Notes=[["Ask the office before changing this."]], Schools=SCHOOLS, Transfers=TRANSFERS)


def district_workbook(**changed: list[list]) -> bytes:
    """All that a district has. It gives no time for boarding or for the home buses."""
    pairs = [("Ash", "Birch"), ("Ash", "Birch"), ("Birch", "Cedar Hills"), ("Cedar Hills", "Ash")]
    sheets = {
        "Read me": [["Ask the office before changing this."]],
        "Current routes": [
            ["Bus", "Stop"],
            *(
                [41, "Ash"],
                [41, "Birch"],
                [42, "Birch"],
                [42, "Cedar Hills"],
                [43, "Cedar Hills"],
                [43, "Ash"],
            ),
        ],
        "Schools": [
            ["Overflow schools (synthetic)"],
            ["School", "Principal", "Lat", "Long", "Bell", "Dismissal"],
            ["Ash Elementary", "A. One", 36.2033, -94.1099, "8:00 AM", "3:00"],
            ["Birch Elementary", "B. Two", 36.1992, -94.1133, time(8), time(15)],
            ["Cedar Hills Elementary", "C. Three", 36.1996, -94.1066, 810, "3:00 PM"],
        ],
        "Children": [
            ["Student ID", "First name", "Last name", "Grade", "Home school", "Attending school"],
            *([f"S-{at}", f"Child{at}", "Quillfeather", "K", *pair] for at, pair in enumerate(pairs)),
        ],
        "Buses": [["Bus #", "Seats", "Lift"], [41, 65, 2], [42, 65], [43, 71]],
    }
    return workbook(**sheets | changed)


class Wizard:
    """The wizard's page in the test client, which sends the file again with each correction."""

    def __init__(self, client, url: str, content: str | bytes) -> None:
        self.content, self.page = content, client.get(url)
        self.correct()

    def correct(self, changes=None, **named):
        is_pasted = isinstance(self.content, str)
        given = (
            {"text": self.content} if is_pasted else {"file": SimpleUploadedFile("fall.xlsx", self.content)}
        )
        self.form = form_in(self.page, "text")
        self.page = self.form.send(given | (changes or {}), **named)
        return self

    @property
    def can_import(self) -> bool:
        return 'name="commit"' in self.page.text

    @property
    def changes(self) -> list[tuple]:
        return self.page.context["job"].changes

    def commit(self):
        """The answer. The page stays, so that it can be sent again."""
        preview = self.page
        assert self.can_import, preview.context["job"].problems
        answer = self.correct(commit=preview.context["job"].fingerprint).page
        self.page = preview
        return answer


def choose_file(director, content: bytes, label: str = "Spreadsheet file") -> None:
    director.page.wait_for_load_state()
    file = {"name": "overflow.xlsx", "mimeType": "application/octet-stream", "buffer": content}
    director.page.get_by_label(label).set_input_files(file)
    director.sees("Change how we read")


def import_messy_workbook(director, name: str = "From our workbook") -> None:
    """From any page to the first page of a new scenario that has the workbook's schools and transfers."""
    director.follow("Scenarios")
    director.follow("Start from a spreadsheet")
    director.fill({"Scenario name": name})
    choose_file(director, messy_workbook())
    director.page.get_by_label("“Dogwod” is").select_option(label="Dogwood Elementary")
    director.press("Import")
    director.sees("Imported 4 schools and 30 transferred children.")
