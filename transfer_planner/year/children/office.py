"""One school's day: who leaves and arrives, when, and on which bus. Counts alone are enough."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from transfer_planner.base.accounts.models import User
from transfer_planner.year.children import directory, privacy
from transfer_planner.year.children.homeward import Homeward, Note
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.riders import rides_on
from transfer_planner.year.children.seating import seated
from transfer_planner.year.children.trips import school_names
from transfer_planner.year.publishing.service import Service


@dataclass(frozen=True)
class Group:
    """Riders of one journey. `other_bus` is the one that they change from or to at this school."""

    students: int
    origin: str
    destination: str
    other_bus: str | None
    children: Sequence[Child]
    notes: Sequence[Note] = ()

    @property
    def unnamed(self) -> int:
        return self.students - len(self.children)


@dataclass(frozen=True)
class Movement:
    time: str
    direction: str
    bus: str
    driver: str
    groups: list[Group] = field(default_factory=list)


@dataclass(frozen=True)
class Board:
    period: str
    movements: list[Movement]
    without_seat: list[Child]
    collected: Sequence[Group] = ()
    held_until: int | None = None

    @property
    def missing_the_bus(self) -> int:
        """Of those who pass through this school. One who changes bus here is in two movements."""
        return sum(
            group.students
            for movement in self.movements
            for group in movement.groups
            if any(note.kind == "miss" for note in group.notes)
            and not (group.other_bus and movement.direction == "leaves")
        )


def schools_for(user: User) -> dict[str, str]:
    """The schools whose day the user may see, by id."""
    names = directory.school_names(user.district_id)
    return names if user.can_read_district else {user.school_key: names.get(user.school_key, user.school_key)}


def boards_of(user: User, service: Service, school: str, day: date) -> list[Board]:
    """One for each period that has routes. `school` must be among `schools_for`. Logs the names."""
    visible = Child.objects.visible_to(user).with_schools()
    riding = [child for child in visible if rides_on(child, day)]
    boards = [_board(service, period, school, riding) for period in service.plans]
    groups = [group for board in boards for movement in board.movements for group in movement.groups]
    groups += [group for board in boards for group in board.collected]
    lists = [*(group.children for group in groups), *(board.without_seat for board in boards)]
    privacy.record(user, (child for children in lists for child in children), f"Buses at {school}")
    return boards


def _board(service: Service, period: str, school: str, children: list[Child]) -> Board:
    seats = {child.pk: at for child, at in seated(service, period)} if children else {}
    riders: dict[int | None, list[Child]] = {}
    for child in children:
        if child.rides_in(period):
            riders.setdefault(seats.get(child.pk), []).append(child)
    homeward, names = Homeward(service.plans[period]), school_names(service, period)
    unseated = [child for child in riders.get(None, []) if school in child.pair]
    collected = [
        Group(
            count, names[pair[1]], names[pair[0]], None, [child for child in unseated if child.pair == pair]
        )
        for pair, count in homeward.collected.items()
        if school in pair
    ]
    waiting = [child for child in unseated if child.pair not in homeward.collected]
    movements = _movements(service, period, school, riders, homeward)
    return Board(period, movements, waiting, collected, homeward.held_until(school))


def _movements(
    service: Service, period: str, school: str, riders: dict[int | None, list[Child]], homeward: Homeward
) -> list[Movement]:
    plan, names = service.plans[period].document, school_names(service, period)
    stops = {bus["id"]: bus["stops"] for bus in plan["buses"]}
    found: dict[tuple[str, str, str], Movement] = {}
    for at, journey in enumerate(plan["journeys"]):
        legs, ends = journey["legs"], (names[journey["from"]], names[journey["to"]])
        for number, leg in enumerate(legs):
            for direction, place, others in (
                ("arrives", leg["alight"], legs[number + 1 :]),
                ("leaves", leg["board"], legs[:number]),
            ):
                stop, bus = stops[leg["bus"]][place], service.bus_name(period, leg["bus"])
                if stop["school"] == school:
                    other = service.bus_name(period, others[0]["bus"]).number if others else None
                    time = stop["arrive"] if direction == "arrives" else stop["depart"]
                    new = Movement(time, direction, bus.number, bus.driver)
                    movement = found.setdefault((time, direction, leg["bus"]), new)
                    group = Group(journey["students"], *ends, other, riders.get(at, []), homeward.notes[at])
                    movement.groups.append(group)
    return [found[key] for key in sorted(found)]
