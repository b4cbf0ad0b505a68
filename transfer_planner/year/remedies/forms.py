from typing import Any

from django import forms

from solver.inner import AFTERNOON_LIMITS, MAX_COUNT, MAX_MINUTES, Document, ScenarioDoc


class AfternoonForm(forms.Form):
    buses = forms.IntegerField(label="Buses available", min_value=0, max_value=MAX_COUNT, required=False)
    max_late_minutes = forms.FloatField(
        label="Minutes late allowed", min_value=0, max_value=MAX_MINUTES, required=False
    )
    max_ride_minutes = forms.FloatField(
        label="Longest ride (minutes)", min_value=0, max_value=MAX_MINUTES, required=False
    )

    def __init__(self, data: Any, scenario: ScenarioDoc) -> None:
        own = scenario.get("afternoon") or {}
        super().__init__(data, initial=(own.get("fleet") or {}) | (own.get("rules") or {}))
        usual = scenario["fleet"] | scenario["rules"]
        for name, field in self.fields.items():
            field.widget.attrs["placeholder"] = usual.get(name, "No limit")

    def limits(self) -> Document:
        given = self.cleaned_data
        return {
            part: {name: given[name] for name in names if given[name] is not None}
            for part, names in AFTERNOON_LIMITS.items()
        }
