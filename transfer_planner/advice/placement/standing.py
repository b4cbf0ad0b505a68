"""Where a suggestion stands now, given every decision on its scenario and the seats that are left."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from solver import InputError
from solver.inner import read_seats
from transfer_planner.advice.placement.models import Decision, Move, Suggestion
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario


@dataclass(frozen=True)
class Standing:
    """`left` has the children not yet accepted, by grade. `stale` says why they no longer can be."""

    row: Suggestion
    left: Counter[str]
    rejection: Decision | None
    stale: str

    @property
    def state(self) -> Suggestion.State:
        if not self.left:
            return Suggestion.State.ACCEPTED
        return Suggestion.State.REJECTED if self.rejection else Suggestion.State.OPEN

    @property
    def accepted(self) -> int:
        return self.row.students - self.to_accept

    @property
    def to_accept(self) -> int:
        return self.left.total()

    @property
    def is_undecided(self) -> bool:
        return self.state == Suggestion.State.OPEN and not self.stale

    @property
    def label(self) -> str:
        return "Out of date" if self.stale and not self.rejection else self.state.label


class Room:
    """The overflow and the free seats of a scenario, which shrink as children are seated."""

    def __init__(self, scenario: Scenario) -> None:
        self.seats = read_seats(scenario_document(scenario))
        self.free, self.overflow = Counter(self.seats.free), Counter(self.seats.overflow)
        self.families = {family.id: family for family in self.seats.families}
        # Siblings are placed only together, so no other move may count on them.
        self.overflow.subtract((each.origin, grade) for each in self.seats.families for grade in each.grades)

    def obstacle(self, row: Suggestion, children: Counter[str]) -> str:
        """Why these children of the row cannot be seated. Empty if they can."""
        problem = self.seats.problem
        if not {row.origin, row.destination} <= problem.positions.keys():
            return "One of these schools is no longer in the scenario."
        origin, destination = problem.positions[row.origin], problem.positions[row.destination]
        family = self.families.get(row.siblings)
        if row.siblings and not (family and (family.origin, Counter(family.grades)) == (origin, children)):
            return f"{row.siblings} is no longer waiting for these seats."
        for grade, students in children.items():
            if not self.seats.permits(origin, destination, grade, row.siblings):
                return f"The rules no longer allow {problem.trip_name(origin, destination)}."
            if not family and self.overflow[origin, grade] < students:
                return f"{problem.name(origin)} no longer has that many to place in grade {grade}."
            if self.free[destination, grade] < students:
                return f"{problem.name(destination)} no longer has the seats in grade {grade}."
        return ""

    def seat(self, row: Suggestion, children: Counter[str]) -> None:
        positions = self.seats.problem.positions
        self.families.pop(row.siblings, None)
        for grade, students in children.items():
            self.free[positions[row.destination], grade] -= students
            self.overflow[positions[row.origin], grade] -= 0 if row.siblings else students


class Ledger:
    """A scenario's decisions, by move."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.decisions: defaultdict[Move, list[Decision]] = defaultdict(list)
        for decision in Decision.objects.filter(scenario=scenario):
            self.decisions[decision.move].append(decision)

    @cached_property
    def room(self) -> Room | str:
        """Or else why the seats cannot be counted."""
        try:
            return Room(self.scenario)
        except InputError as error:
            return f"The scenario cannot be used as it is. {error}"

    def standing(self, row: Suggestion, revision: int) -> Standing:
        """`revision` is the one that was advised on. The advice has counted what was accepted up to it."""
        left, decisions = Counter[str](row.grades), self.decisions[row.move]
        for decision in decisions:
            if decision.accepted and decision.revision > revision:
                left -= Counter(decision.grades)
        rejection = next((decision for decision in decisions if not decision.accepted), None)
        stale = self._obstacle(row, left) if left and revision != self.scenario.revision else ""
        return Standing(row, left, rejection, stale)

    def _obstacle(self, row: Suggestion, children: Counter[str]) -> str:
        return self.room if isinstance(self.room, str) else self.room.obstacle(row, children)

    def accept(self, standing: Standing) -> str:
        """Holds the seats against the next call, or says why it cannot."""
        obstacle = self._obstacle(standing.row, standing.left)
        if not obstacle and isinstance(self.room, Room):
            self.room.seat(standing.row, standing.left)
        return obstacle
