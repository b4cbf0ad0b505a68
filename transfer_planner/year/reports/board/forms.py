"""The few things that a director may set. The page and the API both read them from the address."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict

from transfer_planner.plans.planning import titles
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.reports.board import days
from transfer_planner.year.reports.board.model import Paper
from transfer_planner.year.reports.board.paper import MOST_ALTERNATIVES, Brief, write

MOST_DAYS = 366
NONE = "none"
ON_THE_ROAD = {
    "true": "Already on the road for their home runs",
    "false": "Paid for separately",
}


class AssumptionsForm(forms.Form):
    """Whatever the address leaves out shows its default, so nothing has to be typed."""

    school_days = forms.IntegerField(min_value=1, max_value=MOST_DAYS, required=False)
    on_the_road = forms.ChoiceField(
        label="The buses are",
        choices=ON_THE_ROAD,
        widget=forms.RadioSelect,
        help_text="If they are out anyway, only fuel, wear and aides are cash. Otherwise every cost is.",
    )
    other = forms.ChoiceField()
    options = forms.MultipleChoiceField(
        label="Other options to show",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=f"Up to {MOST_ALTERNATIVES}, from the plans found so far.",
    )

    def __init__(self, plan: Plan, query: QueryDict) -> None:
        halves, data = days.other_halves(plan), query.copy()
        others, likeliest = {str(pk): pk for pk in halves} | {NONE: None}, next(iter(halves), None)
        other = data.setdefault("other", str(likeliest or NONE))
        self._brief = usual = Brief.around(plan, others.get(str(other), likeliest))
        data.setdefault("school_days", str(usual.usual_days or ""))
        data.setdefault("on_the_road", str(usual.usually_on_the_road).lower())
        # The page always sends `none`, so that no box ticked differs from nothing said.
        asked = data.getlist("options", usual.shown)
        data.setlist("options", [key for key in asked if key != NONE])
        super().__init__(data)
        self.fields["school_days"].help_text = f"{usual.usual_days}, {plan.source_of_days}."
        names = titles.titles(halves)
        self._offer("other", {str(pk): names[pk] for pk in halves} | {NONE: "Leave it out"})
        self.fields["other"].label = "Afternoon plan" if plan.figures.period == "morning" else "Morning plan"
        self._offer("options", {key: aim.title for key, aim in days.AIMS.items()})
        offered = {key: days.AIMS[key].title for key in usual.alternatives}
        self.fields["options"].widget.choices = list(offered.items())
        self.has_halves, self.has_options = bool(halves), bool(offered)

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        field: Any = self.fields[name]
        field.choices = list(choices.items())

    def clean_options(self) -> list[str]:
        chosen: list[str] = self.cleaned_data["options"]
        if len(set(chosen)) > MOST_ALTERNATIVES:
            raise forms.ValidationError(
                f"Choose at most {MOST_ALTERNATIVES}, as the paper has room for no more."
            )
        return chosen

    @property
    def query(self) -> str:
        """With every default written out, so that a job makes the same paper later. Only if it is valid."""
        given = {name: value for name, value in self.cleaned_data.items() if value is not None}
        return urlencode(given | {"options": [NONE, *given["options"]]}, doseq=True)

    def paper(self, *, late_days: bool = True) -> Paper:
        """With the default in place of anything that is wrong."""
        self.is_valid()
        brief, given = self._brief, self.cleaned_data
        brief.school_days, brief.options = given.get("school_days"), given.get("options")
        brief.on_the_road = given["on_the_road"] == "true" if "on_the_road" in given else None
        return write(brief, late_days=late_days)
