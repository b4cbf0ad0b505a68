"""One line of search: its own answer, hubs and random numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.methods.compiled import lanes
from solver.methods.search.district import District
from solver.methods.search.engine import engine
from solver.methods.search.kernel.records import NONE, State, empty_state, new_net
from solver.model.plan import Journey, Leg, Sketch


class Lane(lanes.Lane[Sketch]):
    def __init__(self, district: District, hubs: Sequence[int], seed: int) -> None:
        self.district, self.hubs, self.size = district, tuple(hubs), len(district.groups)
        shape = district.slots, district.most_stops, len(district.groups)
        self._now, self._kept, self._best = empty_state(*shape), empty_state(*shape), empty_state(*shape)
        self.record = district.lane.copy()[0]
        self._net = new_net(
            self.record,
            district.roads,
            district.groups.copy(),
            district.solos,
            district.choices.copy(),
            self._now,
        )
        self._net.schools["may_start"] = [school.circuit_start for school in district.problem.schools]
        self._net.schools["is_hub"][list(hubs)] = True
        self._net.hubs[: len(hubs)] = hubs
        self._now.legs["students"] = np.repeat([part.students for part in district.parts], 2)
        self.set(seed=seed, hub_count=len(hubs), unsettled=True)

    def run(self, rounds: int) -> int:
        return engine()(self._net, self._kept, self._best, rounds)

    @property
    def best_late(self) -> int:
        return int(self.best_rank[3])

    @property
    def best_buses(self) -> int:
        return int(np.count_nonzero(self._best.buses["length"][: self.record["top"]]))

    @property
    def is_complete(self) -> bool:
        return bool(self.record["complete"] and not self.record["unsettled"])

    @property
    def is_filling(self) -> bool:
        return bool(self.record["filled"] < len(self.district.groups))

    @property
    def waiting(self) -> int:
        """Groups that have no bus in the current answer."""
        return int(np.count_nonzero(self._kept.legs["bus"][::2] == NONE))

    def return_to_best(self) -> None:
        self._take(self._best, int(self.record["top"]))

    def follow(self, other: "Lane") -> None:
        """Goes on from another lane's best answer. Changes of bus at hubs that this lane lacks are undone."""
        self._take(other._best if other.has_best else other._kept, int(other.record["top"]))
        self._drop_changes_away_from_hubs()

    def _take(self, state: State, top: int) -> None:
        top = max(top, int(self.record["top"]))
        self._now.buses[:top], self._now.stops[:top] = state.buses[:top], state.stops[:top]
        self._now.legs[:] = state.legs
        self.set(top=top, unsettled=True)

    def load(self, sketch: Sketch) -> None:
        """Goes on from a sketch. It may break rules or leave children out."""
        buses, stops, legs = self._now
        locked = self.district.start.locked if self.district.start else frozenset()
        if max(map(len, sketch.routes), default=0) > stops.shape[1] or len(sketch.routes) >= len(buses):
            return
        if self.record["circuit"] and any(len(set(route)) < len(route) for route in sketch.routes):
            return
        for bus, route in enumerate(sketch.routes):
            buses[bus]["length"], buses[bus]["locked"] = len(route), bus in locked
            stops[bus, : len(route)]["school"] = route
            stops[bus, : len(route)]["pinned"] = [
                sketch.departures.get((bus, at), NONE) for at in range(len(route))
            ]
        for group, journey in self._match(sketch.journeys).items():
            legs["students"][2 * group : 2 * group + 2] = journey.students
            for at, leg in enumerate(journey.legs, 2 * group):
                legs[at]["bus"], legs[at]["board"], legs[at]["alight"] = leg
        self.set(top=len(sketch.routes), unsettled=True)
        self._drop_changes_away_from_hubs()
        self.shed_buses(self.district.fleet_limit)

    def _match(self, journeys: Sequence[Journey]) -> dict[int, Journey]:
        """The journey that each group takes. A pair that is split another way is left to be inserted."""
        parts = self.district.parts
        if self.district.start and journeys is self.district.start.sketch.journeys:
            return {group: part for group, part in enumerate(parts) if part.legs}
        ways: dict[tuple[int, int], list[Journey]] = {}
        for journey in journeys:
            ways.setdefault((journey.origin, journey.destination), []).append(journey)
        matched = {}
        for group, (part, record) in enumerate(zip(parts, self.district.groups, strict=True)):
            own = ways.get((part.origin, part.destination), [])
            if len(own) == record["parts"]:
                matched[group] = own[group - record["first_part"]]
        return {
            group: way
            for group, way in matched.items()
            if len({leg.bus for leg in way.legs}) == len(way.legs)
        }

    def _drop_changes_away_from_hubs(self) -> None:
        seconds = self._now.legs[1::2]
        schools = self._now.stops["school"][seconds["bus"], seconds["board"]]
        self._remove((seconds["bus"] != NONE) & ~self._net.schools["is_hub"][schools])

    def shed_buses(self, most: int, rng: np.random.Generator | None = None) -> None:
        """Empties the least used buses until at most `most` run, and holds the lane to that many."""
        ridden = self._now.legs["bus"].reshape(-1, 2)
        while len(running := np.unique(ridden[ridden != NONE])) > most:
            load = np.bincount(ridden[ridden != NONE])[running] * (
                rng.uniform(1, 2, len(running)) if rng else 1.0
            )
            free = ~np.isin(running, ridden[self._net.groups["pinned"]])
            if not free.any():
                break
            self._remove((ridden == running[free][load[free].argmin()]).any(axis=1))
        self.set(max_buses=most)

    def _remove(self, groups: np.ndarray[Any, Any]) -> None:
        buses, _, legs = self._now
        legs["bus"][np.repeat(groups, 2)] = NONE
        first, following = [NONE] * len(buses), []
        for at, bus in enumerate(legs["bus"].tolist()):
            following.append(first[bus])
            if bus != NONE:
                first[bus] = at
        buses["first_leg"], legs["next"] = first, following
        self.set(unsettled=True)

    def _best_destinations(self) -> Any:
        groups = self.district.groups
        destinations, free = groups["destination"].copy(), groups["choices"] > 0
        chosen = groups["first_choice"] + self._best.legs["choice"][::2]
        destinations[free] = self.district.choices["destination"][chosen[free]]
        return destinations

    def best(self) -> Sketch:
        buses, stops, legs = self._best
        slots = np.flatnonzero(buses["length"][: self.record["top"]]).tolist()
        number = {slot: at for at, slot in enumerate(slots)}
        rows = legs[["bus", "board", "alight", "students"]].tolist()
        journeys = [
            Journey(
                part.origin,
                int(destination),
                ways[0][3],
                tuple(Leg(number[bus], board, alight) for bus, board, alight, _ in ways if bus != NONE),
            )
            for part, destination, *ways in zip(
                self.district.parts, self._best_destinations(), rows[::2], rows[1::2], strict=True
            )
        ]
        routes = [tuple(stops["school"][slot, : buses["length"][slot]].tolist()) for slot in slots]
        start = self.district.start
        if start is None or not start.binds:
            return Sketch(self.hubs, routes, journeys)
        ids = {number[slot]: name for slot, name in start.sketch.ids.items() if slot in number}
        departures = {(number[slot], at): time for (slot, at), time in start.sketch.departures.items()}
        return Sketch(self.hubs, routes, journeys, ids, departures)
