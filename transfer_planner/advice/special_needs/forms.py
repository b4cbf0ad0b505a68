import json
from typing import Any

from django import forms

from solver.inner import MAX_COUNT, MAX_MINUTES, MAX_TIME_LIMIT, Document
from transfer_planner.advice.special_needs.models import Study
from transfer_planner.advice.special_needs.moves import classes_today
from transfer_planner.advice.special_needs.services import DEFAULT_TIME_LIMIT
from transfer_planner.advice.special_needs.studies import FLEET, RULES, labels
from transfer_planner.base.core.forms import WAS, AmountInput, ClockField
from transfer_planner.base.core.merging import merges
from transfer_planner.scenarios.district.forms import ask_about_minus_sign
from transfer_planner.sheets import clocks
from transfer_planner.sheets.special_needs import new_id


def _count(label: str, least: int = 0, **more: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=MAX_COUNT, **more)


def _amount(label: str, least: float = 0, most: float = MAX_MINUTES, **more: Any) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=least, max_value=most, widget=AmountInput, **more)


class FileForm(forms.Form):
    file = forms.FileField(label="File")


class SearchForm(forms.Form):
    time_limit = _amount("Seconds to search", 1, MAX_TIME_LIMIT, initial=DEFAULT_TIME_LIMIT)


class RevisionForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)

    def seen_revision(self) -> int | None:
        """None if the entries were merged, and so build on the latest."""
        return None if merges(self.data) else int(self.cleaned_data["revision"])


class RulesForm(RevisionForm):
    name = forms.CharField(label="Name of the study", max_length=200)
    buses = _count("Buses")
    seats = _count("Seats on each bus", 1)
    wheelchair_spaces = _count("Wheelchair spaces on each bus", help_text="Besides the seats.")
    cost_per_bus = _amount("Dollars for each bus", most=MAX_COUNT)
    cost_per_mile = _amount("Dollars for each mile", most=MAX_COUNT)
    stop_minutes = _amount("Minutes at each stop")
    wheelchair_minutes = _amount("Extra minutes to load a wheelchair")
    max_ride_minutes = _amount("Longest ride, in minutes", required=False)
    early_minutes = _amount("Minutes that a child may arrive before the bell")
    max_moved_classes = _count("Most classes to move", required=False, help_text="Leave empty for no limit.")

    def apply(self, document: Document) -> None:
        document["name"] = self.cleaned_data["name"]
        for key, names in (("fleet", FLEET), ("rules", [*RULES, "max_moved_classes"])):
            document[key] = _given(document[key] | {name: self.cleaned_data[name] for name in names})


def _given(row: Document) -> Document:
    return {key: value for key, value in row.items() if value is not None and value != ""}


class EntryForm(RevisionForm):
    """One row of a list. `old` is empty for a new one."""

    # The address has the row's position, which changes when one above it is removed.
    row_id = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, study: Study, old: Document) -> None:
        super().__init__(data, initial=old | {"revision": study.revision, "row_id": old.get("id")})
        self.study, self.old = study, old
        self.prepare()

    def prepare(self) -> None:
        """Adds what depends on the study."""

    def row(self) -> Document:
        unseen = {field.name for field in self.hidden_fields()}
        return _given(
            self.old | {key: value for key, value in self.cleaned_data.items() if key not in unseen}
        )

    def named_row(self, listing: str) -> Document:
        return {"id": new_id(self.cleaned_data["name"], self.study.document[listing])} | EntryForm.row(self)


class ProgramForm(EntryForm):
    name = forms.CharField(label="Name", max_length=200)
    class_size = _count("Children in a class", 1)

    def row(self) -> Document:
        return self.named_row("programs")


class SchoolForm(EntryForm):
    name = forms.CharField(label="Name", max_length=200)
    latitude = _amount("Latitude", -90, 90)
    longitude = _amount("Longitude", -180, 180)
    start = ClockField(label="Bell")
    rooms = _count("Rooms", help_text="The most classes that it can hold.")

    program_ids = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        # The classes' fields are numbered, so they mean other programs once the list has changed.
        if merges(self.data) and self.data.get(f"{WAS}program_ids") not in (
            None,
            self.initial["program_ids"],
        ):
            raise forms.ValidationError(
                "Someone has changed the programs. Check the classes, and save again."
            )
        if not self.study.document["schools"]:
            ask_about_minus_sign(self)

    def prepare(self) -> None:
        self.programs, programs = {}, labels(self.study.document, "programs")
        self.initial["program_ids"] = json.dumps(list(programs))
        for at, (key, name) in enumerate(programs.items()):
            self.programs[f"classes_{at}"] = key
            self.fields[f"classes_{at}"] = _count(
                f"Existing classes: {name}", initial=classes_today(self.old, key)
            )

    def row(self) -> Document:
        row = self.named_row("schools")
        classes = {key: count for field, key in self.programs.items() if (count := row.pop(field))}
        return row | {"classes": classes, "start": clocks.written(row["start"])}


class ChildForm(EntryForm):
    id = forms.CharField(label="Student ID", max_length=50, help_text="A number or code. No name is needed.")
    program = forms.ChoiceField(label="Program")
    latitude = _amount("Home latitude", -90, 90, required=False)
    longitude = _amount("Home longitude", -180, 180, required=False)
    address = forms.CharField(
        label="Or a home address", max_length=200, required=False, help_text="Saving sends it nowhere."
    )
    wheelchair = forms.BooleanField(label="Uses a wheelchair", required=False)
    school = forms.ChoiceField(label="Must attend", required=False)
    max_ride_minutes = _amount("Own ride limit, in minutes", required=False)

    def prepare(self) -> None:
        fields: dict[str, Any] = self.fields
        fields["id"].disabled = bool(self.old)
        fields["program"].choices = list(labels(self.study.document, "programs").items())
        fields["school"].choices = [("", "Any school"), *labels(self.study.document, "schools").items()]

    def clean_id(self) -> str:
        key: str = self.cleaned_data["id"]
        if not self.old and any(
            row["id"] == key for row in self.study.document["students"] + self.study.waiting
        ):
            raise forms.ValidationError("Another child has this ID.")
        return key

    def clean(self) -> None:
        given = [self.cleaned_data.get(key) is not None for key in ("latitude", "longitude")]
        if not all(given) and (any(given) or not self.cleaned_data.get("address")):
            raise forms.ValidationError("Give both a latitude and a longitude, or else an address.")

    def row(self) -> Document:
        row = super().row()
        row.pop("problem", None)
        if "latitude" in row:
            row.pop("address", None)
        return row


ENTRY_FORMS: dict[str, type[EntryForm]] = {
    "programs": ProgramForm,
    "schools": SchoolForm,
    "students": ChildForm,
}
