"""Who is unaccounted for. It is worked out from the ticks when asked, and nothing is stored.

A child's furthest tick says what must happen next. That is overdue once the bus has been seen to deal with
the stop, or else some minutes after it should have. It counts only where somebody is ticking.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from django.db.models import Q
from django.utils import timezone

from solver.inner import one_full_stop
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.templatetags.wording import clock
from transfer_planner.year.children.days import Day
from transfer_planner.year.children.enrolment import by_child, span_on, spans_of
from transfer_planner.year.children.sitting import Ride
from transfer_planner.year.delays.forecast import Forecast, forecasts
from transfer_planner.year.riding import names, ticks
from transfer_planner.year.riding.models import Tick

KINDS = ("not_off", "not_on_next")
# After the latest tick at a stop, as children are ticked one at a time.
SETTLING = timedelta(seconds=30)
# After the time that a bus is expected, when nothing shows that it has come.
GRACE = timedelta(minutes=5)
ALSO_ABSENT = "They are marked absent too, so ask the driver."


@dataclass(frozen=True)
class Alarm:
    """`bus` and `site` are where the missing tick belongs. `words` name no child."""

    kind: str
    period: str
    bus: str
    site: str
    site_name: str
    since: datetime
    words: str
    child_id: int
    name: str = ""


def alarms_of(day: Day, user: User | None = None) -> list[Alarm]:
    """The oldest first. `day` is the whole district's, read with no user.

    With `user`, the children whom they may see are named, and logged.
    """
    if day.service is None:
        return []
    district, now = day.service.publication.district_id, timezone.now()
    ticked = ticks.ticks_of(district, day.date)
    watches = [_Watch(day, forecast, ticked) for forecast in forecasts(day).values()] if ticked else []
    found = [alarm for watch in watches for alarm in watch.alarms() if alarm.since <= now]
    found.sort(key=lambda alarm: (alarm.since, alarm.child_id))
    if not (found and user):
        return found
    spans = by_child(spans_of(district, Q(pk__in={alarm.child_id for alarm in found})))
    children = [span_on(own, day.date) for own in spans.values()]
    shown = names.shown_to(user, day.date, [c for c in children if c.is_visible_to(user)], "Unaccounted for")
    return [replace(alarm, name=shown.get(alarm.child_id, "")) for alarm in found]


class _Watch:
    """One period's ticks, laid over its routes as they are now."""

    def __init__(self, day: Day, forecast: Forecast, ticked: Mapping[int, list[Tick]]) -> None:
        self.forecast, self.running, self.period = forecast, forecast.running, forecast.running.period
        self.midnight = timezone.make_aware(datetime.combine(day.date, time()))
        self.ticks = {child: ticks.standing(own, self.period) for child, own in ticked.items()}
        moves = [tick for own in self.ticks.values() for tick in own if not tick.is_mark]
        self.ticking_buses = {tick.bus for tick in moves if tick.by_bus}
        self.ticking_sites = {tick.site for tick in moves if tick.by_site}
        groups = self.running.groups if moves else []
        self.rides = {child.pk: group.rides for group in groups for child in group.children}
        # By bus number and then the index of its stop: when it was last seen there.
        self.seen = defaultdict[str, dict[int, datetime]](dict)
        for tick in moves:
            rides = self.rides.get(tick.child_id, ())
            if (place := _place_of(tick, rides)) is not None:
                calls, call = self.seen[tick.bus], rides[place // 2].calls[place % 2]
                calls[call] = max(tick.at, calls.get(call, tick.at))

    def alarms(self) -> Iterator[Alarm]:
        """With those that are not due yet."""
        for child, own in self.ticks.items():
            # A school marks a child absent because they have not come, which is how a lost child looks.
            seen = [tick for tick in own if tick.kind != Tick.Kind.ABSENT]
            if seen and not ticks.mark_among(seen):
                rides = self.rides.get(child, ())
                last = _furthest([tick for tick in seen if not tick.is_mark], rides)
                if alarm := (self._not_off if last.kind == Tick.Kind.ON else self._not_on_next)(last, rides):
                    yield replace(alarm, words=f"{alarm.words} {ALSO_ABSENT}") if own != seen else alarm

    def _not_off(self, on: Tick, rides: Sequence[Ride]) -> Alarm | None:
        ride = next((ride for ride in rides if ride.bus == on.bus), None)
        if not ride and on.bus not in self.forecast.ids:  # Another bus has taken its riders over.
            ride = next((ride for ride in rides if ride.board == on.site), None)
        bus, site = (ride.bus, ride.alight) if ride else (on.bus, rides[-1].alight if rides else "")
        if not (self._is_ticking(bus, site) or on.bus in self.ticking_buses):
            return None
        if ride:
            call, seen = ride.calls[1], self.seen[ride.bus]
            expected = max(self._expected(ride, call, "arrive"), on.at)
            reached = seen.get(call) or self._left(ride, call)
            since = max(reached, on.at) + SETTLING if reached else expected + GRACE
        else:  # That bus's list no longer has them, so its driver will not set them down.
            since = on.at + SETTLING
        where = f" at {self._name(site)}" if ride else ". The routes have changed since"
        other = f" bus {bus}" if bus != on.bus else ""
        words = f"Got on bus {on.bus} at {self._where_and_when(on)}, and is not ticked off{other}{where}."
        return self._alarm("not_off", on, bus, site, since, words)

    def _not_on_next(self, off: Tick, rides: Sequence[Ride]) -> Alarm | None:
        if rides and rides[-1].alight == off.site:
            return None
        ride = next((ride for ride in rides if ride.board == off.site), None)
        if ride and self._is_ticking(ride.bus, off.site):
            call, bus, problem = ride.calls[0], ride.bus, f"is not ticked on bus {ride.bus}"
            crossed = off.at + timedelta(seconds=self.forecast.margins.transfer)
            expected = max(self._expected(ride, call, "depart"), crossed)
            if left := self._left(ride, call):
                since = max(left, off.at) + SETTLING
            elif loaded := self.seen[bus].get(call):
                since = max(loaded, expected) + SETTLING
            else:
                since = expected + GRACE
        elif not ride and off.changing:
            bus, problem, since = off.bus, "the routes no longer have a bus from there", off.at + SETTLING
        else:
            return None
        words = f"Got off bus {off.bus} at {self._where_and_when(off)}, and {problem}."
        return self._alarm("not_on_next", off, bus, off.site, since, words)

    def _alarm(self, kind: str, last: Tick, bus: str, site: str, since: datetime, words: str) -> Alarm:
        return Alarm(
            kind, self.period, bus, site, self._name(site), since, one_full_stop(words), last.child_id
        )

    def _is_ticking(self, bus: str, site: str) -> bool:
        return bus in self.ticking_buses or site in self.ticking_sites

    def _left(self, ride: Ride, call: int) -> datetime | None:
        """When the bus was first seen beyond that stop."""
        return min((at for index, at in self.seen[ride.bus].items() if index > call), default=None)

    def _expected(self, ride: Ride, call: int, end: str) -> datetime:
        """When it should "arrive" or "depart": as was reported, or later if ticks at its last stop say so."""
        planned, seen = self.forecast.planned(ride.bus_id), self.seen[ride.bus]
        expected = self._moment(getattr(self.forecast.expected(ride.bus_id)[call], end))
        if (before := max((index for index in seen if index < call), default=None)) is None:
            return expected
        driving = getattr(planned[call], end) - planned[before].depart
        return max(expected, seen[before] + timedelta(seconds=driving))

    def _moment(self, seconds: int) -> datetime:
        return self.midnight + timedelta(seconds=seconds)

    def _name(self, site: str) -> str:
        return self.running.names.get(site, site)

    def _where_and_when(self, tick: Tick) -> str:
        return f"{self._name(tick.site)} at {clock(timezone.localtime(tick.at).time())}"


def _place_of(tick: Tick, rides: Sequence[Ride]) -> int | None:
    """Its place along the journey: 0 is on the first bus, 1 off it, 2 on the next. None if it has none."""
    steps = [
        step for ride in rides for step in (("on", ride.bus, ride.board), ("off", ride.bus, ride.alight))
    ]
    step = tick.kind, tick.bus, tick.site
    return steps.index(step) if step in steps else None


def _furthest(moves: list[Tick], rides: Sequence[Ride]) -> Tick:
    """By the journey and not the clock, since someone may catch up on an earlier stop afterwards."""
    places = {place: tick for tick in moves if (place := _place_of(tick, rides)) is not None}
    last = places[max(places)] if moves[-1] in places.values() else moves[-1]
    # They may have been ticked off it under other routes.
    return next(
        (t for t in reversed(moves) if (t.kind, t.bus) == ("off", last.bus) and t.at >= last.at), last
    )
