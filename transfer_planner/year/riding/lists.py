"""A user's list for today: one bus stop by stop, or one site bus by bus."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time

from django.http import Http404
from django.utils import timezone

from solver.inner import PERIODS, StopDoc, format_clock
from transfer_planner.base.accounts import schools
from transfer_planner.base.accounts.models import User
from transfer_planner.year.children.days import Day, day_of, day_unseated
from transfer_planner.year.children.enrolment import Enrolled
from transfer_planner.year.children.need_to_know import details_for
from transfer_planner.year.children.sitting import Group, Ride, Running
from transfer_planner.year.delays.forecast import forecasts, whole_minutes
from transfer_planner.year.publishing.service import Service
from transfer_planner.year.riding import names, ticks
from transfer_planner.year.riding.models import Step, Tick

AFTERNOON_FROM = time(11)


@dataclass(frozen=True)
class Box:
    """A step as one user may tick it. `at` is its latest tap, even one that undid it."""

    key: str
    kind: str
    done: bool
    at: datetime | None


@dataclass(frozen=True)
class Rider:
    """`mark` is absent, collected, safe, or carried by a bus that has since been replaced.

    `aboard` is the bus that they are ticked on and not off, if any.
    `boarded` is whether they were ticked on this stop's bus. `from_bus` is the bus that they change from to
    ride it, if any, and `reached_hub` whether they were ticked off where they do.
    """

    id: int
    name: str
    grade: str
    wheelchair: bool
    home_bus: str
    care_note: str
    note: str
    box: Box
    mark: str
    aboard: str
    boarded: bool
    from_bus: str
    reached_hub: bool
    marks: list[Box]


@dataclass
class Party:
    """Those who get on, or off, at one stop."""

    riders: list[Rider] = field(default_factory=list)
    unnamed: int = 0

    def __bool__(self) -> bool:
        return bool(self.riders or self.unnamed)


@dataclass(frozen=True)
class Stop:
    """The times are those expected, which are `late_minutes` after the planned ones."""

    bus: str
    site: str
    site_name: str
    arrive: str
    depart: str
    late_minutes: int
    off: Party
    on: Party


@dataclass(frozen=True)
class Checklist:
    """`periods` are those in which it has stops. `buses` is empty for a site, and when there is no run."""

    title: str
    day: date
    closed: str
    period: str
    periods: list[str]
    buses: list[str]
    site: str
    stops: list[Stop]


@dataclass(frozen=True)
class _Call:
    """A bus's stop, with each group that gets on or off there and the leg on which it does."""

    running: Running
    bus_id: str
    index: int
    legs: list[tuple[str, Group, int]]

    @property
    def bus(self) -> str:
        return self.running.buses[self.bus_id].number

    @property
    def stop(self) -> StopDoc:
        return self.running.stops[self.bus_id][self.index]


def checklist(user: User, *, period: str = "", bus: str = "", site: str = "") -> Checklist:
    """A planner says which bus or site. Anyone else has their own, and another's is a 404. Logs the names."""
    now = timezone.localtime()
    if not user.can_read_district and site not in ("", user.school_key):
        raise Http404
    site = site or user.school_key
    if site and not bus:
        day = day_of(user.district_id, now.date(), school=site)
        at_site = {name: _at_site(running, site) for name, running in day.periods.items()}
        periods: list[str] = [name for name in PERIODS if at_site.get(name)]
        period = period or _period_at(now, periods)
        days, calls = [day], at_site.get(period, [])
    else:
        site, day = "", day_unseated(user.district_id, now.date())
        runs = _runs(user, day.service, bus) if day.service else {}
        periods = [name for name in PERIODS if name in runs]
        period = period or _period_at(now, periods)
        days = [day.of_bus(number, period) for number in runs.get(period, ())]
        calls = [call for each in days for call in _on_bus(each.periods[period])]
    calls.sort(key=lambda call: call.stop["arrive"])
    buses = [] if site else list(dict.fromkeys(call.bus for call in calls))
    title = _title(user, site, buses or [bus] * bool(bus))
    stops = _Reader(user, days, period, site, calls).stops() if calls else []
    return Checklist(title, day.date, day.closed, period, periods, buses, site, stops)


def _period_at(now: datetime, periods: list[str]) -> str:
    usual = PERIODS[now.time() >= AFTERNOON_FROM]
    return usual if usual in periods or not periods else periods[0]


def _title(user: User, site: str, buses: list[str]) -> str:
    if not site:
        return f"Bus {' and '.join(buses)}" if buses else "Your run"
    sites = schools.names_in(user.district_id, with_places=True)
    if site not in sites and site != user.school_key:
        raise Http404
    return sites.get(site, site)


def _runs(user: User, service: Service, asked: str) -> dict[str, list[str]]:
    """By period, the numbers of the buses that the user may see."""
    runs = defaultdict(list)
    for period, plan in service.plans.items():
        for name in (service.bus_name(period, bus["id"]) for bus in plan.document["buses"] if bus["stops"]):
            is_own = asked in ("", name.number) and user.drives_as(name.driver)
            if is_own or (asked == name.number and user.can_read_district):
                runs[period].append(name.number)
    if asked and not runs and not user.can_read_district:
        raise Http404
    return {period: list(dict.fromkeys(numbers)) for period, numbers in runs.items()}


def _on_bus(running: Running) -> list[_Call]:
    return [call for call in _calls(running) if call.bus == running.seating.scope.bus]


def _at_site(running: Running, site: str) -> list[_Call]:
    used = running.seating.service.publication.detours.get(site, site)
    return [call for call in _calls(running) if call.legs and call.stop["school"] == used]


def _calls(running: Running) -> Iterator[_Call]:
    legs = defaultdict(list)
    for group in running.groups:
        for leg, ride in enumerate(group.rides if group.students else ()):
            for kind, index in zip((Tick.Kind.ON, Tick.Kind.OFF), ride.calls, strict=True):
                legs[ride.bus_id, index].append((kind.value, group, leg))
    for bus, stops in running.stops.items():
        yield from (_Call(running, bus, index, legs.get((bus, index), [])) for index in range(len(stops)))


def _note(running: Running, kind: str, group: Group, leg: int) -> str:
    """Where they go next, or else where they came from."""
    if onward := group.rides[leg + 1 :]:
        where = f" at {running.names[onward[0].board]}" if kind == "on" else ""
        return f"changes to bus {onward[0].bus}{where}"
    if kind == "off":
        return f"from {running.names[group.origin]}"
    earlier = f"from bus {group.rides[leg - 1].bus}, " if leg else ""
    return f"{earlier}to {running.names[group.destination]}"


def _was_carried(standing: Sequence[Tick], onward: Sequence[Ride]) -> bool:
    """Whether another bus took them this far before the routes changed. "All on" must not send them again."""
    ends = {ride.alight: ride.bus for ride in onward}
    return any(tick.kind == "off" and ends.get(tick.site, tick.bus) != tick.bus for tick in standing)


class _Reader:
    """Lays the names, the ticks and the delays over some calls."""

    def __init__(self, user: User, days: list[Day], period: str, site: str, calls: list[_Call]) -> None:
        day = days[0].date
        self.user, self.day, self.period, self.site, self.calls = user, day, period, site, calls
        children = {c.pk: c for call in calls for _, group, _ in call.legs for c in self._named(call, group)}
        buses = " and ".join(dict.fromkeys(call.bus for call in calls))
        whose = calls[0].running.names.get(site, site) if site else f"bus {buses}"
        self.names = names.shown_to(user, day, children.values(), f"The list of {whose}")
        self.ticks = ticks.ticks_of(user.district_id, day, children.keys())
        self.forecasts = forecasts(days[0])
        self.details = {pk: own for each in days for pk, own in details_for(user, children, each).items()}

    def stops(self) -> list[Stop]:
        return list(map(self._stop, self.calls))

    def _named(self, call: _Call, group: Group) -> list[Enrolled]:
        """An office keeps to its school's children, as does any site whose stop is elsewhere today."""
        is_moved = self.site in call.running.seating.service.publication.detours
        is_office = self.user.can_read_school and not self.user.can_read_district
        return [child for child in group.children if self.site in child.pair or not (is_moved or is_office)]

    def _stop(self, call: _Call) -> Stop:
        site, parties = call.stop["school"], {"off": Party(), "on": Party()}
        for kind, group, leg in call.legs:
            named, note = self._named(call, group), _note(call.running, kind, group, leg)
            parties[kind].unnamed += group.students - len(named)
            for child in named:
                step = Step(child.pk, kind, self.period, call.bus, site)
                parties[kind].riders.append(self._rider(child, step, note, group.rides, leg))
        for party in parties.values():
            party.riders.sort(key=lambda rider: rider.name.casefold())
        forecast = self.forecasts[self.period]
        planned, expected = (each(call.bus_id)[call.index] for each in (forecast.planned, forecast.expected))
        late = whole_minutes(max(expected.arrive - planned.arrive, expected.depart - planned.depart))
        arrive, depart = map(format_clock, expected)
        return Stop(call.bus, site, call.running.names[site], arrive, depart, late, **parties)

    def _rider(self, child: Enrolled, step: Step, note: str, rides: Sequence[Ride], leg: int) -> Rider:
        standing = ticks.standing(self.ticks.get(child.pk, ()), self.period)
        mark, left = ticks.mark_among(standing), {tick.bus for tick in standing if tick.kind == "off"}
        boarded = [tick.bus for tick in standing if tick.kind == "on"]
        marks = []
        if self.site and self.user.can_see_names:
            marks = [Step(child.pk, "absent"), Step(child.pk, "collected", self.period)]
        if self.user.can_plan and mark and mark.kind == "safe":
            marks.append(mark.step)  # So that a slip on Today can be undone.
        details = self.details.get(child.pk, {})
        carried = "carried" if _was_carried(standing, rides[leg:]) else ""
        return Rider(
            *(child.pk, self.names[child.pk], child.grade, child.wheelchair),
            *(details.get("home_bus", ""), details.get("care_note", ""), note),
            box=self._box(step, changing=leg + 1 < len(rides)),
            mark=mark.kind if mark else carried,
            aboard=boarded[-1] if boarded and boarded[-1] not in left else "",
            boarded=step.bus in boarded,
            from_bus=rides[leg - 1].bus if leg else "",
            reached_hub=any((tick.kind, tick.site) == ("off", rides[leg].board) for tick in standing),
            marks=list(map(self._box, marks)),
        )

    def _box(self, step: Step, changing: bool = False) -> Box:
        tick = next((tick for tick in self.ticks.get(step.child_id, ()) if tick.step == step), None)
        key = ticks.key_for(self.user, self.day, step, by_bus=not self.site, changing=changing)
        return Box(key, step.kind, bool(tick and not tick.undone), tick.at if tick else None)
