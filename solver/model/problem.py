"""A scenario under one run's options: the only thing that models, search and evaluator look at."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.model.document import Document
from solver.model.errors import InputError
from solver.model.options import HUB_STRATEGIES, Options, Strategy
from solver.model.scenario import Scenario, School
from solver.model.settings import Fleet, Rules
from solver.model.travel import Table, Travel
from solver.model.units import END_OF_DAY, NO_ROAD, to_seconds


class Pair(NamedTuple):
    origin: int
    destination: int
    students: int


@dataclass(frozen=True)
class Problem:
    """Schools are positions in `schools`, which is sorted so that the order of rows never matters."""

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

    def parts(self, students: int) -> int:
        """How many parts a pair of this size may be split into."""
        return -(-students // self.fleet.seats) if self.fleet.seats else 1

    @cached_property
    def group_count(self) -> int:
        """The parts of all pairs, which is also how many buses a direct plan takes."""
        return sum(self.parts(pair.students) for pair in self.pairs)

    def hub_choices(self, zone: int) -> list[int]:
        return [at for at, own in enumerate(self.zones) if own == zone and self.schools[at].hub]

    def pairs_by_zone(self) -> dict[int, list[Pair]]:
        zones: dict[int, list[Pair]] = {}
        for pair in self.pairs:
            zones.setdefault(self.zones[pair.origin], []).append(pair)
        return zones

    def name(self, school: int) -> str:
        return self.schools[school].name

    def trip_name(self, origin: int, destination: int) -> str:
        return f"{self.name(origin)} to {self.name(destination)}"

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
    rules = replace(scenario.rules, **options.rules)
    schools = scenario.schools
    order = sorted(range(len(schools)), key=lambda at: (*_location(schools[at]), schools[at].id))
    position = {given: at for at, given in enumerate(order)}
    windows = [_window(schools[at], at, options) for at in order]
    students: Counter[tuple[int, int]] = Counter()
    for row in scenario.demand:
        zoned, attended = position[row.origin], position[row.destination]
        students[(zoned, attended) if options.period == "morning" else (attended, zoned)] += row.students
    return Problem(
        scenario=scenario,
        options=options,
        fleet=replace(scenario.fleet, **options.fleet),
        rules=rules,
        schools=tuple(schools[at] for at in order),
        travel=scenario.travel.between(order),
        ready=tuple(ready + to_seconds(rules.loading_minutes) for ready, _ in windows),
        due=tuple(due - to_seconds(rules.margin_minutes) for _, due in windows),
        pairs=tuple(Pair(*ends, count) for ends, count in sorted(students.items()) if count),
    )


def _location(school: School) -> tuple[float, float]:
    return school.latitude, school.longitude


def _window(school: School, at: int, options: Options) -> tuple[int, int]:
    if options.period == "morning":
        return school.ready, school.start
    if school.dismissal is None or school.due_back is None:
        missing = "dismissal" if school.dismissal is None else "due_back"
        raise InputError(f"schools[{at}].{missing}", f"an afternoon plan needs this time for {school.name}")
    return school.dismissal, school.due_back
