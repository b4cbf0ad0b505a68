from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect

from transfer_planner.base.accounts.access import SignedInRequest, planner_required
from transfer_planner.base.core.forms import AmountInput, ClockField
from transfer_planner.scenarios.district import usual_times
from transfer_planner.scenarios.district.views.edit import EditPage
from transfer_planner.sheets import clocks


def _amount(key: str, hint: str) -> forms.FloatField:
    rule = usual_times.RULES[key]
    return forms.FloatField(
        label=rule.label, min_value=0, max_value=rule.most, required=False, widget=AmountInput, help_text=hint
    )


class UsualTimesForm(forms.Form):
    ready_before = _amount("ready_before", "Such as 20. It replaces every school's time.")
    dismissal = ClockField(label="Dismissal bell", afternoon=True, required=False)
    day_hours = _amount("day_hours", "In place of one time for all. Six and a half hours is 6.5.")
    leave_after = _amount("leave_after", "Such as 10. Transferred children must be back by then.")
    overwrite = forms.BooleanField(label="Replace the afternoon times that schools have", required=False)

    def said(self) -> dict[str, Any]:
        given = {key: self.cleaned_data[key] for key in usual_times.KEYS}
        given["dismissal"] = given["dismissal"] and clocks.written(given["dismissal"])
        return {key: value for key, value in given.items() if value is not None}


@planner_required
def edit(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    page = EditPage(request, scenario_id)
    schools = page.scenario.schools
    lacking = (schools.filter(dismissal=None) | schools.filter(due_back=None)).count()
    form = UsualTimesForm(page.data, initial={"overwrite": not lacking})

    def save() -> None:
        usual_times.apply_to_all(page.scenario, form.said(), overwrite=form.cleaned_data["overwrite"])

    if form.is_valid() and page.save(save, "Set the times of all schools."):
        return redirect("district:schools", scenario_id)
    return page.render("district/usual_times.html", form=form, lacking=lacking)
