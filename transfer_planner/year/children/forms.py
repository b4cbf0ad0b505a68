import datetime
from typing import Any

from django import forms
from django.db.models import Q
from django.utils import timezone

from solver import InputError
from solver.inner import Document
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.forms import date_field
from transfer_planner.scenarios.district.models import NAME_LENGTH, Scenario
from transfer_planner.sheets.card import LONGEST
from transfer_planner.year.children.enrolment import spans_of
from transfer_planner.year.children.models import CARD_FIELDS, Child
from transfer_planner.year.children.roll import SAME_SCHOOL
from transfer_planner.year.publishing.versions import LAST_DATE

MOST_ROWS = 30
# A browser must not offer one child's details when the next is typed.
UNREMEMBERED = {"autocomplete": "off"}


def _day(label: str, hint: str = "", *, required: bool = False) -> forms.DateField:
    return date_field(label, help_text=hint, required=required)


def _text(label: str, most: int, hint: str = "", *, required: bool = False) -> forms.CharField:
    widget = forms.TextInput(UNREMEMBERED)
    return forms.CharField(label=label, max_length=most, help_text=hint, required=required, widget=widget)


def show_refusal(form: forms.Form, error: InputError) -> None:
    if error.place in form.fields:
        form.add_error(error.place, f"This {error.cause}.")
    else:
        form.add_error(None, f"Nothing was saved. {error}")


class DayForm(forms.Form):
    date = _day("Day")

    def day(self) -> datetime.date:
        chosen: datetime.date | None = self.cleaned_data["date"] if self.is_valid() else None
        return chosen or timezone.localdate()


class SearchForm(DayForm):
    query = _text("Name or student ID", NAME_LENGTH)

    field_order = ["query"]


class OfficeForm(DayForm):
    field_order = ["school"]

    def offer(self, schools: dict[str, str]) -> None:
        self.fields["school"] = forms.ChoiceField(choices=list(schools.items()))
        self.order_fields(self.field_order)


def _schools(scenario: Scenario) -> list[tuple[str, str]]:
    return [("", "Choose a school…"), *scenario.schools.order_by("name").values_list("school__key", "name")]


class NewChildForm(forms.Form):
    name = _text("Name", NAME_LENGTH, required=True)
    student_id = _text("Student ID", NAME_LENGTH, required=True)
    zoned = forms.ChoiceField(label="Zoned school")
    attending = forms.ChoiceField(label="Attending school")
    grade = _text("Grade", 50)
    language = _text("Home language", 50, "For the letter home.")
    rides = forms.ChoiceField(choices=Child.Rides.choices, initial=Child.Rides.BOTH)
    wheelchair = forms.BooleanField(
        label="Uses a wheelchair",
        help_text="They need a listed vehicle with a wheelchair space.",
        required=False,
    )
    contact = _text("Contact name", LONGEST["contact"])
    phone = _text("Contact number", LONGEST["phone"], "Only planners and the child's two offices see it.")
    home_bus = _text("Home bus", LONGEST["home_bus"], "From the zoned school. It is printed on the tag.")
    care_note = forms.CharField(
        max_length=LONGEST["care_note"],
        help_text="What a driver must know. The day's drivers and hub aides see it too. It is on no paper.",
        required=False,
        widget=forms.Textarea(UNREMEMBERED | {"rows": 2}),
    )

    def __init__(self, data: Any, schools: list[tuple[str, str]], **options: Any) -> None:
        super().__init__(data, **options)
        for name in ("zoned", "attending"):
            self.fields[name].choices = schools  # type: ignore[attr-defined]

    def clean_attending(self) -> str:
        if self.cleaned_data["attending"] == self.cleaned_data.get("zoned"):
            raise forms.ValidationError(f"This {SAME_SCHOOL}.")
        return str(self.cleaned_data["attending"])

    def step(self) -> Document:
        details = {name: value for name, value in self.cleaned_data.items() if value}
        ends = {"from": details.pop("zoned"), "to": details.pop("attending")}
        return {"kind": "add_child", **ends, "details": details}


class AddingForm(forms.Form):
    """What the children have in common, and a row for each. A row that is left empty is passed over."""

    first_day = _day("First day on the bus", "Empty means at once.")
    already_counted = forms.BooleanField(
        label="Already in the transfer counts",
        help_text="Tick this if you are only putting names to children who ride now.",
        required=False,
    )

    def __init__(self, data: Any, scenario: Scenario) -> None:
        super().__init__(data)
        schools, given = _schools(scenario), data or {}
        self.rows = [NewChildForm(data, schools)]
        optional = {"empty_permitted": True, "use_required_attribute": False}
        while len(self.rows) < MOST_ROWS and f"{len(self.rows)}-name" in given:
            self.rows.append(NewChildForm(data, schools, prefix=str(len(self.rows)), **optional))
        if "more" in given and len(self.rows) < MOST_ROWS:
            self.rows.append(NewChildForm(None, schools, prefix=str(len(self.rows)), **optional))

    @property
    def filled(self) -> list[NewChildForm]:
        return [row for row in self.rows if row.cleaned_data]

    def is_valid(self) -> bool:
        return super().is_valid() and "more" not in self.data and all(row.is_valid() for row in self.rows)


class ChildForm(NewChildForm):
    registered_on = _day("Registered on", required=True)
    first_day = _day("First day", "Empty means at once.")
    last_day = _day("Last day", "Empty means all year.")

    def __init__(self, data: Any, scenario: Scenario, child: Child) -> None:
        super().__init__(data, _schools(scenario))
        self.initial = {name: getattr(child, name) for name in self.fields}
        self.initial |= {"zoned": child.zoned.key, "attending": child.attending.key}

    def changes(self) -> dict[str, Any]:
        """What was left alone must not bring forward a move that is still to come."""
        unsent = {name for name in CARD_FIELDS if name not in self.data}
        return {name: self.cleaned_data[name] for name in self.changed_data if name not in unsent}


class MoveForm(forms.Form):
    attending = forms.ChoiceField(label="Will attend")
    first_day = _day("First day there", "Until then they keep their seats.", required=True)

    def __init__(self, data: Any, scenario: Scenario) -> None:
        super().__init__(data, initial={"first_day": timezone.localdate()})
        self.fields["attending"].choices = _schools(scenario)  # type: ignore[attr-defined]

    def first(self) -> datetime.date:
        return _not_past(self.cleaned_data["first_day"])

    def step(self, child: Child) -> Document:
        """One who goes back to their zoned school needs no bus. Raises InputError."""
        spans = spans_of(child.district_id, Q(pk=child.pk))
        if {span.attending for span in spans if span.until >= self.first()} == {
            self.cleaned_data["attending"]
        }:
            raise InputError("attending", f"is where {child.listed_name} goes already")
        if self.cleaned_data["attending"] == child.zoned.key:
            return {"kind": "withdraw_child", "child": child.pk}
        return {"kind": "move_child", "child": child.pk, "new_to": self.cleaned_data["attending"]}


class WithdrawForm(forms.Form):
    last_day = _day("Last day on the bus", "Until then they keep their seats.", required=True)

    def __init__(self, data: Any, scenario: Scenario) -> None:
        super().__init__(data, initial={"last_day": timezone.localdate()})

    def first(self) -> datetime.date:
        return _not_past(min(self.cleaned_data["last_day"], LAST_DATE) + datetime.timedelta(days=1))

    def step(self, child: Child) -> Document:
        return {"kind": "withdraw_child", "child": child.pk}


def _not_past(day: datetime.date) -> datetime.date:
    """What ran on past days stays on record."""
    return max(day, timezone.localdate())


class RollOverForm(forms.Form):
    scenario = forms.ModelChoiceField(Scenario.objects.none(), label="This year's scenario")
    name = forms.CharField(label="Name for next year's", max_length=NAME_LENGTH)
    keep_transfers = forms.BooleanField(
        label="Keep the transfer counts as a first estimate", required=False, initial=True
    )

    def __init__(self, data: Any, user: User, usual: Scenario | None) -> None:
        super().__init__(data, initial={"scenario": usual})
        self.fields["scenario"].queryset = Scenario.objects.visible_to(user).order_by("name")  # type: ignore[attr-defined]


class PurgeForm(forms.Form):
    confirm = _text("To confirm, type the district's name", NAME_LENGTH, required=True)

    def __init__(self, data: Any, user: User) -> None:
        super().__init__(data)
        self.district = user.district

    def clean_confirm(self) -> str:
        if self.cleaned_data["confirm"].casefold() != self.district.name.strip().casefold():
            raise forms.ValidationError(f"Type “{self.district}” to purge the names.")
        return self.district.name
