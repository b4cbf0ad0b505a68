"""A problem as the arrays that every lane starts from."""

from dataclasses import dataclass, field

import numpy as np

from solver.methods.compiled.records import Records
from solver.methods.search.kernel.records import CHOICE, GROUP, LANE, NONE, ROAD
from solver.methods.search.solos import solo_route
from solver.methods.start import Start
from solver.model.objective import fleet_terms
from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Journey, Sketch
from solver.model.problem import Problem
from solver.model.units import NO_ROAD

# Rounding alone can make a detour look this much shorter, in hundredths of a mile or in seconds.
_ROUNDING = 2
_STOP_CELLS = 300_000


@dataclass(frozen=True)
class District:
    """Costs are in hundredths of a mile. `scale` is a typical hop between neighbouring schools."""

    problem: Problem
    start: Start | None
    lane: Records
    roads: Records
    groups: Records
    parts: list[Journey]
    solos: Records
    slots: int
    most_stops: int
    scale: float
    choices: Records = field(default_factory=lambda: np.zeros(0, CHOICE))

    @property
    def fleet_limit(self) -> int:
        return int(self.lane["max_buses"][0])


def describe(problem: Problem, start: Start | None) -> District:
    old = start.sketch if start else Sketch((), (), ())
    parts = _split(problem, old)
    roads = np.zeros(problem.roads.miles.shape, ROAD)
    roads["miles"], roads["drive"], roads["quickest"] = (
        problem.roads.miles,
        problem.roads.drive,
        problem.quickest,
    )
    groups, solos = _groups(problem, parts, start)
    fleet = min(2 * len(parts), NO_ROAD if problem.fleet.buses is None else problem.fleet.buses)
    slots = max(1, fleet + len(old.routes))
    longest = max(map(len, old.routes), default=0)
    most_stops = max(min(2 * len(problem.schools) + 2 * len(parts), max(40, _STOP_CELLS // slots)), longest)
    most_stops = max(most_stops, int((groups["solo_end"] - groups["solo_start"]).max()))
    scale = _typical_hop(problem)
    lane = _lane(problem, len(parts), scale, start.move_price if start else 0)
    lane["max_buses"], lane["first_new_slot"] = fleet, len(old.routes)
    return District(problem, start, lane, roads, groups, parts, solos, slots, most_stops, scale)


def _split(problem: Problem, old: Sketch) -> list[Journey]:
    """Each pair's groups, long trips first. Those of a starting plan keep their legs."""
    journeys: dict[tuple[int, int], list[Journey]] = {}
    for journey in old.journeys:
        journeys.setdefault((journey.origin, journey.destination), []).append(journey)
    parts: list[Journey] = []
    seats = problem.fleet.seats or NO_ROAD
    for origin, destination, students in sorted(problem.pairs, key=lambda pair: -problem.quickest[pair[:2]]):
        kept = [journey for journey in journeys.get((origin, destination), []) if journey.students <= seats]
        rest = students - sum(journey.students for journey in kept)
        needed = len(kept) + (problem.parts(rest) if rest else 0)
        if needed > problem.parts(students) and not problem.options.split_pairs:
            kept, rest = [], students
        parts += kept + [
            Journey(origin, destination, min(seats, left), ()) for left in range(rest, 0, -seats)
        ]
    return parts


def _groups(problem: Problem, parts: list[Journey], start: Start | None) -> tuple[Records, Records]:
    groups, solos = np.zeros(len(parts), GROUP), list[int]()
    members: dict[tuple[int, int], list[int]] = {}
    for at, part in enumerate(parts):
        members.setdefault((part.origin, part.destination), []).append(at)
    groups["origin"], groups["destination"] = (
        [part.origin for part in parts],
        [part.destination for part in parts],
    )
    groups["ready"] = np.take(problem.ready, groups["origin"])
    groups["due"] = np.take(problem.due, groups["destination"])
    groups["home_first"] = groups["home_last"] = NONE
    for pair in problem.pairs:
        own = members[pair.origin, pair.destination]
        span = groups[own[0] : own[-1] + 1]
        span["first_part"], span["parts"], span["solo_start"] = own[0], len(own), len(solos)
        solos += solo_route(problem, pair)
        span["solo_end"] = len(solos)
    for group, part in zip(groups, parts, strict=True):
        if start and part.legs:
            group["pinned"] = any(leg.bus in start.locked for leg in part.legs)
            if start.move_price:
                group["home_first"], group["home_last"] = part.legs[0].bus, part.legs[-1].bus
    return groups, np.array(solos, np.int64)


def _typical_hop(problem: Problem) -> float:
    miles = problem.roads.miles
    nearby = np.sort(miles, axis=1)[:, :3]
    hops = nearby[(nearby > 0) & (nearby < NO_ROAD)]
    if not hops.size:
        hops = miles[(miles > 0) & (miles < NO_ROAD)]
    return float(hops.mean()) if hops.size else 1.0


def _lane(problem: Problem, groups: int, scale: float, move_price: float) -> Records:
    lane = np.zeros(1, LANE)
    first, second = fleet_terms(problem)
    # Beyond any saving in miles, where buses come first; below any, where miles do.
    bus_cost = min(max(first.bus / first.mile if first.mile else np.inf, 0.01), 10_000 * scale)
    within = np.equal.outer(problem.zones, problem.zones) & ~np.eye(len(problem.schools), dtype=bool)
    miles, shortest = problem.roads.miles[within], problem.shortest[within]
    time_saved = problem.roads.drive[within] - problem.quickest[within]
    metric = bool(
        (miles - shortest).max() <= _ROUNDING and time_saved.max() <= _ROUNDING and miles.max() < NO_ROAD
    )
    values = {
        "stop": problem.stop,
        "transfer": problem.transfer,
        "seats": problem.fleet.seats or NO_ROAD,
        "max_ride": NO_ROAD if problem.max_ride is None else problem.max_ride,
        "allowance": NO_ROAD if problem.max_late is None else problem.max_late,
        "hub_shaped": problem.strategy in HUB_STRATEGIES,
        "short_sides": problem.strategy in ("hub", "hybrid"),
        "direct_allowed": problem.strategy not in ("hub", "circuit"),
        "circuit": problem.strategy == "circuit",
        "together": problem.together,
        "metric": metric,
        # Shortcuts in the search assume that detours cost something. Real roads come close enough.
        "prunes": metric or (groups > 20 and np.mean(shortest < 0.8 * miles) < 0.1),
        "late_first": problem.options.objective == "lateness",
        "terms": (*first, *second),
        "bus_cost": bus_cost,
        "comfort_cost": 0.5 / (3600 * min(problem.students, problem.fleet.seats or NO_ROAD)),
        "move_cost": move_price * _worth_of_one_unit(problem, bus_cost),
    }
    for name, value in values.items():
        lane[name] = value
    return lane


def _worth_of_one_unit(problem: Problem, bus_cost: float) -> float:
    """A dollar, a bus or a mile, as the objective has it, in the search's own costs."""
    first, _ = fleet_terms(problem)
    if problem.options.objective != "cost":
        return 100 if first.mile else bus_cost
    return 100 / problem.fleet.cost_per_mile if first.mile else bus_cost / (problem.fleet.cost_per_bus or 1)
