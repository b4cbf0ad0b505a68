"""A district as the scenario document gives it, in whole seconds and hundredths of a mile."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.model.document import Document
from solver.model.settings import Costs, Fleet, Rules
from solver.model.travel import Estimate, Travel


@dataclass(frozen=True, slots=True)
class School:
    """A school, or a place: a site with no times and no demand."""

    id: str
    name: str
    latitude: float
    longitude: float
    ready: int
    start: int
    dismissal: int | None
    due_back: int | None
    hub: bool
    circuit_start: bool
    zone: str | None
    parking: int | None = None
    grade_times: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    is_place: bool = False


@dataclass(frozen=True, slots=True)
class Demand:
    """One row of demand. The schools are positions in the scenario's list."""

    origin: int
    destination: int
    students: int
    grade: str | None
    wheelchairs: int = 0


@dataclass(frozen=True, slots=True)
class Remedies:
    """What staff have arranged for the afternoon, by schools' ids. A pair is the zoned and the attended one.

    `holds` are the seconds that a school's home buses wait, and `releases` those by which a pair leaves class
    early. A pair that is `collected` needs no bus back.
    """

    holds: Mapping[str, int] = field(default_factory=dict)
    releases: Mapping[tuple[str, str], int] = field(default_factory=dict)
    collected: frozenset[tuple[str, str]] = frozenset()


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    schools: tuple[School, ...]
    demand: tuple[Demand, ...]
    travel: Travel
    fleet: Fleet
    rules: Rules
    costs: Costs
    estimate: Estimate
    remedies: Remedies = field(default_factory=Remedies)
    # The `fleet` and `rules` values that are the afternoon's own.
    afternoon: Mapping[str, Document] = field(default_factory=dict)
