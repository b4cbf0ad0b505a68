"""Turns what the editor's small forms post into the solver's edits."""

from django import forms
from django.http import QueryDict

from solver import InputError
from solver.inner import MAX_TIME_LIMIT, Document
from transfer_planner.base.core.forms import ClockField
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT
from transfer_planner.sheets import clocks


class EditForm(forms.Form):
    op = forms.CharField()
    bus = forms.CharField(required=False, strip=False)
    stop = forms.IntegerField(required=False)
    to = forms.IntegerField(required=False)
    school = forms.CharField(required=False, strip=False)
    vehicle = forms.CharField(required=False, strip=False)
    journey = forms.IntegerField(required=False)
    students = forms.IntegerField(required=False)
    wheelchairs = forms.IntegerField(required=False)
    buses = forms.JSONField(required=False)


def read_edit(data: QueryDict, period: str) -> Document:
    form = EditForm(data)
    form.fields["time"] = ClockField(required=False, afternoon=period == "afternoon")
    for name, errors in form.errors.items():
        raise InputError(name, "must be one such as 7:45 AM" if name == "time" else str(errors[0]))
    edit = {name: value for name, value in form.cleaned_data.items() if value not in ("", None)}
    if "time" in edit:
        edit["time"] = clocks.written(edit["time"])
    return edit | {"schools": data.getlist("schools")} if "schools" in data else edit


class SolveRestForm(forms.Form):
    time_limit = forms.IntegerField(
        label="Seconds to search", min_value=1, max_value=int(MAX_TIME_LIMIT), initial=DEFAULT_TIME_LIMIT
    )


def refusal(error: InputError) -> str:
    """The solver names a field of the edit. On a page, only the ones that a person typed need naming."""
    subjects = {
        "time": "The time",
        "students": "The number of children",
        "wheelchairs": "The number of wheelchairs",
        "schools": "The bus",
    }
    subject = subjects.get(error.place.removeprefix("edit."))
    if subject is None and error.place not in ("edit.school", "edit.vehicle"):
        return f"Nothing was changed. {error}"
    sentence = f"{subject} {error.cause}" if subject else error.cause[0].upper() + error.cause[1:]
    return f"Nothing was changed. {sentence.rstrip('.')}."
