"""What runs on a date, who sits where, and what is wrong. Pages, previews and the API all ask here.

Nothing here locks or writes, and the number of queries does not depend on the versions or the children.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cache, cached_property

from django.db.models import Q
from django.utils import timezone

from solver.inner import PERIODS, counted
from transfer_planner.base.accounts.models import District, User
from transfer_planner.scenarios.calendar.days import school_calendar
from transfer_planner.scenarios.calendar.models import days_from
from transfer_planner.year.children.enrolment import Enrolled, spans_of
from transfer_planner.year.children.models import Seat
from transfer_planner.year.children.sitting import Running, Scope, Seating
from transfer_planner.year.publishing.models import DatedChange, DayType, Publication
from transfer_planner.year.publishing.service import Service, service_of
from transfer_planner.year.publishing.timeline import DAY, Timeline

PROBLEMS = ("no_routes", "not_worked_out", "no_seat", "no_way_home", "no_driver")


@dataclass(frozen=True)
class Problem:
    """`kind` is among PROBLEMS. `words` name no child, and `bus` is a number."""

    kind: str
    words: str
    period: str = ""
    children: Sequence[Enrolled] = ()
    bus: str = ""


@dataclass(frozen=True)
class Day:
    """`closed` says why there is no school. Then, and with nothing published, there is no `service`."""

    date: date
    closed: str = ""
    service: Service | None = None
    exceptions: Sequence[DatedChange] = ()
    periods: dict[str, Running] = field(default_factory=dict)

    @cached_property
    def problems(self) -> list[Problem]:
        """Within what was asked about, the gravest first."""
        return sorted(self._problems(), key=lambda problem: PROBLEMS.index(problem.kind))

    def of_bus(self, number: str, period: str) -> "Day":
        """One run of this day, without reading the routes again."""
        assert self.service is not None
        seating = Seating(self.service, period, min(self.date, timezone.localdate()), Scope(bus=number))
        return replace(self, periods={period: Running(seating, self.date, self.date)})

    def _problems(self) -> Iterator[Problem]:
        if self.service is None:
            if not self.closed:
                yield Problem("no_routes", "No routes are published for this day.")
            return
        for period, why in self.service.missing.items():
            yield Problem(
                "no_routes", f"The {period} has no routes for {self.service.day_type}. {why}", period
            )
        for change in self.exceptions:
            if change.pk not in self.service.publication.exceptions:
                yield Problem("not_worked_out", f"The routes do not allow for this yet: {change}")
        stand_ins = {
            step["driver"] for change in self.exceptions for step in change.steps if step.get("driver")
        }
        for running in self.periods.values():
            yield from _of_children(running)
            yield from _of_drivers(running, stand_ins)


def day_of(
    district: District | int,
    day: date,
    *,
    school: str | None = None,
    bus: str | None = None,
    children: Collection[int] | None = None,
    user: User | None = None,
) -> Day:
    """Give a school's id, a bus's number or children's primary keys to read only their part.

    With `user`, those whom they may not see are counted and not named. Whoever shows a name logs it.
    """
    return days_of(district, day, day, Scope(school, bus, children), user)[0]


def day_as_begun(district: District | int, day: date) -> Day:
    """Whatever the calendar says, as school may be closed once the buses are out."""
    return days_of(district, day, day, minds_calendar=False)[0]


def day_unseated(district: District | int, day: date) -> Day:
    """Its routes, with no `periods`, for a reader who has yet to learn which bus to ask about."""
    return days_of(district, day, day, Scope(children=()), periods=())[0]


def days_of(
    district: District | int,
    first: date,
    last: date,
    scope: Scope | None = None,
    user: User | None = None,
    *,
    minds_calendar: bool = True,
    periods: Collection[str] = PERIODS,
) -> list[Day]:
    """`day_of` for each date of a range. What the dates have in common is read once."""
    timeline, calendar, today = (
        Timeline(district, first, last),
        school_calendar(district),
        timezone.localdate(),
    )
    asked, roll = scope or Scope(), cache(spans_of)

    @cache
    def read(version: Publication, kind: DayType | None, seats_on: date) -> tuple[Service, list[Seating]]:
        service, spans = service_of(version, kind), roll(version.district_id) if asked.is_whole else None
        wanted = (period for period in service.plans if period in periods)
        return service, [Seating(service, period, seats_on, asked, spans) for period in wanted]

    @cache
    def running(seating: Seating, day: date) -> Running:
        return Running(seating, day, day, user)

    @cache
    def turns(district_id: int) -> list[date]:
        return _turns(district_id, roll(district_id), first, last)

    def one(day: date) -> Day:
        if minds_calendar and (closed := calendar.why_closed(day)):
            return Day(day, closed)
        if not (version := timeline.version_on(day)):
            return Day(day)
        like = day
        if asked.is_whole and first < last:
            like = max(turn for turn in turns(version.district_id) if turn <= day)
        service, seatings = read(version, timeline.day_type_on(day), min(like, today))
        runs = {seating.period: running(seating, like) for seating in seatings}
        return Day(day, "", service, timeline.exceptions_on(day), runs)

    return list(map(one, days_from(first, last)))


def _turns(district: int, roll: Sequence[Enrolled], first: date, last: date) -> list[date]:
    """The first date, and each on which a seat or an enrolment differs from the day before."""
    within = Q(first_day__range=(first, last)) | Q(last_day__range=(first, last))
    seats = Seat.objects.filter(within, publication__district=district)
    spans = set(seats.values_list("first_day", "last_day").distinct())
    spans |= {dates for span in roll for dates in ((span.since, span.until), (span.first_day, span.last_day))}
    starts = {start for start, _ in spans if start and first < start <= last}
    return sorted({first} | starts | {end + DAY for _, end in spans if end and first <= end < last})


def _of_children(running: Running) -> Iterator[Problem]:
    period = running.period
    if waiting := len(running.off_the_buses["no_seat"]):
        words = f"{counted(waiting, 'child has', 'children have')} no seat in the {period}."
        yield Problem("no_seat", words, period, running.without_a_ride())
    late = [at for at, notes in running.homeward.notes.items() if any(note.kind == "miss" for note in notes)]
    groups = running.groups_among(late)
    if count := sum(group.students for group in groups):
        words = f"{counted(count, 'child misses', 'children miss')} the bus home."
        yield Problem("no_way_home", words, period, [child for group in groups for child in group.children])


def _of_drivers(running: Running, stand_ins: set[str]) -> Iterator[Problem]:
    """A district that names no usual drivers is not told of each."""
    if not any(name.driver and name.driver not in stand_ins for name in running.buses.values()):
        return
    is_whole = running.seating.scope.is_whole
    asked = running.buses if is_whole else {ride.bus_id for group in running.groups for ride in group.rides}
    for bus, name in running.buses.items():
        if bus in asked and not name.driver:
            words = f"Bus {name.number} has no driver in the {running.period}."
            yield Problem("no_driver", words, running.period, bus=name.number)
