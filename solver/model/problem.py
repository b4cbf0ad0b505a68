"""A scenario under one run's options: the only thing that models, search and evaluator look at."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from solver.model.document import Document
from solver.model.errors import InputError
from solver.model.options import HUB_STRATEGIES, Options, Strategy
from solver.model.plan import Key, Pair, Riders
from solver.model.scenario import Scenario, School
from solver.model.settings import Fleet, Rules
from solver.model.travel import Table, Travel
from solver.model.units import END_OF_DAY, NO_ROAD, to_seconds
from solver.model.vehicles import Vehicle, depot_bus, like_bus, listed_vehicles

_BELLS = {"morning": ("ready", "start"), "afternoon": ("dismissal", "due_back")}


@dataclass(frozen=True)
class Problem:
    """Sites are positions in `schools`, places included, sorted so that the order of rows never matters.

    `ready` and `due` are the schools' own. `ready_of` and `due_of` mind the grade and any early release.
    """

    scenario: Scenario
    options: Options
    fleet: Fleet
    rules: Rules
    schools: tuple[School, ...]
    travel: Travel
    ready: tuple[int, ...]
    due: tuple[int, ...]
    pairs: tuple[Pair, ...]

    @property
    def strategy(self) -> Strategy:
        return self.options.strategy

    @cached_property
    def stop(self) -> int:
        return to_seconds(self.rules.stop_minutes)

    @cached_property
    def transfer(self) -> int:
        return to_seconds(self.rules.transfer_minutes)

    @cached_property
    def max_ride(self) -> int | None:
        return None if self.rules.max_ride_minutes is None else to_seconds(self.rules.max_ride_minutes)

    @cached_property
    def max_late(self) -> int | None:
        return None if self.rules.max_late_minutes is None else to_seconds(self.rules.max_late_minutes)

    @cached_property
    def max_wait(self) -> int | None:
        return None if self.rules.max_wait_minutes is None else to_seconds(self.rules.max_wait_minutes)

    @cached_property
    def loading(self) -> int:
        return to_seconds(self.rules.loading_minutes)

    @cached_property
    def margin(self) -> int:
        return to_seconds(self.rules.margin_minutes)

    def dwell(self, through_doors: int) -> int:
        """The least time at a stop along the way."""
        return self.stop + ceil(through_doors * self.rules.seconds_per_child)

    def ready_of(self, riders: Riders) -> int:
        own = (
            self.schools[riders.origin].grade_times.get(riders.grade, {}).get(_BELLS[self.options.period][0])
        )
        usual = self.ready[riders.origin] if own is None else own + self.loading
        return max(0, usual - self.releases.get((riders.origin, riders.destination), 0))

    @cached_property
    def releases(self) -> dict[tuple[int, int], int]:
        """By origin and destination, the seconds by which children leave class early."""
        given = self.scenario.remedies.releases if self.options.period == "afternoon" else {}
        return {(self.positions[at], self.positions[zoned]): early for (zoned, at), early in given.items()}

    def due_of(self, riders: Riders) -> int:
        own = (
            self.schools[riders.destination]
            .grade_times.get(riders.grade, {})
            .get(_BELLS[self.options.period][1])
        )
        return self.due[riders.destination] if own is None else own - self.margin

    def opens_for(self, riders: Riders) -> int:
        """The first moment at which they may arrive."""
        if self.rules.max_early_minutes is None or self.options.period != "morning":
            return 0
        return max(0, self.due_of(riders) + self.margin - to_seconds(self.rules.max_early_minutes))

    def deadline_of(self, riders: Riders, allowance: int | None) -> int:
        return END_OF_DAY if allowance is None else min(END_OF_DAY, self.due_of(riders) + allowance)

    def may_change(self, riders: Riders) -> bool:
        return riders.grade not in self.rules.no_change_grades

    @cached_property
    def grades_apart(self) -> frozenset[str]:
        return _grades_apart(self.schools, self.rules)

    def grade_key(self, grade: str) -> str:
        """The grade as a pair has it: empty unless the rules treat it apart."""
        return grade if grade in self.grades_apart else ""

    @property
    def lists_vehicles(self) -> bool:
        return self.fleet.vehicles is not None

    @cached_property
    def has_full_costs(self) -> bool:
        """Whether like buses are searched on their depot's miles and their pay."""
        costs, in_dollars = self.scenario.costs, self.options.objective in ("cost", "on_time")
        matter = costs.depot is not None or costs.driver_hourly_pay > 0
        return self.options.full_costs and in_dollars and matter and not self.lists_vehicles

    @cached_property
    def _usual(self) -> Vehicle:
        return depot_bus(self) if self.has_full_costs else like_bus(self)

    @cached_property
    def _listed(self) -> dict[str | None, Vehicle]:
        return {vehicle.id: vehicle for vehicle in listed_vehicles(self, self.fleet.vehicles or ())}

    @cached_property
    def vehicles(self) -> tuple[Vehicle, ...]:
        """Those that may run."""
        listed = tuple(vehicle for vehicle in self._listed.values() if vehicle.count)
        return listed if self.lists_vehicles else (self._usual,)

    def vehicle(self, name: str | None) -> Vehicle:
        """A like bus stands in for one that is missing or unknown."""
        return self._listed.get(name, self._usual)

    @cached_property
    def vehicles_by_name(self) -> dict[str, str]:
        """The vehicle that each bus's name belongs to."""
        return {
            name: vehicle.id for vehicle in self._listed.values() if vehicle.id for name in vehicle.names()
        }

    @cached_property
    def most_buses(self) -> int:
        most = min(NO_ROAD, sum(vehicle.count for vehicle in self.vehicles))
        return most if self.fleet.buses is None else min(most, self.fleet.buses)

    @cached_property
    def most_seats(self) -> int:
        return max((vehicle.seats for vehicle in self.vehicles), default=NO_ROAD)

    @cached_property
    def least_seats(self) -> int:
        return min((vehicle.seats for vehicle in self.vehicles), default=NO_ROAD)

    @cached_property
    def extras(self) -> frozenset[str]:
        """What this problem has beyond the report's. A method proves nothing unless it supports them all."""
        rules = self.rules
        present = {
            "vehicles": self.lists_vehicles or self.has_full_costs,
            "wheelchairs": any(pair.wheelchairs for pair in self.pairs),
            "grades": any(pair.grade for pair in self.pairs) or self.releases,  # a pair's own times
            "hub_cost": self.max_hubs and self.fleet.cost_per_hub,
            "parking": rules.keep_parking and any(site.parking is not None for site in self.schools),
            "wait": self.max_hubs and self.max_wait is not None,
            "early": any(map(self.opens_for, self.pairs)),
            "boarding": rules.seconds_per_child,
            "on_time": self.options.objective == "on_time",
        }
        return frozenset(name for name, is_present in present.items() if is_present)

    @property
    def max_hubs(self) -> int:
        """In each zone."""
        return self.rules.max_hubs if self.strategy == "mixed" else int(self.strategy in HUB_STRATEGIES)

    @property
    def together(self) -> bool:
        return self.options.hub_departure == "together"

    @cached_property
    def students(self) -> int:
        return sum(pair.students for pair in self.pairs)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {school.id: at for at, school in enumerate(self.schools)}

    @cached_property
    def zones(self) -> tuple[int, ...]:
        numbers: dict[str | None, int] = {}
        labels = (school.zone if self.rules.separate_zones else None for school in self.schools)
        return tuple(numbers.setdefault(label, len(numbers)) for label in labels)

    @cached_property
    def roads(self) -> Travel:
        """The legs that a bus may drive: travel, less those between separate zones."""
        return self.travel.without(np.not_equal.outer(self.zones, self.zones))

    @cached_property
    def quickest(self) -> Table:
        """The least seconds from departure to arrival, by way of any other schools."""
        return shortest_paths(self.roads.drive, self.stop)

    @cached_property
    def shortest(self) -> Table:
        """The least hundredths of a mile, by way of any other schools."""
        return shortest_paths(self.roads.miles, 0, never=NO_ROAD * len(self.schools))

    @cached_property
    def may_be_hub(self) -> NDArray[np.bool_]:
        return np.array([school.hub for school in self.schools], dtype=bool)

    def deadline(self, school: int, allowance: int | None) -> int:
        """The last moment to reach a school, when children may be `allowance` seconds late."""
        return END_OF_DAY if allowance is None else min(END_OF_DAY, self.due[school] + allowance)

    def parts(self, pair: Pair) -> int:
        """How many parts a pair may be split into."""
        return min(pair.students, -(-pair.students // self.least_seats) + pair.wheelchairs)

    def busloads(self, students: int) -> int:
        """The fewest buses that hold so many children."""
        return -(-students // self.most_seats)

    @cached_property
    def group_count(self) -> int:
        """The most parts of all pairs. With like buses, that is how many a direct plan takes."""
        return sum(map(self.parts, self.pairs))

    def hub_choices(self, zone: int) -> list[int]:
        return [at for at, own in enumerate(self.zones) if own == zone and self.schools[at].hub]

    def pairs_by_zone(self) -> dict[int, list[Pair]]:
        zones: dict[int, list[Pair]] = {}
        for pair in self.pairs:
            zones.setdefault(self.zones[pair.origin], []).append(pair)
        return zones

    def name(self, school: int) -> str:
        return self.schools[school].name

    def trip_name(self, origin: int, destination: int, grade: str = "") -> str:
        return f"{self.name(origin)} to {self.name(destination)}" + (f" in grade {grade}" if grade else "")

    def changed(self, settings: Document) -> "Problem":
        return pose(self.scenario, self.options.changed(settings))


def shortest_paths(legs: Table, at_each_stop: int, never: int = NO_ROAD) -> Table:
    """Floyd and Warshall's method. Where there is no path, the result is `never`."""
    paths = np.where(legs == NO_ROAD, never, legs).astype(np.int32)
    np.fill_diagonal(paths, 0)
    for via in range(len(paths)):
        np.minimum(paths, (paths[:, via, None] + at_each_stop) + paths[via], out=paths)
    return paths.astype(np.int64)


def pose(scenario: Scenario, options: Options) -> Problem:
    own = scenario.afternoon if options.period == "afternoon" else {}
    rules = replace(scenario.rules, **own.get("rules", {}) | options.rules)
    schools, demand, remedies = scenario.schools, scenario.demand, scenario.remedies
    if options.period == "afternoon":
        schools = tuple(_held(school, remedies.holds.get(school.id, 0)) for school in schools)
        demand = tuple(
            row
            for row in demand
            if (schools[row.origin].id, schools[row.destination].id) not in remedies.collected
        )
    order = sorted(range(len(schools)), key=lambda at: (*_location(schools[at]), schools[at].id))
    position = {given: at for at, given in enumerate(order)}
    windows = [_window(schools[at], at, options) for at in order]
    students, wheelchairs, apart = Counter[Key](), Counter[Key](), _grades_apart(schools, rules)
    for row in demand:
        zoned, attended = position[row.origin], position[row.destination]
        ends = (zoned, attended) if options.period == "morning" else (attended, zoned)
        key = *ends, row.grade if row.grade and row.grade in apart else ""
        students[key] += row.students
        wheelchairs[key] += row.wheelchairs
    return Problem(
        scenario=scenario,
        options=options,
        fleet=replace(scenario.fleet, **own.get("fleet", {}) | options.fleet),
        rules=rules,
        schools=tuple(schools[at] for at in order),
        travel=scenario.travel.between(order),
        ready=tuple(ready + to_seconds(rules.loading_minutes) for ready, _ in windows),
        due=tuple(due - to_seconds(rules.margin_minutes) for _, due in windows),
        pairs=tuple(
            Pair(*key[:2], count, key[2], wheelchairs[key])
            for key, count in sorted(students.items())
            if count
        ),
    )


def _held(school: School, seconds: int) -> School:
    """With its home buses, those of each grade too, leaving so much later."""
    if not seconds or school.due_back is None:
        return school
    grade_times = {
        grade: {
            name: min(END_OF_DAY, time + seconds) if name == "due_back" else time
            for name, time in own.items()
        }
        for grade, own in school.grade_times.items()
    }
    return replace(school, due_back=min(END_OF_DAY, school.due_back + seconds), grade_times=grade_times)


def _location(school: School) -> tuple[float, float]:
    return school.latitude, school.longitude


def _grades_apart(schools: Iterable[School], rules: Rules) -> frozenset[str]:
    return frozenset(rules.no_change_grades).union(*(school.grade_times for school in schools))


def _window(school: School, at: int, options: Options) -> tuple[int, int]:
    if options.period == "morning" or school.is_place:
        return school.ready, school.start
    if school.dismissal is None or school.due_back is None:
        missing = "dismissal" if school.dismissal is None else "due_back"
        raise InputError(f"schools[{at}].{missing}", f"an afternoon plan needs this time for {school.name}")
    return school.dismissal, school.due_back
