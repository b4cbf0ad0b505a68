"""The wizard's two forms: the sheet with its options, and the corrections to how it was read."""

import hashlib
from typing import Any

from django import forms
from django.http import QueryDict

from transfer_planner.base.core.forms import ClockField
from transfer_planner.scenarios.district.models import NAME_LENGTH
from transfer_planner.scenarios.imports.importing import Import
from transfer_planner.scenarios.imports.kinds import Kind
from transfer_planner.sheets import clocks
from transfer_planner.sheets.grid import MAX_BYTES, column_letter
from transfer_planner.sheets.layout import LIST, SEARCHED_ROWS, Choices
from transfer_planner.sheets.reading import SKIP
from transfer_planner.sheets.report import MAX_LISTED

GUESS, NONE = "", "none"
_LAYOUT = ("worksheet", "header_row", "form")
Options = list[tuple[str, str]]


class SheetForm(forms.Form):
    file = forms.FileField(
        label="Spreadsheet file",
        required=False,
        allow_empty_file=True,
        help_text=f"Excel (.xlsx), CSV or TSV, up to {MAX_BYTES // 10**6} MB.",
    )
    text = forms.CharField(
        label="Or paste cells",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 3, "wrap": "off", "spellcheck": "false"}),
        help_text="Copy them from your spreadsheet, with their headings.",
    )

    def __init__(self, *args: Any, kind: Kind, is_new: bool) -> None:
        super().__init__(*args)
        if is_new:
            self.fields["name"] = forms.CharField(
                label="Scenario name", max_length=NAME_LENGTH, required=False
            )
        for option in kind.options:
            if option.type == "clock":
                self.fields[option.key] = ClockField(
                    label=option.label, help_text=option.hint, required=False
                )
            elif not (is_new and option.needs_scenario):
                self.fields[option.key] = forms.BooleanField(
                    label=option.label, help_text=option.hint, required=False
                )
        self.kind = kind

    def content(self) -> bytes:
        file = self.cleaned_data["file"]
        content: bytes = file.read(MAX_BYTES + 1) if file is not None else self.cleaned_data["text"].encode()
        return content

    def options(self) -> dict[str, Any]:
        given = {option.key: self.cleaned_data.get(option.key) for option in self.kind.options}
        return {
            key: value if isinstance(value, bool) else clocks.written(value)
            for key, value in given.items()
            if value
        }


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


class Corrections:
    """The choices that were posted. Those made for another file, or another part of it, are dropped."""

    def __init__(self, posted: QueryDict, content: bytes) -> None:
        self.posted = posted.dict()
        self.source = hashlib.sha256(content).hexdigest()
        if posted.get("source") != self.source:
            self._forget(*_LAYOUT, "transposed", "column-")
        self.basis = _digest(*(self._get(name) for name in _LAYOUT))
        if posted.get("basis") != self.basis:
            self._forget("column-")

    def _forget(self, *prefixes: str) -> None:
        self.posted = {name: value for name, value in self.posted.items() if not name.startswith(prefixes)}

    def _get(self, name: str) -> str:
        return str(self.posted.get(name, GUESS))

    def choices(self, kind: Kind) -> Choices:
        row, form = self._get("header_row"), self._get("form")
        columns = {column.key: self._get(f"column-{column.key}") for column in kind.shape.columns}
        return Choices(
            worksheet=self._get("worksheet") or None,
            header_row=int(row) if row.isdecimal() and len(row) < 8 else None,
            form=form if form in (LIST, *kind.shape.matrices) else None,
            columns={key: "" if choice == NONE else choice for key, choice in columns.items() if choice},
            transposed={"to": True, "from": False}.get(self._get("transposed")),
        )

    def answers(self) -> dict[str, str]:
        """A choice from the menu wins over a location."""
        return {
            name.removeprefix(prefix): SKIP if answer == NONE else str(answer).removeprefix("id:")
            for prefix in ("locate-", "match-")
            for name, answer in self.posted.items()
            if name.startswith(prefix) and answer
        }

    def form(self, job: Import) -> forms.Form:
        """Every guess is a menu, whose first entry leaves it to be guessed."""
        form, layout, shape = forms.Form(initial=self.posted), job.reading.layout, job.kind.shape

        def add(name: str, label: str, options: Options, current: object) -> None:
            guess = "Guess it" if self._get(name) else dict(options).get(str(current), "Choose…")
            form.fields[name] = forms.ChoiceField(
                label=label, choices=[(GUESS, guess), *options], required=False
            )

        if len(job.grids) > 1:
            add("worksheet", "Worksheet", [(grid.name, grid.name) for grid in job.grids], layout.grid.name)
        rows = [(str(row.number), f"Row {row.number}") for row in layout.grid.rows[:SEARCHED_ROWS]]
        add("header_row", "Headings are in", [*rows, ("0", "No row")], layout.header.number)
        if shape.matrices:
            tables = [(key, f"A from-by-to table of {shape[key].label.lower()}") for key in shape.matrices]
            add("form", "Laid out as", [(LIST, "A list, with a column for each fact"), *tables], layout.form)
        if layout.form != LIST:
            sides = [(key, shape[key].label) for key in ("from", "to")]
            add("transposed", "Down the side", sides, "to" if layout.transposed else "from")
            return form
        offered = {
            at: (f"column {column_letter(at)}", f"{column_letter(at)}: {heading[:60]}")
            for at, heading in layout.offered().items()
        }
        for column in shape.columns:
            at = layout.columns.get(column.key)
            options = [*offered.values(), (NONE, "Not in this sheet")]
            add(f"column-{column.key}", column.label, options, NONE if at is None else offered[at][0])
        return form

    def questions(self, job: Import) -> forms.Form:
        form, names = forms.Form(initial=self.posted, auto_id=False), job.reading.names
        schools = {
            key: (f"id:{key}", names.label(key))
            for key in sorted(names.schools, key=names.schools.__getitem__)
        }
        waiting, sites = 0, "schools and places" if job.kind.shape.names_places else "schools"
        for text, question in job.reading.questions.items():
            waiting += question.answer is None
            if question.answer is None and waiting > MAX_LISTED:
                continue
            close = (
                [("Closest", [schools[key] for key in question.suggestions])] if question.suggestions else []
            )
            form.fields[f"match-{text}"] = forms.ChoiceField(
                label=f"“{text}” is",
                choices=[
                    (GUESS, "Choose…"),
                    *close,
                    (f"All {sites}", list(schools.values())),
                    (NONE, "None of these: leave its rows out"),
                ],
                required=False,
                widget=forms.Select({"id": f"match-{_digest(text)}"}),
            )
            if job.kind.shape.adds_places:
                form.fields[f"locate-{text}"] = forms.CharField(
                    label=f"Or “{text}” is a new place, at",
                    required=False,
                    # Preserved, or the preview that one answer starts would wipe the next as it is typed.
                    widget=forms.TextInput(
                        {
                            "id": f"locate-{_digest(text)}",
                            "placeholder": "latitude, longitude",
                            "hx-preserve": True,
                        }
                    ),
                )
        return form
