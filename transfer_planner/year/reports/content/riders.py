"""Each child's trips through the day. Children whom we know only as a count are riders with no name."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from transfer_planner.year.children.homeward import Note
from transfer_planner.year.children.models import Child
from transfer_planner.year.reports.content.timetable import Pair, Timetable, Trip

# By a timetable's key, its named children and their journeys' indexes.
Seats = Mapping[tuple[str, str], Sequence[tuple[Child, int]]]


@dataclass
class Rider:
    pair: Pair
    child: Child | None = None
    trips: dict[tuple[str, str], Trip] = field(default_factory=dict)
    notes: dict[tuple[str, str], tuple[Note, ...]] = field(default_factory=dict)

    def take(self, timetable: Timetable, journey: int) -> None:
        self.trips[timetable.key] = timetable.trips[journey]
        if notes := timetable.homeward.notes[journey]:
            self.notes[timetable.key] = notes

    @property
    def itinerary(self) -> object:
        """What a family is told, which is to the minute."""
        return (
            self.pair,
            tuple(sorted(self.notes.items())),
            tuple(
                (key, ride.bus, ride.origin, ride.destination, ride.depart // 60, ride.arrive // 60)
                for key, trip in sorted(self.trips.items())
                for ride in trip
            ),
        )


def head_counts(timetables: Sequence[Timetable]) -> Counter[Pair]:
    most: Counter[Pair] = Counter()
    for timetable in timetables:
        counts: Counter[Pair] = Counter()
        for journey in timetable.journeys:
            counts[timetable.pair(journey)] += journey["students"]
        most |= counts
    return most


def gather(timetables: Sequence[Timetable], seats: Seats) -> list[Rider]:
    named = {child.pk: Rider(child.pair, child) for seated in seats.values() for child, _ in seated}
    lacking = head_counts(timetables) - Counter(rider.pair for rider in named.values())
    unnamed = {pair: [Rider(pair) for _ in range(count)] for pair, count in lacking.items()}
    for timetable in timetables:
        seated = seats.get(timetable.key, ())
        for child, at in seated:
            named[child.pk].take(timetable, at)
        for pair, journeys in _free_seats(timetable, Counter(at for _, at in seated)).items():
            for rider, at in zip(unnamed.get(pair, ()), journeys, strict=False):
                rider.take(timetable, at)
    everyone = [*named.values(), *(rider for riders in unnamed.values() for rider in riders)]
    for timetable, rider in product(timetables, everyone):
        is_left = not rider.trips.get(timetable.key) and (
            not rider.child or rider.child.rides_in("afternoon")
        )
        if is_left and (notes := timetable.homeward.without_a_ride(rider.pair)):
            rider.notes[timetable.key] = notes
    return everyone


def _free_seats(timetable: Timetable, taken: Counter[int]) -> dict[Pair, list[int]]:
    free: dict[Pair, list[int]] = defaultdict(list)
    for at, journey in enumerate(timetable.journeys):
        free[timetable.pair(journey)] += [at] * (journey["students"] - taken[at])
    return free


def changed(riders: Sequence[Rider], before: Sequence[Rider]) -> list[Rider]:
    """Those who would be told something new."""
    told = Counter((rider.child, rider.itinerary) for rider in before)
    news = []
    for rider in riders:
        told[rider.child, rider.itinerary] -= 1
        if told[rider.child, rider.itinerary] < 0:
            news.append(rider)
    return news
