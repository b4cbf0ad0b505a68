from django import forms

from transfer_planner.plans.analyses.services import DEFAULT_TIME_LIMIT
from transfer_planner.plans.planning.forms import SolveForm
from transfer_planner.scenarios.district.models import Scenario


class AnalysisForm(SolveForm):
    """The options of a solve, for every point of an analysis."""

    def __init__(self, data: object, scenario: Scenario) -> None:
        super().__init__(data, scenario)
        strategy, time_limit = self.fields["strategy"], self.fields["time_limit"]
        strategy.widget = forms.Select(choices=strategy.widget.choices)
        time_limit.initial = DEFAULT_TIME_LIMIT
        time_limit.help_text = "Shared by all the plans."
