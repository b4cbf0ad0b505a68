"""What one run asks for."""

from dataclasses import asdict, dataclass, field, replace
from typing import Literal, cast, get_args

from solver.model.document import Document, OptionsDoc
from solver.model.settings import Fleet

Strategy = Literal["direct", "hub", "hybrid", "multi_stop", "circuit", "mixed"]
Objective = Literal["miles", "lateness", "buses", "cost", "on_time"]
HubDeparture = Literal["when_ready", "together"]
Period = Literal["morning", "afternoon"]

STRATEGIES: tuple[Strategy, ...] = get_args(Strategy)
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)
HUB_DEPARTURES: tuple[HubDeparture, ...] = get_args(HubDeparture)
PERIODS: tuple[Period, ...] = get_args(Period)
# Every bus of these strategies that is not direct calls at its zone's one hub.
HUB_STRATEGIES: tuple[Strategy, ...] = ("hub", "hybrid", "multi_stop")


@dataclass(frozen=True, slots=True)
class Options:
    strategy: Strategy = "mixed"
    objective: Objective = "cost"
    hub_departure: HubDeparture = "when_ready"
    period: Period = "morning"
    rules: Document = field(default_factory=dict)
    fleet: Document = field(default_factory=dict)
    split_pairs: bool = False
    full_costs: bool = False
    without_vehicles: list[str] = field(default_factory=list)
    prefer_vehicles: list[str] = field(default_factory=list)

    def changed(self, settings: Document) -> "Options":
        """These options with further fleet and rule values, given by their bare names."""
        fleet = {name: value for name, value in settings.items() if name in Fleet.__slots__}
        rules = {name: value for name, value in settings.items() if name not in Fleet.__slots__}
        return replace(self, rules=self.rules | rules, fleet=self.fleet | fleet)

    def document(self) -> OptionsDoc:
        optional = "split_pairs", "full_costs", "without_vehicles", "prefer_vehicles"
        return cast(
            OptionsDoc, {name: value for name, value in asdict(self).items() if value or name not in optional}
        )
