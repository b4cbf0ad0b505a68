"""A special-needs district. Times are seconds; places are numbered schools first, then homes."""

from dataclasses import dataclass
from math import floor

from solver.model.travel import Travel
from solver.model.units import END_OF_DAY, to_seconds


@dataclass(frozen=True, slots=True)
class Program:
    id: str
    name: str
    class_size: int


@dataclass(frozen=True, slots=True)
class School:
    """`classes` and `fixed_classes` are keyed by the program's position."""

    id: str
    name: str
    start: int
    rooms: int
    classes: dict[int, int]
    fixed_classes: dict[int, int]


@dataclass(frozen=True, slots=True)
class Student:
    id: str
    program: int
    wheelchair: bool
    school: int | None
    max_ride_minutes: float | None


@dataclass(frozen=True, slots=True)
class Fleet:
    buses: int | None = None
    seats: int | None = None
    wheelchair_spaces: int | None = None
    cost_per_bus: float = 0
    cost_per_mile: float = 0


@dataclass(frozen=True, slots=True)
class Rules:
    stop_minutes: float = 0
    wheelchair_minutes: float = 0
    max_ride_minutes: float | None = None
    early_minutes: float | None = None
    max_moved_classes: int | None = None


@dataclass(frozen=True, slots=True)
class District:
    name: str
    programs: tuple[Program, ...]
    schools: tuple[School, ...]
    students: tuple[Student, ...]
    fleet: Fleet
    rules: Rules
    travel: Travel

    @property
    def classes_today(self) -> list[list[int]]:
        """By school and then by program."""
        return [[school.classes.get(at, 0) for at in range(len(self.programs))] for school in self.schools]

    @property
    def early(self) -> int:
        return _at_most(self.rules.early_minutes)

    def home(self, student: int) -> int:
        return len(self.schools) + student

    def dwell(self, place: int) -> int:
        chair = place >= len(self.schools) and self.students[place - len(self.schools)].wheelchair
        return to_seconds(self.rules.stop_minutes + self.rules.wheelchair_minutes * chair)

    def ride_limit(self, student: Student) -> int:
        own = student.max_ride_minutes
        return _at_most(self.rules.max_ride_minutes if own is None else own)


def _at_most(minutes: float | None) -> int:
    return END_OF_DAY if minutes is None else floor(minutes * 60)
