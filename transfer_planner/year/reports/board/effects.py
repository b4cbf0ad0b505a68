"""What a change of routes does to the children of each pair of schools, and so to each school."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import NamedTuple

from solver.inner import counted, rides
from transfer_planner.plans.planning.lateness import collected_pairs
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sources import Pair
from transfer_planner.year.reports.board.model import Outcome, PairEffect, SchoolEffect

NOTICED_MINUTES = 5


class Trip(NamedTuple):
    """One child's, in seconds. The worse of two sorts later."""

    has_no_ride: bool = True
    late: int = 0
    changes: bool = False
    ride: int = 0
    after_bell: int = 0


# By zoned and attended school, sorted. And those by period.
Trips = dict[Pair, list[Trip]]
DayTrips = dict[str, Trips]


def trips_of(plan: Plan) -> Trips:
    scenario, is_afternoon = plan.snapshot.document, plan.figures.period == "afternoon"
    trips, children = defaultdict[Pair, list[Trip]](list), Counter[Pair]()
    for ride in rides(scenario, plan.document):
        pair = (ride.destination, ride.origin) if is_afternoon else (ride.origin, ride.destination)
        trip = Trip(False, max(0, ride.after_bell), ride.hub is not None, ride.seconds, ride.after_bell)
        trips[pair] += [trip] * ride.students
    collected = collected_pairs(scenario) if is_afternoon else set()
    for row in scenario["demand"]:
        children[row["from"], row["to"]] += 0 if (row["from"], row["to"]) in collected else row["students"]
    return {
        pair: sorted(trips[pair]) + [Trip()] * (count - len(trips[pair]))
        for pair, count in (+children).items()
    }


def outcome(day: DayTrips, pairs: Collection[Pair]) -> Outcome:
    halves = {period: [trip for pair in pairs for trip in half.get(pair, [])] for period, half in day.items()}
    morning = [trip for trip in halves.get("morning", []) if not trip.has_no_ride]
    return Outcome(
        longest_ride_minutes=round(
            max((t.ride for half in halves.values() for t in half), default=0) / 60, 1
        ),
        spare_minutes=round(-max(trip.after_bell for trip in morning) / 60, 2) if morning else None,
        changing=max(sum(trip.changes for trip in half) for half in halves.values()),
        late=sum(trip.late > 0 for trip in morning),
        missed_bus_home=sum(trip.has_no_ride or trip.late > 0 for trip in halves.get("afternoon", [])),
    )


def pairs_of(day: DayTrips) -> dict[Pair, int]:
    """With how many children each has."""
    children = Counter[Pair]()
    for half in day.values():
        children |= Counter({pair: len(trips) for pair, trips in half.items()})
    return children


def compare(
    before: DayTrips, after: DayTrips, names: dict[str, str]
) -> tuple[list[PairEffect], list[SchoolEffect]]:
    """Both come worst first."""
    children = pairs_of(after)
    harms = {pair: _harms(before, after, pair) for pair in children}
    worse = {pair: max(map(len, halves)) for pair, halves in harms.items()}
    worst = {
        pair: max((harm for half in halves for harm in half), default=_Harm())
        for pair, halves in harms.items()
    }
    pairs = [
        PairEffect(
            *(
                names[pair[0]],
                names[pair[1]],
                children[pair],
                outcome(before, [pair]),
                outcome(after, [pair]),
            ),
            worse_off=worse[pair],
            why=worst[pair].words,
            minutes_late_home=_late_home(after.get("afternoon", {}).get(pair, [])),
        )
        for pair in sorted(children, key=lambda pair: (worst[pair], worse[pair]), reverse=True)
    ]
    schools = []
    for school in sorted({school for pair in children for school in pair}, key=lambda key: (names[key], key)):
        sent, received = ([pair for pair in children if pair[end] == school] for end in (0, 1))
        schools.append(
            SchoolEffect(
                names[school],
                sends=sum(children[pair] for pair in sent),
                receives=sum(children[pair] for pair in received),
                before=outcome(before, received),
                after=outcome(after, received),
                worse_off=sum(worse[pair] for pair in received),
            )
        )
    schools.sort(key=lambda each: (-each.after.missed_bus_home, -each.after.late, -each.worse_off))
    return pairs, schools


def _late_home(trips: list[Trip]) -> float | None:
    latest = max((trip.late for trip in trips), default=0)
    return round(latest / 60, 2) if latest else None


class _Harm(NamedTuple):
    """Each is what is new or added, in seconds. The worse of two sorts later."""

    loses_ride: bool = False
    later_home: int = 0
    later_to_class: int = 0
    longer: int = 0
    changes: bool = False

    @property
    def words(self) -> str:
        def about(seconds: int) -> str:
            return counted(round(seconds / 60), "minute") if seconds >= 60 else "under a minute"

        phrases = {
            "no ride": self.loses_ride,
            f"{about(self.later_home)} further behind the bus home": self.later_home,
            f"{about(self.later_to_class)} more of class lost": self.later_to_class,
            f"ride {about(self.longer)} longer": self.longer,
            "a change of bus": self.changes,
        }
        return "; ".join(phrase for phrase, applies in phrases.items() if applies).capitalize()


def _harms(before: DayTrips, after: DayTrips, pair: Pair) -> list[list[_Harm]]:
    """For each half. Plans do not say which child is which, so the best off are matched with the best off."""
    halves = []
    for period, half in after.items():
        found = []
        for old, new in zip(before[period].get(pair, []), half.get(pair, []), strict=False):
            later, longer = max(0, new.late - old.late), new.ride - old.ride
            harm = _Harm(
                loses_ride=new.has_no_ride,
                later_home=later if period == "afternoon" else 0,
                later_to_class=later if period == "morning" else 0,
                longer=longer if longer >= NOTICED_MINUTES * 60 else 0,
                changes=new.changes and not old.changes,
            )
            found += [harm] if any(harm) and not old.has_no_ride else []
        halves.append(found)
    return halves
