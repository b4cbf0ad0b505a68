"""Ties each child to a journey. A plan knows only how many ride between two schools."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import product

from django.db.models import F
from django.utils import timezone

from solver.inner import JourneyDoc
from transfer_planner.base.accounts.locks import locked
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.children.models import Child, Seat
from transfer_planner.year.children.needs import grades_apart, planned_grade
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import Service, service_of

Pair = tuple[str, str]
# SQLite limits the values in one statement.
DELETED_AT_ONCE = 500


def seated(service: Service, period: str) -> list[tuple[Child, int]]:
    """Every child who has a seat, by name, with their journey's index. It applies no access rule."""
    publication = service.publication
    if period not in service.plans or not Child.objects.filter(district=publication.district_id).exists():
        return []
    with locked(publication):
        roll = list(Child.objects.filter(district=publication.district_id).with_schools())
        usual = service_of(publication).plans.get(period)
        previous = publication.previous
        if previous and (before := service_of(previous).plans.get(period)):
            _settle(previous, before, period, roll)
        seats = _settle(publication, usual, period, roll) if usual else {}
        if service.plans[period] != usual:
            liked = {child: buses_of(usual.document["journeys"][at]) for child, at in seats.items() if usual}
            seats = _settle(publication, service.plans[period], period, roll, liked)
    return [(child, seats[child.pk]) for child in roll if child.pk in seats]


def buses_of(journey: JourneyDoc) -> list[str]:
    return [leg["bus"] for leg in journey["legs"]]


def has_left(child: Child, day: date) -> bool:
    return child.last_day is not None and child.last_day < day


class _Room:
    """Who sits on each journey of a plan."""

    def __init__(self, plan: Plan, period: str) -> None:
        self.journeys = plan.document["journeys"]
        self.seats: dict[int, int] = {}
        self._riders: dict[int, list[Child]] = defaultdict(list)
        self._apart = grades_apart(plan.snapshot.document, plan.document["options"])
        self._serving: dict[tuple[Pair, str], list[int]] = defaultdict(list)
        for at, journey in enumerate(self.journeys):
            self._serving[_pair(journey, period), journey.get("grade") or ""].append(at)

    def serving(self, child: Child) -> list[int]:
        return self._serving[child.pair, planned_grade(child.grade, self._apart)]

    def has_place(self, child: Child, at: int) -> bool:
        has_seat = len(self._riders[at]) < self.journeys[at]["students"]
        return has_seat and (not child.wheelchair or self._has_space(at))

    def seat(self, child: Child, at: int) -> None:
        self.seats[child.pk] = at
        self._riders[at].append(child)

    def clear_spaces(self, children: Iterable[Child]) -> None:
        """Others may have the places of wheelchairs only until one of these children needs a seat."""
        for at in {at for child in children if child.pk not in self.seats for at in self.serving(child)}:
            others = [child for child in self._riders[at] if not child.wheelchair]
            for child in others[self.journeys[at]["students"] - self.journeys[at].get("wheelchairs", 0) :]:
                self._riders[self.seats.pop(child.pk)].remove(child)

    def _has_space(self, at: int) -> bool:
        return sum(child.wheelchair for child in self._riders[at]) < self.journeys[at].get("wheelchairs", 0)


def _settle(
    publication: Publication,
    plan: Plan,
    period: str,
    roll: Sequence[Child],
    liked: Mapping[int, list[str]] | None = None,
) -> dict[int, int]:
    """Keeps the seats that still make sense, and gives out the free ones."""
    journeys, day = plan.document["journeys"], max(timezone.localdate(), publication.effective_from)
    riding = {child.pk: child for child in roll if child.rides_in(period) and not has_left(child, day)}
    stored = Seat.objects.filter(publication=publication, plan=plan)
    room, held = _Room(plan, period), list(stored.order_by("pk").values_list("pk", "child", "journey"))
    for _, child, at in held:
        if child in riding and at in room.serving(riding[child]) and room.has_place(riding[child], at):
            room.seat(riding[child], at)
    room.clear_spaces(child for child in riding.values() if child.wheelchair and not child.withdrawn)
    seats = room.seats
    stale = [pk for pk, child, _ in held if child not in seats]
    for start in range(0, len(stale), DELETED_AT_ONCE):
        stored.filter(pk__in=stale[start : start + DELETED_AT_ONCE]).delete()
    if waiting := [child for child in riding.values() if child.pk not in seats]:
        liked = _earlier_buses(publication, period) if liked is None else liked
        given = _give_out(room, waiting, liked)
        where = {"publication": publication, "plan": plan, "period": period}
        Seat.objects.bulk_create(
            Seat(child_id=child, journey=at, buses=buses_of(journeys[at]), **where)
            for child, at in given.items()
        )
    return seats


def _earlier_buses(publication: Publication, period: str) -> dict[int, list[str]]:
    """Each child's buses on a usual day of the latest lasting version that seated them."""
    earlier = Seat.objects.filter(
        publication__district=publication.district_id,
        publication__number__lt=publication.number,
        publication__expires_after=None,
        plan=F(f"publication__{period}"),
    )
    return dict(earlier.order_by("publication__number").values_list("child", "buses"))


def _give_out(room: _Room, waiting: Sequence[Child], liked: Mapping[int, list[str]]) -> dict[int, int]:
    """The same buses as before go first, then one bus in common, then any seat. Ties go by registration."""
    given: dict[int, int] = {}
    queue = sorted(waiting, key=lambda child: (child.pk not in liked, child.registered_on, child.pk))
    # A plan made after a withdrawal has no seat for that child, who must not take another's.
    for withdrawn, wheelchair, least in product((False, True), (True, False), (2, 1, 0)):
        for child in queue:
            if (child.withdrawn, child.wheelchair) != (withdrawn, wheelchair) or child.pk in given:
                continue
            for at in room.serving(child):
                likeness = _likeness(buses_of(room.journeys[at]), liked.get(child.pk, []))
                if likeness >= least and room.has_place(child, at):
                    given[child.pk] = at
                    room.seat(child, at)
                    break
    return given


def _likeness(buses: list[str], before: list[str]) -> int:
    return 2 if buses == before else int(not set(buses).isdisjoint(before))


def _pair(journey: JourneyDoc, period: str) -> Pair:
    """The zoned school, then the attended one."""
    return (journey["from"], journey["to"]) if period == "morning" else (journey["to"], journey["from"])
