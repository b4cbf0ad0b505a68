import calendar
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from solver import InputError
from solver.inner import Document
from transfer_planner.base.core.forms import ClockField, date_field
from transfer_planner.plans.planning.wording import stranding
from transfer_planner.sheets import clocks
from transfer_planner.year.publishing.buses import LONGEST
from transfer_planner.year.publishing.choices import Offer
from transfer_planner.year.publishing.day_types import MAX_NAME, MAX_SHIFT
from transfer_planner.year.publishing.models import DayType
from transfer_planner.year.publishing.presentation import Period
from transfer_planner.year.publishing.service import Service
from transfer_planner.year.publishing.versions import MAX_NOTE

BELL_NAMES = {
    "ready": "Ready to board",
    "start": "School starts",
    "dismissal": "Dismissal",
    "due_back": "Due back",
}


def _remark(label: str, help_text: str) -> forms.CharField:
    widget = forms.Textarea({"rows": 2})
    return forms.CharField(
        label=label, help_text=help_text, required=False, max_length=MAX_NOTE, widget=widget
    )


class DayForm(forms.Form):
    date = date_field("Another day")


class DatesForm(forms.Form):
    effective_from = date_field("First day")
    expires_after = date_field(
        "Last day",
        required=False,
        help_text="Only for a change that should end. The usual routes come back the day after.",
    )


class PublishForm(DatesForm):
    note = _remark("Note", "Optional. It goes in the history, which viewers can read, so name no child.")
    acknowledged = _remark("Why it should run anyway", "Needed because a plan breaks a rule.")
    stranded = 0

    def __init__(self, data: Any, mornings: Offer, afternoons: Offer, initial: Document) -> None:
        super().__init__(data, initial=initial)
        self.mornings, self.afternoons = mornings, afternoons
        self.fields["morning"] = forms.TypedChoiceField(
            label="Morning plan", choices=mornings.choices, coerce=int
        )
        self.fields["afternoon"] = forms.TypedChoiceField(
            label="Afternoon plan", choices=afternoons.choices, coerce=int, empty_value=None, required=False
        )

    def ask_about(self, stranded: int) -> None:
        """A reason counts only if the page that it was typed on named this many children."""
        self.stranded = stranded
        if stranded:
            self.fields["acknowledged"].label = f"Why it should run though {stranding(stranded)}"
            self.fields[
                "acknowledged"
            ].help_text = "Their offices and letters will say that they miss the bus."

    def clean_acknowledged(self) -> str:
        was_told = not self.stranded or self.data.get("stranded") == str(self.stranded)
        return self.cleaned_data["acknowledged"] if was_told else ""


class BusesForm(DatesForm):
    """Its rows are those of the page's version, and their names are those of `current`, which is changed."""

    def __init__(self, data: Any, periods: list[Period], current: Service, initial: Document) -> None:
        super().__init__(data, initial=initial)
        self.periods = periods
        self.running = {(period, bus) for period in current.plans for bus in current.numbers(period)}
        for period in periods:
            for at, bus in enumerate(period.buses):
                runs = (period.name, bus.id) in self.running
                for part, value in vars(current.bus_name(period.name, bus.id) if runs else bus.name).items():
                    self.fields[f"{period.name}-{at}-{part}"] = forms.CharField(
                        label=f"{part.capitalize()} of {period.name} bus {bus.name.number}",
                        initial=value,
                        max_length=None
                        if (is_fixed := bus.is_listed and part == "number")
                        else LONGEST[part],
                        disabled=is_fixed,
                        required=part == "number",
                    )

    def tables(self) -> Iterator[tuple[Period, list[Any]]]:
        for period in self.periods:
            rows = enumerate(period.buses)
            yield (
                period,
                [(bus, [self[f"{period.name}-{at}-{part}"] for part in LONGEST]) for at, bus in rows],
            )

    def bus_names(self) -> Document:
        """Those that were changed. Raises InputError."""
        names: Document = {}
        for period, rows in self.tables():
            for bus, fields in rows:
                if changed := [field.name for field in fields if field.name in self.changed_data]:
                    if (period.name, bus.id) not in self.running:
                        raise InputError(
                            changed[0], "This bus does not run from that day. Leave it as it was."
                        )
                    typed = (self.cleaned_data[field.name] for field in fields)
                    names.setdefault(period.name, {})[bus.id] = dict(zip(LONGEST, typed, strict=True))
        return names


def _shift(period: str, example: str) -> forms.IntegerField:
    label = f"Move the {period} by (minutes)"
    return forms.IntegerField(
        label=label, help_text=example, min_value=-MAX_SHIFT, max_value=MAX_SHIFT, required=False
    )


class DayTypeForm(forms.Form):
    name = forms.CharField(max_length=MAX_NAME, help_text="Such as Early release, or Two-hour delay.")
    morning_shift = _shift(
        "morning", "120 is two hours later. Grades' own times, and when vehicles are free and due, move too."
    )
    afternoon_shift = _shift("afternoon", "-90 is an hour and a half earlier.")
    weekdays = forms.TypedMultipleChoiceField(
        choices=list(enumerate(calendar.day_name)),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    dates = forms.CharField(
        label="On these dates",
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="Such as 3/10/2027 or 2027-03-10, with commas between. For a snow delay, leave it empty "
        "and press “Use today” when the day comes.",
    )

    def __init__(self, data: Any, schools: dict[str, str], day_type: DayType | None) -> None:
        initial = forms.model_to_dict(day_type) | {"dates": ", ".join(day_type.dates)} if day_type else {}
        super().__init__(data, initial=initial)
        self.schools = schools
        for key, name in schools.items():
            for bell, words in BELL_NAMES.items():
                self.fields[f"{bell}-{key}"] = ClockField(
                    label=f"{words} at {name}",
                    afternoon=bell in clocks.AFTERNOON,
                    required=False,
                    initial=day_type.bells.get(key, {}).get(bell) if day_type else None,
                )

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(name, [self[f"{bell}-{key}"] for bell in BELL_NAMES]) for key, name in self.schools.items()]

    def has_own_bells(self) -> bool:
        return any(field.value() for _, fields in self.rows() for field in fields)

    def clean_dates(self) -> list[date]:
        days = []
        for text in re.findall(r"[^\s,;]+", self.cleaned_data["dates"]):
            try:
                days.append(forms.DateField().clean(text))
            except forms.ValidationError:
                raise forms.ValidationError(f"“{text[:30]}” is not a date such as 3/10/2027.") from None
        return days

    def arguments(self) -> Document:
        given, bells = self.cleaned_data, {}
        for key in self.schools:
            if own := {bell: time.isoformat() for bell in BELL_NAMES if (time := given[f"{bell}-{key}"])}:
                bells[key] = own
        shifts = {name: given[name] or 0 for name in ("morning_shift", "afternoon_shift")}
        return {name: given[name] for name in ("name", "weekdays", "dates")} | shifts | {"bells": bells}
