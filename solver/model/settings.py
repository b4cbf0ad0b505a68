"""The fleet and the rules: what a scenario sets and a run may change."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.model.document import VehicleDoc


@dataclass(frozen=True, slots=True)
class Fleet:
    buses: int | None = None
    seats: int | None = None
    cost_per_bus: float = 0
    cost_per_mile: float = 0
    cost_per_hub: float = 0
    vehicles: Sequence[VehicleDoc] | None = None


@dataclass(frozen=True, slots=True)
class Rules:
    stop_minutes: float = 0
    transfer_minutes: float = 0
    loading_minutes: float = 0
    margin_minutes: float = 0
    max_ride_minutes: float | None = None
    max_late_minutes: float | None = None
    max_hubs: int = 1
    separate_zones: bool = False
    no_change_grades: Sequence[str] = ()
    keep_parking: bool = False
    max_wait_minutes: float | None = None
    max_early_minutes: float | None = None
    seconds_per_child: float = 0


@dataclass(frozen=True, slots=True)
class Costs:
    """What like buses cost beyond the fleet's prices. The search sees these with the option `full_costs`."""

    school_days: int = 180
    depot: tuple[float, float] | None = None
    driver_hourly_pay: float = 0
    paid_minimum_minutes: float = 0
