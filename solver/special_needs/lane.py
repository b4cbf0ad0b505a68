"""One line of search, from one layout of classes."""

import numpy as np

from solver.methods.compiled import lanes
from solver.methods.compiled.records import Directory, Records
from solver.model.units import NO_ROAD
from solver.special_needs.district import District
from solver.special_needs.engine import engine
from solver.special_needs.kernel.records import BROKEN, LANE, NOWHERE, PLACE, Net, State, empty_state
from solver.special_needs.plans import Bus, Plan, Stop

_FIRST_PENALTY = 20_000
# Cost is scaled so that a bus and this many miles weigh as much as this many seconds of riding.
_MILES, COST_WEIGHT = 20, 0.02


class Lane(lanes.Lane[Plan]):
    def __init__(self, district: District, layout: list[list[int]], near: Records, seed: int) -> None:
        children, fleet = len(district.students), district.fleet
        buses = children if fleet.buses is None else min(children, fleet.buses)
        self.district, self.states = district, [_start(district, layout, buses) for _ in range(3)]
        self.record, self.size = _settings(district, seed), children
        self._count_moved_classes()
        drive, miles = (np.ascontiguousarray(t) for t in (district.travel.drive, district.travel.miles))
        queue, touched = np.zeros(children, np.int64), np.zeros(buses, np.bool_)
        self.net = Net(self.record, _places(district), drive, miles, near, queue, touched)
        self._directories = [Directory(each) for each in (self.net, *self.states)]

    def run(self, rounds: int) -> int:
        engine()(*(each.address for each in self._directories), rounds)
        return rounds

    def resume_from(self, leader: "Lane") -> None:
        """Goes on from a lane's best plan, which may be this lane's own."""
        if not leader.has_best:
            return
        for state in self.states:
            for mine, theirs in zip(state, leader.states[2], strict=True):
                mine[...] = theirs
        self.set(best_rank=leader.best_rank, has_best=True, waiting=0)
        self._count_moved_classes()

    def _count_moved_classes(self) -> None:
        rooms = self.states[0].rooms
        self.set(moved=np.maximum(0, rooms["classes"] - rooms["today"]).sum())

    def best(self) -> Plan:
        best, schools = self.states[2], len(self.district.schools)
        sizes = best.routes["size"][:-1]
        routes = [self._stops(best.stops[route, :size]) for route, size in enumerate(sizes) if size]
        routes.sort(key=lambda stops: (stops[-1].place, stops[0].depart))
        return Plan(
            classes=best.rooms["classes"].tolist(),
            placements=dict(enumerate(best.seats["school"][schools:].tolist())),
            buses=[Bus(str(number), stops) for number, stops in enumerate(routes, 1)],
        )

    def _stops(self, route: Records) -> list[Stop]:
        stops: list[Stop] = []
        for place, depart in zip(route["place"].tolist(), route["time"].tolist(), strict=True):
            if stops:
                arrive = stops[-1].depart + int(self.net.drive[stops[-1].place, place])
            else:
                arrive = depart - self.district.dwell(place)
            stops.append(Stop(place, arrive, depart))
        return stops


def homes_by_nearness(district: District) -> Records:
    schools, drive = len(district.schools), district.travel.drive
    times = np.where(np.eye(len(drive), dtype=bool), 0, np.minimum(drive, NO_ROAD))[:, schools:]
    return np.ascontiguousarray(np.argsort(times, axis=1, kind="stable") + schools, dtype=np.int64)


def _settings(district: District, seed: int) -> Records:
    lane, fleet, moves = np.zeros(1, LANE), district.fleet, district.rules.max_moved_classes
    per_bus, per_mile = fleet.cost_per_bus, fleet.cost_per_mile
    if not per_bus and not per_mile:  # with no prices, fewer buses and miles are still better
        per_bus, per_mile = 50, 1
    scale = COST_WEIGHT / (per_bus + _MILES * per_mile)
    lane["per_bus"], lane["per_mile"] = per_bus * scale, per_mile * scale / 100
    lane["schools"], lane["early"], lane["best_rank"] = len(district.schools), district.early, BROKEN
    for name, limit in ("seats", fleet.seats), ("spaces", fleet.wheelchair_spaces), ("max_moved", moves):
        lane[name] = 2**30 if limit is None else limit
    lane["seed"] = seed
    return lane[0]


def _places(district: District) -> Records:
    places = np.zeros(len(district.travel.drive), PLACE)
    places["dwell"] = [district.dwell(place) for place in range(len(places))]
    schools, homes = places[: len(district.schools)], places[len(district.schools) :]
    schools["bell"] = [school.start for school in district.schools]
    schools["rooms"] = [school.rooms for school in district.schools]
    for home, child in zip(homes, district.students, strict=True):
        home["program"], home["chair"] = child.program, child.wheelchair
        home["must"] = NOWHERE if child.school is None else child.school
        home["limit"] = district.ride_limit(child)
        home["penalty"] = _FIRST_PENALTY + child.wheelchair
    return places


def _start(district: District, layout: list[list[int]], buses: int) -> State:
    state = empty_state(buses, len(district.travel.drive), len(district.schools), len(district.programs))
    rooms = state.rooms
    rooms["classes"], rooms["today"] = layout, district.classes_today
    rooms["size"] = [program.class_size for program in district.programs]
    for at, school in enumerate(district.schools):
        rooms["fixed"][at, list(school.fixed_classes)] = 1
    for child in district.students:
        if child.school is not None:  # the place is theirs even while they have no bus
            rooms["taken"][child.school, child.program] += 1
    return state
