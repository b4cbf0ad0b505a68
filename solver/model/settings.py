"""The fleet and the rules: what a scenario sets and a run may change."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fleet:
    buses: int | None = None
    seats: int | None = None
    cost_per_bus: float = 0
    cost_per_mile: float = 0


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


@dataclass(frozen=True, slots=True)
class Costs:
    """What a plan is reported to cost beyond its fleet's prices. The search does not see these."""

    school_days: int = 180
    depot: tuple[float, float] | None = None
    driver_hourly_pay: float = 0
    paid_minimum_minutes: float = 0
