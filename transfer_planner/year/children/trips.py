"""Which bus is this child on?"""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from solver.inner import LegDoc
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.year.children.homeward import Homeward
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.seating import has_left, seated
from transfer_planner.year.publishing.service import Service, in_force

PERIODS = ("morning", "afternoon")
STATES = {
    "seated": "",
    "no_seat": "No seat yet",
    "no_plan": "No routes in force",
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


def search(user: User, text: str) -> list[Child]:
    """Those whose name or id holds every word, accents aside. The words never reach the database's log."""
    wanted = _plain(text).split()
    children = sorted(Child.objects.visible_to(user).with_schools(), key=lambda child: _plain(child.name))
    return [child for child in children if _holds(_plain(f"{child.name} {child.student_id}"), wanted)]


def trips_of(user: User, children: Sequence[Child], day: date) -> dict[int, list[Trip]]:
    """Each child's morning and afternoon on that day, by primary key."""
    service = in_force(user.district, day) if children else None
    trips: dict[int, list[Trip]] = {child.pk: [] for child in children}
    for period in PERIODS:
        seats, collected = None, dict[tuple[str, str], int]()
        if service and period in service.plans:
            homeward = Homeward(service.plans[period])
            seats, collected = _trips_by_child(service, period, homeward), homeward.collected
        for child in children:
            trips[child.pk].append(_trip(child, period, day, seats, child.pair in collected))
    return trips


def school_names(service: Service, period: str) -> dict[str, str]:
    return site_names(service.plans[period].snapshot.document)


def _trip(child: Child, period: str, day: date, seats: dict[int, Trip] | None, is_collected: bool) -> Trip:
    if has_left(child, day):
        return Trip(period, "left")
    if not child.rides_in(period):
        return Trip(period, "does_not_ride")
    if seats is None:
        return Trip(period, "no_plan")
    if child.pk not in seats:
        return Trip(period, "collected" if is_collected else "no_seat")
    is_to_come = child.first_day and day < child.first_day
    return replace(seats[child.pk], state="not_started") if is_to_come else seats[child.pk]


def _trips_by_child(service: Service, period: str, homeward: Homeward) -> dict[int, Trip]:
    plan, names = service.plans[period].document, school_names(service, period)
    stops = {bus["id"]: bus["stops"] for bus in plan["buses"]}

    def described(leg: LegDoc) -> Leg:
        on, off = (stops[leg["bus"]][leg[end]] for end in ("board", "alight"))
        bus = service.bus_name(period, leg["bus"])
        return Leg(
            bus.number, bus.driver, names[on["school"]], on["depart"], names[off["school"]], off["arrive"]
        )

    journeys = [
        Trip(period, "seated", list(map(described, journey["legs"])), list(map(str, notes)))
        for journey, notes in zip(plan["journeys"], homeward.notes, strict=True)
    ]
    return {child.pk: journeys[at] for child, at in seated(service, period)}


def _holds(text: str, wanted: list[str]) -> bool:
    return all(word in text for word in wanted)


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace(",", " "))
    return "".join(
        letter for letter in letters if not unicodedata.combining(letter) and letter not in "'\u2019"
    )
