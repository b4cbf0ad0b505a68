"""What a board paper knows. Dollars are for all its school days, and other amounts are for one day."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from solver.inner import Accounts

Item = Literal["route_miles", "hubs", "buses", "route_hours", "yard_miles", "other_hours"]
Kind = Literal["cash", "time", "not_incurred"]
Source = Literal["existing", "reversed", "direct"]
Lack = Literal["half", "times", "prices", "own_prices", "existing", "afternoon_routes", "options", "fresh"]


@dataclass(frozen=True)
class Line:
    item: Item
    counts_as: Kind
    quantity: float
    dollars: int


@dataclass(frozen=True)
class LateDay:
    """With every bus `minutes` slower: who is after the bell if buses wait, or left behind if none does."""

    minutes: int
    late: int
    left_behind: int


@dataclass(frozen=True)
class Half:
    """A morning or an afternoon."""

    period: str
    plan: int | None
    keeps_rules: bool
    accounts: Accounts
    late_days: list[LateDay]


@dataclass(frozen=True)
class Option:
    """Evaluated routes. Buses and children are counted in whichever half of the day has more."""

    key: str
    title: str
    halves: list[Half]
    lines: list[Line]
    cash: int
    time: int
    not_incurred: int
    buses: int
    route_miles: float
    route_hours: float
    changing: int
    late: int
    class_minutes_lost: float
    missed_bus_home: int
    no_ride: int
    longest_ride_minutes: float

    @property
    def full_cost(self) -> int:
        return self.cash + self.time + self.not_incurred


@dataclass(frozen=True)
class Outcome:
    """For some children. `spare_minutes` is the least before the morning bell, and below 0 after it."""

    longest_ride_minutes: float
    spare_minutes: float | None
    changing: int
    late: int
    missed_bus_home: int


@dataclass(frozen=True)
class PairEffect:
    """The children of one zoned and one attended school. `why` says how some are worse off."""

    zoned: str
    attended: str
    children: int
    before: Outcome
    after: Outcome
    worse_off: int
    why: str
    minutes_late_home: float | None


@dataclass(frozen=True)
class SchoolEffect:
    """The outcomes are those of the children whom it `receives`."""

    name: str
    sends: int
    receives: int
    before: Outcome
    after: Outcome
    worse_off: int


@dataclass(frozen=True)
class Leg:
    """A trip between two stops of the proposal, and where its time came from."""

    origin: str
    destination: str
    source: str


@dataclass(frozen=True)
class Site:
    name: str
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Drawing:
    """For one period. A link is two positions in `Paper.sites`, and how many buses drive between them."""

    links: list[list[int]]
    hubs: list[int]


@dataclass(frozen=True)
class Facts:
    """`compared_with` is by period. The pairs and the schools come worst first.

    `forbidden_trips` are those of `before` on roads that buses may not use, which have no miles or minutes.
    """

    school_days: int
    on_the_road: bool
    children: int
    compared_with: dict[str, Source]
    keeps_existing: bool
    forbidden_trips: int
    before: Option
    proposal: Option
    alternatives: list[Option]
    cash_saved: int
    time_freed: int
    hours_freed: float
    worse_off: int
    pairs: list[PairEffect]
    schools: list[SchoolEffect]
    legs: list[Leg]
    sites: list[Site]
    drawings: list[Drawing]

    @property
    def options(self) -> list[Option]:
        return [self.before, self.proposal, *self.alternatives]

    @property
    def periods(self) -> list[str]:
        return list(self.compared_with)

    @property
    def has_prices(self) -> bool:
        return any(line.dollars for option in self.options for line in option.lines)

    @property
    def is_a_saving(self) -> bool:
        """Whether all that it is compared with are routes that the district pays for."""
        return "direct" not in self.compared_with.values()


@dataclass(frozen=True)
class Figure:
    title: str
    amount: str
    note: str


@dataclass(frozen=True)
class Gap:
    """Something that the paper lacks, in a sentence."""

    lacks: Lack
    sentence: str

    @property
    def is_a_caution(self) -> bool:
        """Whether the front page must say it. The others are only prompts."""
        return self.lacks not in ("options", "own_prices")


@dataclass(frozen=True)
class Paper:
    """`span` is what its dollars cover: "a year", or such as "over 180 mornings"."""

    district: str
    scenario: str
    made_on: date
    standing: str
    is_synthetic: bool
    span: str
    recommendation: str
    figures: list[Figure]
    cautions: list[str]
    gaps: list[Gap]
    estimates: list[str]
    assumptions: list[str]
    facts: Facts
