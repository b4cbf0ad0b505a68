"""Ties each child to a journey. A plan knows only how many ride between two schools."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from itertools import product

from django.db.models import F
from django.utils import timezone

from solver.inner import JourneyDoc
from transfer_planner.base.accounts.locks import locked
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.children.models import Child, Seat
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
    seats, stale = {}, []
    for pk, child, at in stored.values_list("pk", "child", "journey"):
        if child in riding and riding[child].pair == _pair(journeys[at], period):
            seats[child] = at
        else:
            stale.append(pk)
    for start in range(0, len(stale), DELETED_AT_ONCE):
        stored.filter(pk__in=stale[start : start + DELETED_AT_ONCE]).delete()
    if waiting := [child for child in riding.values() if child.pk not in seats]:
        liked = _earlier_buses(publication, period) if liked is None else liked
        given = _give_out(journeys, period, Counter(seats.values()), waiting, liked)
        where = {"publication": publication, "plan": plan, "period": period}
        Seat.objects.bulk_create(
            Seat(child_id=child, journey=at, buses=buses_of(journeys[at]), **where)
            for child, at in given.items()
        )
        seats |= given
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


def _give_out(
    journeys: Sequence[JourneyDoc],
    period: str,
    taken: Counter[int],
    waiting: Sequence[Child],
    liked: Mapping[int, list[str]],
) -> dict[int, int]:
    """The same buses as before go first, then one bus in common, then any seat. Ties go by registration."""
    serving: dict[Pair, list[int]] = defaultdict(list)
    for at, journey in enumerate(journeys):
        serving[_pair(journey, period)].append(at)
    given: dict[int, int] = {}
    queue = sorted(waiting, key=lambda child: (child.pk not in liked, child.registered_on, child.pk))
    # A plan made after a withdrawal has no seat for that child, who must not take another's.
    for withdrawn, least in product((False, True), (2, 1, 0)):
        for child in queue:
            if child.withdrawn != withdrawn or child.pk in given:
                continue
            for at in serving[child.pair]:
                has_room = taken[at] < journeys[at]["students"]
                if has_room and _likeness(buses_of(journeys[at]), liked.get(child.pk, [])) >= least:
                    given[child.pk] = at
                    taken[at] += 1
                    break
    return given


def _likeness(buses: list[str], before: list[str]) -> int:
    return 2 if buses == before else int(not set(buses).isdisjoint(before))


def _pair(journey: JourneyDoc, period: str) -> Pair:
    """The zoned school, then the attended one."""
    return (journey["from"], journey["to"]) if period == "morning" else (journey["to"], journey["from"])
