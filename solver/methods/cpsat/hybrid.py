"""The report's hybrid and pure hub designs, solved one hub at a time.

Seats, and the rules in `_LEFT_OUT`, are left out. So its value is a bound on every plan, and its plan is
optimal if it happens to keep those rules too, at the same value.
"""

from collections.abc import Iterator
from contextlib import suppress

from solver.judging.bounds import least_late
from solver.judging.timetable import timetable
from solver.methods.budget import Budget
from solver.methods.cpsat.hub_scene import HubScene, Network, OutOfTimeError
from solver.methods.incumbent import Incumbent
from solver.model.objective import BUSES, Weights, first_term, fleet_terms
from solver.model.plan import Journey, Pair, Route, Sketch
from solver.model.problem import Problem
from solver.model.totals import add_up
from solver.model.units import NO_ROAD

# Sums stay exact below this, even where CP-SAT's linear relaxation holds them as floating-point numbers.
_LARGEST_SUM = 2**53
_LEFT_OUT = {
    "max_ride_minutes": None,
    "max_wait_minutes": None,
    "max_early_minutes": None,
    "seconds_per_child": 0,
    "keep_parking": False,
}


def _combined_weights(problem: Problem) -> tuple[Weights, int]:
    """One sum that orders networks as the objective's two terms do, and the most that it can reach."""
    first, second = fleet_terms(problem)
    miles = problem.roads.miles
    buses = 2 * len(problem.pairs)
    distance = 2 * buses * int(miles[miles < NO_ROAD].max(initial=0))
    spread = second.of(buses, distance) + 1
    weights = Weights(first.bus * spread + second.bus, first.mile * spread + second.mile)
    return weights, weights.of(buses, distance)


def suits_hybrid_model(problem: Problem) -> bool:
    return _combined_weights(problem)[1] < _LARGEST_SUM


def solve_hybrid(incumbent: Incumbent, budget: Budget) -> bool:
    """Returns whether the plan is final: the model ran to its end, and its plan keeps every rule."""
    with suppress(OutOfTimeError):
        return _Hybrid(incumbent, budget).solve()
    return False


class _Hybrid:
    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self.incumbent, self.budget, self.problem = incumbent, budget, incumbent.problem
        self.zones = self.problem.pairs_by_zone()
        self.weights, _ = _combined_weights(self.problem)
        self.fleet = NO_ROAD if self.problem.fleet.buses is None else self.problem.fleet.buses
        is_whole = self.problem.max_ride is None and not self.problem.extras
        self.relaxed = self.problem if is_whole else self.problem.changed(_LEFT_OUT)
        # By (zone, hub): under the loosest deadline, no network with that hub weighs less than this.
        self.floors: dict[tuple[int, int | None], int] = {}

    def solve(self) -> bool:
        network = self._best(self.problem.max_late, remember=True)
        if network is None:
            self.incumbent.impossible = True
            return True
        self.incumbent.try_sketch(network.sketch)
        late_first = self.problem.options.objective == "lateness"
        if not late_first:
            self.incumbent.raise_bound(first_term(self.problem, network.buses, network.miles, 0))
        network = self._least_late(network, None if late_first else self._weight(network) + 1)
        if late_first:
            late = self._lateness(network)
            self.incumbent.raise_bound(late)
            network = self._best(late) or network
        return self.incumbent.try_sketch(network.sketch) and self.incumbent.status == "optimal"

    def _weight(self, network: Network) -> int:
        return self.weights.of(network.buses, network.miles)

    def _lateness(self, network: Network) -> int:
        return add_up(self.relaxed, timetable(self.relaxed, network.sketch)).max_late

    def _least_late(self, network: Network, below: int | None) -> Network:
        """A bisection on the deadline. To break a tie it first looks just below, which usually settles it."""
        low, high = least_late(self.relaxed), self._lateness(network)
        allowance = low if below is None else high - 1
        while low < high:
            found = self._any(allowance) if below is None else self._best(allowance, below)
            if found is None:
                low = allowance + 1
                if below is None:
                    self.incumbent.raise_bound(low)
            else:
                network, high = found, min(allowance, self._lateness(found))
                self.incumbent.try_sketch(network.sketch)
            allowance = (low + high - 1) // 2
        return network

    def _any(self, allowance: int) -> Network | None:
        """Some network within the fleet."""
        parts: list[Network] = []
        for zone in self.zones:
            left, is_last = self.fleet - sum(part.buses for part in parts), len(parts) == len(self.zones) - 1
            part = self._best_in_zone(zone, allowance, BUSES, left, first_will_do=is_last)
            if part is None:
                return None
            parts.append(part)
        return _joined(parts)

    def _best(
        self, allowance: int | None, below: int | None = None, remember: bool = False
    ) -> Network | None:
        parts = []
        for zone in self.zones:
            part = self._best_in_zone(zone, allowance, self.weights, self.fleet, below, remember=remember)
            if part is None:
                return None
            parts.append(part)
        network = (
            _joined(parts)
            if sum(part.buses for part in parts) <= self.fleet
            else self._share_fleet(parts, allowance)
        )
        return network if network and (below is None or self._weight(network) < below) else None

    def _share_fleet(self, parts: list[Network], allowance: int | None) -> Network | None:
        """Finds each zone's best network for every smaller fleet, then the best that fit together."""
        by_buses = {0: _joined([])}
        for zone, largest in zip(self.zones, parts, strict=True):
            choices = [largest]
            while smaller := self._best_in_zone(zone, allowance, self.weights, choices[-1].buses - 1):
                choices.append(smaller)
            joins = [_joined([so_far, part]) for so_far in by_buses.values() for part in choices]
            joins.sort(key=self._weight, reverse=True)
            by_buses = {network.buses: network for network in joins if network.buses <= self.fleet}
        return min(by_buses.values(), key=self._weight, default=None)

    def _best_in_zone(
        self,
        zone: int,
        allowance: int | None,
        weights: Weights,
        most_buses: int,
        below: int | None = None,
        *,
        first_will_do: bool = False,
        remember: bool = False,
    ) -> Network | None:
        """Tries the scenes in the order of their bounds, until the next bound is no better than the best so
        far.
        """
        bounded = [(scene.lower_bound(weights), scene) for scene in self._scenes(zone, allowance, below)]
        bounded.sort(key=lambda entry: entry[0])
        if remember:
            self.floors |= {(zone, scene.hub): bound for bound, scene in reversed(bounded)}
        best = None
        for bound, scene in bounded:
            if below is not None and bound >= below:
                break
            self._check_time()
            if most_buses < 2 * len(scene.pairs) and scene.lower_bound(BUSES) > most_buses:
                continue
            if network := scene.solve(weights, most_buses, below, self.budget):
                best, below = network, weights.of(network.buses, network.miles)
                if first_will_do:
                    break
        return best

    def _scenes(self, zone: int, allowance: int | None, below: int | None) -> Iterator[HubScene]:
        problem, pairs = self.problem, self.zones[zone]
        deadlines = [problem.deadline(school, allowance) for school in range(len(problem.schools))]
        hubs: list[int | None] = [*problem.hub_choices(zone)] or [None]
        for hub in hubs:
            if below is not None and self.floors.get((zone, hub), 0) >= below:
                continue
            self._check_time()
            if not (free := HubScene(problem, pairs, hub, deadlines, None)).serves_everyone:
                continue
            if hub is None or not problem.together:
                yield free
                continue
            for meeting in _meeting_times(free, pairs):
                self._check_time()
                if (scene := HubScene(problem, pairs, hub, deadlines, meeting)).serves_everyone:
                    yield scene

    def _check_time(self) -> None:
        if self.budget.is_spent:
            raise OutOfTimeError


def _meeting_times(scene: HubScene, pairs: list[Pair]) -> Iterator[int]:
    """Buses may as well leave at the last moment that some school's deadline allows.

    A later moment is worth trying only if someone gets to the hub, or becomes free to leave it, since the
    last.
    """
    problem = scene.problem
    arrivals = {scene.arrive[pair.origin] for pair in pairs}
    events = {time + wait for time in arrivals for wait in (problem.stop, problem.transfer)}
    events |= {problem.ready[pair.origin] for pair in pairs if pair.origin == scene.hub}
    previous = None
    for meeting in sorted({max(-1, scene.leave_by[pair.destination]) for pair in pairs}):
        if previous is None or any(previous < event <= meeting for event in events):
            yield meeting
        previous = meeting


def _joined(parts: list[Network]) -> Network:
    hubs, routes, journeys = list[int](), list[Route](), list[Journey]()
    for _, _, sketch in parts:
        journeys += [
            journey._replace(legs=tuple(leg._replace(bus=leg.bus + len(routes)) for leg in journey.legs))
            for journey in sketch.journeys
        ]
        hubs += sketch.hubs
        routes += sketch.routes
    return Network(len(routes), sum(part.miles for part in parts), Sketch(hubs, routes, journeys))
