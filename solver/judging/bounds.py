"""What can be proven about every plan at a glance."""

from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from solver.model.objective import first_term
from solver.model.problem import Pair, Problem
from solver.model.units import END_OF_DAY, NO_ROAD


class Obstacle(NamedTuple):
    """A pair that cannot be served even by a bus of its own.

    `seconds` is its earliest arrival or shortest ride.
    """

    kind: Literal["zones", "road", "hub", "start", "midnight", "late", "ride"]
    pair: Pair
    seconds: int = 0


def _quickest_ride(problem: Problem, pair: Pair) -> int:
    origin, destination, _ = pair
    short_trips = problem.strategy in ("direct", "hub", "hybrid")
    times = problem.roads.drive if short_trips else problem.quickest
    straight = int(times[origin, destination])
    if problem.strategy == "hub" and not (problem.schools[origin].hub or problem.schools[destination].hub):
        straight = NO_ROAD
    # Under some rules a change of bus takes less time than a stop.
    if not problem.max_hubs or not (short_trips or problem.transfer < problem.stop):
        return straight
    through = times[origin] + min(problem.stop, problem.transfer) + times[:, destination]
    return int(through[problem.may_be_hub].min(initial=straight))


def find_obstacles(problem: Problem) -> list[Obstacle]:
    obstacles = []
    starts = [at for at, school in enumerate(problem.schools) if school.circuit_start]
    reached = (problem.quickest[starts] < NO_ROAD).any(axis=0) if problem.strategy == "circuit" else None
    for pair in problem.pairs:
        ride = _quickest_ride(problem, pair)
        arrive = problem.ready[pair.origin] + ride
        if problem.zones[pair.origin] != problem.zones[pair.destination]:
            obstacles.append(Obstacle("zones", pair))
        elif problem.strategy == "hub" and not problem.hub_choices(problem.zones[pair.origin]):
            obstacles.append(Obstacle("hub", pair))
        elif ride >= NO_ROAD:
            obstacles.append(Obstacle("road", pair))
        elif reached is not None and not reached[pair.origin]:
            obstacles.append(Obstacle("start", pair))
        elif arrive > END_OF_DAY:
            obstacles.append(Obstacle("midnight", pair))
        else:
            if arrive > problem.deadline(pair.destination, problem.max_late):
                obstacles.append(Obstacle("late", pair, arrive))
            if problem.max_ride is not None and ride > problem.max_ride:
                obstacles.append(Obstacle("ride", pair, ride))
    return obstacles


def least_late(problem: Problem) -> int:
    arrivals = (
        problem.ready[pair.origin] + _quickest_ride(problem, pair) - problem.due[pair.destination]
        for pair in problem.pairs
    )
    return max(0, max(arrivals, default=0))


def least_buses(problem: Problem) -> int:
    if problem.strategy == "direct":
        return problem.group_count
    return sum(_least_buses_in_zone(problem, pairs) for pairs in problem.pairs_by_zone().values())


def _least_buses_in_zone(problem: Problem, pairs: list[Pair]) -> int:
    least = _schools_apart(problem, pairs)
    if problem.strategy == "circuit":  # which calls at a school once
        least = max(
            least, *(problem.parts(students) for side in _through_doors(pairs) for students in side.values())
        )
    return least


def _through_doors(pairs: list[Pair]) -> tuple[Counter[int], Counter[int]]:
    """The children who leave each school, and those who come to it."""
    leaving, coming = Counter[int](), Counter[int]()
    for origin, destination, students in pairs:
        leaving[origin] += students
        coming[destination] += students
    return leaving, coming


def _schools_apart(problem: Problem, pairs: list[Pair]) -> int:
    """The size of a set of calls, no two of which one bus could make in time."""
    calls: dict[tuple[int, bool], tuple[int, int]] = {}
    for pair in pairs:
        ready, due = problem.ready[pair.origin], problem.deadline(pair.destination, problem.max_late)
        ride = _quickest_ride(problem, pair)
        windows = {(pair.origin, True): (ready, due - ride), (pair.destination, False): (ready + ride, due)}
        for call, (opens, closes) in windows.items():
            if call not in calls or closes - opens < calls[call][1] - calls[call][0]:
                calls[call] = opens, closes
    schools = [school for school, _ in calls]
    early, late = np.array(list(calls.values())).T
    cannot_precede = early[:, None] + problem.quickest[np.ix_(schools, schools)] > late
    apart = cannot_precede & cannot_precede.T & np.not_equal.outer(schools, schools)
    largest = 1
    for first in np.argsort(-apart.sum(axis=1), kind="stable")[:20]:
        size, candidates = 1, np.flatnonzero(apart[first])
        while candidates.size:
            chosen = candidates[apart[np.ix_(candidates, candidates)].sum(axis=1).argmax()]
            size, candidates = size + 1, candidates[apart[chosen, candidates]]
        largest = max(largest, size)
    return largest


def least_miles(problem: Problem) -> int:
    """In each zone: the longest trip, the shortest way out of every origin, or into every destination."""
    total = 0
    shortest_ways = problem.roads.miles.min(axis=1), problem.roads.miles.min(axis=0)
    for pairs in problem.pairs_by_zone().values():
        doors = (
            sum(int(way[school]) * problem.parts(students) for school, students in side.items())
            for way, side in zip(shortest_ways, _through_doors(pairs), strict=True)
        )
        longest = max(int(problem.shortest[pair[:2]]) for pair in pairs)
        total += max(longest, *doors)
    return total


def least_first_term(problem: Problem) -> int:
    return first_term(problem, least_buses(problem), least_miles(problem), least_late(problem))
