from typing import Any, cast

from django import forms

from solver.inner import MAX_TIME_LIMIT, Document, OptionsDoc
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import MAX_NAME
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT
from transfer_planner.scenarios.district.models import Scenario

OVERRIDES = {"fleet": ["buses"], "rules": ["max_late_minutes", "max_ride_minutes", "max_hubs"]}


class NameForm(forms.Form):
    name = forms.CharField(
        max_length=MAX_NAME,
        required=False,
        widget=forms.TextInput({"autofocus": True}),
        help_text="Such as “Five buses, for the March board”. Colleagues and papers will show it, so name no "
        "child. Leave it empty for the usual title.",
    )


class SolveForm(forms.Form):
    strategy = forms.ChoiceField(
        label="Kind of routes",
        choices={name: strategy.name for name, strategy in wording.STRATEGIES.items()},
        initial="mixed",
        widget=forms.RadioSelect,
    )
    objective = forms.ChoiceField(label="Aim for", choices=wording.OBJECTIVES, initial="cost")
    period = forms.ChoiceField(label="Time of day", choices=wording.PERIODS, initial="morning")

    buses = forms.IntegerField(label="Buses available", min_value=0, required=False)
    max_late_minutes = forms.FloatField(label="Minutes late allowed", min_value=0, required=False)
    max_ride_minutes = forms.FloatField(label="Longest ride (minutes)", min_value=0, required=False)
    max_hubs = forms.IntegerField(label="Hubs allowed", min_value=0, required=False)

    hub_departure = forms.ChoiceField(
        label="Buses leave the hub", choices=wording.HUB_DEPARTURES, initial="when_ready"
    )
    time_limit = forms.IntegerField(
        label="Seconds to search",
        min_value=1,
        max_value=int(MAX_TIME_LIMIT),
        initial=DEFAULT_TIME_LIMIT,
        help_text="Longer may find a better plan.",
    )
    seed = forms.IntegerField(
        label="Try number",
        min_value=0,
        max_value=2**31 - 1,
        initial=0,
        help_text="Another number may find another plan.",
    )
    fresh = forms.BooleanField(
        label="Start afresh", required=False, help_text="Ignore the plans found before for this scenario."
    )

    def __init__(self, data: Any, scenario: Scenario, initial: Document | None = None) -> None:
        super().__init__(data, initial=initial)
        self.scenario = scenario
        for section, names in OVERRIDES.items():
            for name in names:
                saved = getattr(getattr(scenario, section), name)
                unset = "1" if name == "max_hubs" else "No limit"
                self.fields[name].widget.attrs["placeholder"] = unset if saved is None else f"{saved:g}"

    def strategy_choices(self) -> list[tuple[Any, str]]:
        return [(radio, wording.STRATEGIES[radio.data["value"]].description) for radio in self["strategy"]]

    def clean_period(self) -> str:
        period: str = self.cleaned_data["period"]
        if period == "afternoon":
            schools = self.scenario.schools
            if lacking := (schools.filter(dismissal=None) | schools.filter(due_back=None)).first():
                raise forms.ValidationError(f"{lacking} has no afternoon times. Add them under Schools.")
        return period

    def options(self) -> OptionsDoc:
        chosen = self.cleaned_data
        options = {name: chosen[name] for name in ("strategy", "objective", "period", "hub_departure")}
        for section, names in OVERRIDES.items():
            options[section] = {name: chosen[name] for name in names if chosen[name] is not None}
        return cast(OptionsDoc, options)
