"""Which bus is this child on?"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from transfer_planner.base.accounts.models import User
from transfer_planner.year.children.days import Day, day_of
from transfer_planner.year.children.enrolment import Enrolled, by_child, span_on, spans_of
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.names import plain
from transfer_planner.year.children.sitting import Group, Running

PERIODS = ("morning", "afternoon")
STATES = {
    "seated": "",
    "no_seat": "No seat yet",
    "no_plan": "No published routes",
    "no_school": "No school",
    "not_needed": "Needs no bus: both ends are at one school",
    "does_not_ride": "Does not ride",
    "collected": "Collected by the family",
    "not_started": "Has not started",
    "left": "Has left",
}


@dataclass(frozen=True)
class Leg:
    """Schools are given by name, and times as the plan has them."""

    bus: str
    driver: str
    board: str
    depart: str
    alight: str
    arrive: str


@dataclass(frozen=True)
class Trip:
    """One period of a child's day. A child who has yet to start has legs if a seat is waiting."""

    period: str
    state: str
    legs: Sequence[Leg] = ()
    notes: Sequence[str] = ()

    @property
    def remark(self) -> str:
        return STATES[self.state]


def search(user: User, text: str) -> list[int]:
    """Those whose name or id holds every word, accents aside. The words never reach the database's log."""
    wanted, rows = (
        plain(text).split(),
        Child.objects.visible_to(user).values_list("name", "student_id", "pk"),
    )
    ordered = sorted((plain(name), pk, plain(student_id)) for name, student_id, pk in rows)
    return [pk for name, pk, student_id in ordered if _holds(f"{name} {student_id}", wanted)]


def trips_of(user: User, children: Sequence[int], day: date) -> dict[int, tuple[list[Enrolled], list[Trip]]]:
    """By primary key, each child's spans from that day on, and their morning and afternoon."""
    runs, roll = (
        day_of(user.district_id, day, children=children),
        spans_of(user.district_id, Q(pk__in=children)),
    )
    found = {}
    for pk, spans in by_child(roll).items():
        span = span_on(spans, day)
        trips = [trip_of(span, period, runs) for period in PERIODS]
        found[pk] = spans[spans.index(span) :], trips
    return found


def trip_of(child: Enrolled, period: str, runs: Day) -> Trip:
    day, running = runs.date, runs.periods.get(period)
    if child.ends < day:
        return Trip(period, "left")
    if not child.rides_in(period):
        return Trip(period, "does_not_ride")
    if running is None:
        return Trip(period, "no_school" if runs.closed else "no_plan")
    state = "not_started" if day < child.starts else "seated"
    for group in running.groups:
        if child in running.seating.seated[group.journey]:
            return Trip(period, state, _legs(running, group), list(map(str, group.notes)))
    return Trip(period, next((kind for kind, off in running.off_the_buses.items() if child in off), state))


def _legs(running: Running, group: Group) -> list[Leg]:
    names = running.names
    return [
        Leg(ride.bus, ride.driver, names[ride.board], ride.depart, names[ride.alight], ride.arrive)
        for ride in group.rides
    ]


def _holds(text: str, wanted: list[str]) -> bool:
    return all(word in text for word in wanted)
