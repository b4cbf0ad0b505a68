from collections.abc import Iterable
from functools import partial
from pathlib import PurePath
from typing import Any

from django import forms

from solver import InputError
from solver.inner import parse_json, unread_sections
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.forms import WAS, AmountInput, ClockField
from transfer_planner.base.core.merging import merges
from transfer_planner.scenarios.district import models
from transfer_planner.scenarios.district.costs import AMOUNTS
from transfer_planner.scenarios.district.defaults import new_document
from transfer_planner.scenarios.district.storing import SCHOOL_COLUMNS, create_scenario
from transfer_planner.sheets import clocks, values
from transfer_planner.sheets.files import ACCEPTED

BOTH_AFTERNOON_TIMES = "Give both afternoon times, or neither."


def both_or_neither(form: forms.BaseForm, first: str, second: str, message: str) -> None:
    missing = [name for name in (first, second) if form.cleaned_data.get(name) is None]
    if len(missing) == 1 and missing[0] not in form.errors:
        form.add_error(missing[0], message)


def lacks_minus_sign(latitude: float, longitude: float) -> bool:
    """Whether it is in Asia, and would be in North America with one."""
    return 17 < latitude < 72 and 64 < longitude < 170


def ask_about_minus_sign(form: forms.BaseForm) -> None:
    """For a first location, which has no other to be checked against. A tick says that it is meant."""
    latitude, longitude = (form.cleaned_data.get(name) or 0 for name in ("latitude", "longitude"))
    if merges(form.data) and lacks_minus_sign(latitude, longitude):
        form.fields["in_asia"] = forms.BooleanField(label="The longitude is right as it is", required=False)
        if "in_asia" not in form.data:
            form.add_error(
                "longitude", f"This is in Asia. In the Americas it needs a minus sign: -{longitude}."
            )


class ScenarioForm(forms.ModelForm[models.Scenario]):
    class Meta:
        model = models.Scenario
        fields = ["name", "notes"]
        widgets = {"notes": forms.Textarea({"rows": 4})}
        help_texts = {
            "name": "Such as “Fall, with the new annex”.",
            "notes": "Optional. Shown above the map.",
        }

    def create(self, user: User) -> models.Scenario:
        document = new_document(**self.cleaned_data)
        return create_scenario(user, document, origin="Started empty")


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Spreadsheet or scenario file",
        help_text="Your own workbook, or a JSON file such as one that you downloaded here.",
        widget=forms.FileInput({"accept": f"{ACCEPTED},.json,application/json"}),
    )

    @property
    def is_spreadsheet(self) -> bool:
        file = self.cleaned_data["file"]
        # Past any byte-order mark, in any of JSON's encodings.
        is_json = file.read(100).lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"{")
        file.seek(0)
        return not is_json and PurePath(file.name).suffix.lower() in ACCEPTED.split(",")

    def create(self, user: User) -> models.Scenario | None:
        """None if the file is refused, and then the form has the error."""
        file = self.cleaned_data["file"]
        try:
            document = parse_json(file.read())
            self.warnings = unread_sections(document)
            return create_scenario(user, document, origin="Uploaded", default_name=PurePath(file.name).stem)
        except InputError as error:
            self.add_error("file", f"{file.name}: {error}".encode(errors="replace").decode())
            return None


class SchoolForm(forms.ModelForm[models.ScenarioSchool]):
    estimate_travel = forms.BooleanField(
        label="It has moved: estimate its trips from the location above",
        help_text="Otherwise it keeps any times from a file. Road times follow a move by themselves.",
        required=False,
    )

    class Meta:
        model = models.ScenarioSchool
        fields = SCHOOL_COLUMNS
        labels = {"circuit_start": "May be a first stop"}
        help_texts = {
            "start": "A child who arrives after this is late.",
            "hub": "Children can change bus here.",
            "circuit_start": "Only matters in a plan of circuits, where each bus goes from school to school.",
        }
        field_classes = {
            name: partial(ClockField, afternoon=name in clocks.AFTERNOON) for name in clocks.TIMES
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not models.TravelRow.objects.filter(origin_id=self.instance.pk).exists():
            del self.fields["estimate_travel"]

    def clean(self) -> None:
        super().clean()
        both_or_neither(self, "dismissal", "due_back", BOTH_AFTERNOON_TIMES)
        if (
            "longitude" in self.changed_data
            and not self.instance.scenario.sites.exclude(pk=self.instance.pk).exists()
        ):
            ask_about_minus_sign(self)


class GradeForm(forms.ModelForm[models.GradeCapacity]):
    id = forms.IntegerField(required=False, widget=forms.HiddenInput)

    class Meta:
        model = models.GradeCapacity
        fields = ["grade", "capacity", "enrolled"]
        labels = {"enrolled": "Children zoned here"}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.widget.attrs["aria-label"] = field.label


class GradeFormSet(forms.BaseFormSet[GradeForm]):
    def kept(self) -> list[GradeForm]:
        return [form for form in self if form.cleaned_data and not form.cleaned_data.get("DELETE")]

    def clean(self) -> None:
        grades = [form.cleaned_data["grade"] for form in self.kept() if "grade" in form.cleaned_data]
        if len(set(grades)) < len(grades):
            raise forms.ValidationError("Give each grade one row.")


def grade_formset(school: models.ScenarioSchool, data: Any) -> Any:
    rows = list(school.grades.values("id", *GradeForm.Meta.fields)) if school.pk else []
    formset = forms.formset_factory(
        GradeForm, GradeFormSet, extra=2 if rows else 6, can_delete=True, can_delete_extra=False
    )
    return formset(data, initial=rows if data is None else None, prefix="grades")


class GradeTimesForm(forms.Form):
    grade = forms.CharField(
        max_length=50, required=False, widget=forms.TextInput({"aria-label": "Grade with its own times"})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in clocks.TIMES:
            self.fields[name] = field = ClockField(afternoon=name in clocks.AFTERNOON, required=False)
            field.widget.attrs["aria-label"] = f"For this grade: {SchoolForm.base_fields[name].label}"

    def times(self) -> dict[str, str]:
        return {name: clocks.written(at) for name in clocks.TIMES if (at := self.cleaned_data.get(name))}

    def clean(self) -> None:
        if self.times() and self.cleaned_data.get("grade") == "":
            self.add_error("grade", "Say which grade.")


class GradeTimesFormSet(forms.BaseFormSet[GradeTimesForm]):
    def clean(self) -> None:
        grades = [form.cleaned_data.get("grade") for form in self if form.times()]
        if len(set(grades)) < len(grades):
            raise forms.ValidationError("Give each grade one row.")

    def grade_times(self) -> dict[str, dict[str, str]]:
        return {form.cleaned_data["grade"]: form.times() for form in self if form.times()}


def grade_times_formset(school: models.ScenarioSchool, data: Any) -> Any:
    rows = [
        {"grade": grade}
        | {
            name: ClockField().to_python(at.zfill(8 if at.count(":") > 1 else 5))
            for name, at in times.items()
            if at
        }
        for grade, times in (school.grade_times or {}).items()
    ]
    formset = forms.formset_factory(GradeTimesForm, GradeTimesFormSet, extra=2)
    return formset(data, initial=rows if data is None else None, prefix="times")


class HubsForm(forms.Form):
    hub = forms.ModelMultipleChoiceField(models.ScenarioSchool.objects.none(), required=False)
    circuit_start = forms.ModelMultipleChoiceField(models.ScenarioSchool.objects.none(), required=False)

    def __init__(self, data: Any, scenario: models.Scenario) -> None:
        super().__init__(data.copy())
        self.scenario = scenario
        for name in self.fields:
            self.fields[name].queryset = scenario.schools.all()  # type: ignore[attr-defined]
            self.initial[name] = list(scenario.schools.filter(**{name: True}).values_list("pk", flat=True))
            if merges(data) and WAS + name in data:
                # A tick has two values, so two people who both changed one agree.
                was, ticked = set(data[WAS + name].split()), set(data.getlist(name))
                saved = set(map(str, self.initial[name]))
                self.data.setlist(name, sorted((saved - (was - ticked)) | (ticked - was)))  # type: ignore[attr-defined]

    def save(self) -> None:
        for name, chosen in self.cleaned_data.items():
            self.scenario.schools.update(**{name: False})
            chosen.update(**{name: True})


class TransferForm(forms.ModelForm[models.Transfer]):
    class Meta:
        model = models.Transfer
        fields = ["origin", "destination", "students", "grade", "wheelchairs"]
        labels = {
            "students": "Children",
            "grade": "Grade (optional)",
            "wheelchairs": "Of them, in wheelchairs (optional)",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("origin", "destination"):
            field: Any = self.fields[name]
            field.queryset = self.instance.scenario.schools.order_by("name")
            field.empty_label = "Choose a school"

    def clean(self) -> None:
        super().clean()
        origin = self.cleaned_data.get("origin")
        if origin and origin == self.cleaned_data.get("destination"):
            self.add_error("destination", "Choose a school other than the one they are zoned to.")
        students, wheelchairs = self.cleaned_data.get("students"), self.cleaned_data.get("wheelchairs")
        if students is not None and (wheelchairs or 0) > students:
            self.add_error("wheelchairs", "Count these among the children too.")


class FleetForm(forms.ModelForm[models.Fleet]):
    class Meta:
        model = models.Fleet
        fields = [name for name in models.limit_fields(models.Fleet) if name != "vehicles"]
        widgets = dict.fromkeys(fields, AmountInput)


class GradesField(forms.Field):
    """A list of grades, typed with commas between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str] | None:
        parts = forms.CharField(required=False, max_length=1_000).clean(value).replace(";", ",").split(",")
        return list(dict.fromkeys(filter(None, map(str.strip, parts)))) or None


def spelt_as(typed: str, used: Iterable[str]) -> list[str]:
    """The spellings in use of a typed grade, its own first, or else the usual one. Raises ValueError."""
    meant = values.grade(typed)
    alike = [each for each in used if values.grade(each[:50]).casefold() == meant.casefold()]
    return sorted(alike, key=lambda each: (each != typed, each)) or [meant]


class RulesForm(forms.ModelForm[models.Rules]):
    no_change_grades = GradesField(
        label="Grades that never change bus",
        required=False,
        help_text="Such as “K, 1”. It reaches the transfers that have a grade.",
    )

    class Meta:
        model = models.Rules
        fields = models.limit_fields(models.Rules)
        help_texts = {
            "transfer_minutes": "The least that a child needs at a hub.",
            "loading_minutes": "Added after children are ready, and after dismissal.",
        }
        widgets = {name: AmountInput for name in fields if name.endswith(("_minutes", "_child"))}

    def clean_no_change_grades(self) -> list[str] | None:
        """Spelt as the transfers spell them, or a rule for "k" would protect nobody in "K"."""
        if not (typed := self.cleaned_data["no_change_grades"]):
            return None
        used = sorted(set(self.instance.scenario.transfers.values_list("grade", flat=True)))
        spelt: list[str] = []
        for grade in typed:
            try:
                spelt += spelt_as(grade, used)
            except ValueError as error:
                raise forms.ValidationError(f"“{grade}” {error}.") from None
        return list(dict.fromkeys(spelt))

    def has_more_limits(self) -> bool:
        """The page folds these away until one is used."""
        names = ("max_wait_minutes", "max_early_minutes", "no_change_grades", "seconds_per_child")
        return bool(self["keep_parking"].value()) or any(
            self[name].value() not in (None, "") or self[name].errors for name in names
        )


class EstimateForm(forms.ModelForm[models.Scenario]):
    class Meta:
        model = models.Scenario
        fields = ["circuity", "mph"]
        widgets = dict.fromkeys(fields, AmountInput)


class CostsForm(forms.ModelForm[models.Scenario]):
    class Meta:
        model = models.Scenario
        fields = [*AMOUNTS, "depot_latitude", "depot_longitude"]
        labels = {"depot_latitude": "Yard latitude", "depot_longitude": "Yard longitude"}
        widgets = dict.fromkeys(fields, AmountInput)

    def clean(self) -> None:
        super().clean()
        both_or_neither(self, "depot_latitude", "depot_longitude", "Give both numbers, or neither.")
