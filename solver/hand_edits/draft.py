"""A plan opened for editing. Riders hold on to their stops themselves, so stops can move freely."""

from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from solver.formats.plan_documents import write_plan
from solver.judging.evaluate import find_faults
from solver.judging.timetable import timetable
from solver.model.document import PlanDoc
from solver.model.plan import Leg, Pair, Plan, Sketch
from solver.model.problem import Problem, pose


@dataclass(eq=False)
class Call:
    school: int
    fixed: int | None = None
    # When it last left, so that turns at short parking are kept.
    seen: int = 0


@dataclass(eq=False)
class DraftBus:
    id: str
    calls: list[Call]
    vehicle: str | None = None


class Ride(NamedTuple):
    bus: DraftBus
    board: Call
    alight: Call

    def span(self) -> range:
        return range(self.bus.calls.index(self.board), self.bus.calls.index(self.alight))


class Rider(NamedTuple):
    who: Pair
    rides: tuple[Ride, ...]


@dataclass
class Draft:
    problem: Problem
    buses: list[DraftBus] = field(default_factory=list)
    riders: list[Rider] = field(default_factory=list)
    hubs: tuple[int, ...] = ()

    @classmethod
    def of(cls, problem: Problem, plan: Plan, fixed: list[list[bool]]) -> "Draft":
        buses = [
            DraftBus(
                bus.id,
                [
                    Call(stop.school, stop.depart if held else None, stop.depart)
                    for stop, held in zip(bus.stops, flags, strict=True)
                ],
                bus.vehicle,
            )
            for bus, flags in zip(plan.buses, fixed, strict=True)
        ]
        riders = [
            Rider(
                Pair(*journey[:3], journey.grade, journey.wheelchairs),
                tuple(
                    Ride(buses[at], buses[at].calls[on], buses[at].calls[off]) for at, on, off in journey.legs
                ),
            )
            for journey in plan.journeys
        ]
        return cls(problem, buses, riders, plan.hubs)

    def unused_id(self) -> str:
        taken = {bus.id for bus in self.buses} | self.problem.vehicles_by_name.keys()
        return next(name for name in map(str, count(1)) if name not in taken)

    def name_for_a_new_bus(self) -> str:
        """Empty where the bus is to go by the name of whichever vehicle it gets."""
        return "" if self.problem.lists_vehicles else self.unused_id()

    def drop_broken_rides(self) -> None:
        for bus in self.buses:
            self._merge_repeats(bus)

        def holds(ride: Ride) -> bool:
            calls = ride.bus.calls
            return (
                ride.bus in self.buses and ride.board in calls and ride.alight in calls and bool(ride.span())
            )

        self.riders = [rider for rider in self.riders if rider.rides and all(map(holds, rider.rides))]

    def _merge_repeats(self, bus: DraftBus) -> None:
        """Two calls in a row at one school are one call."""
        merged: dict[Call, Call] = {}
        for before, call in zip(list(bus.calls), bus.calls[1:], strict=False):
            if call.school == before.school:
                merged[call] = merged.get(before, before)
                merged[call].fixed = merged[call].fixed if call.fixed is None else call.fixed
                bus.calls.remove(call)
        for at, rider in enumerate(self.riders if merged else ()):
            rides = (
                Ride(ride.bus, *(merged.get(call, call) for call in (ride.board, ride.alight)))
                for ride in rider.rides
            )
            self.riders[at] = rider._replace(rides=tuple(rides))

    def sketch(self) -> Sketch:
        number = {bus: at for at, bus in enumerate(self.buses)}
        journeys = [
            rider.who.on(
                *(Leg(number[ride.bus], ride.span().start, ride.span().stop) for ride in rider.rides)
            )
            for rider in self.riders
        ]
        return Sketch(
            hubs=sorted(
                {*self.hubs, *(ride.board.school for rider in self.riders for ride in rider.rides[1:])}
            ),
            routes=[tuple(call.school for call in bus.calls) for bus in self.buses],
            journeys=journeys,
            ids={at: bus.id for bus, at in number.items()},
            departures={
                (number[bus], at): call.fixed
                for bus in self.buses
                for at, call in enumerate(bus.calls[:-1])
                if call.fixed is not None
            },
            vehicles={at: bus.vehicle for bus, at in number.items() if bus.vehicle is not None},
            times=[[call.seen for call in bus.calls[:-1]] for bus in self.buses],
        )

    def document(self) -> PlanDoc:
        sketch = self.sketch()
        problem, plan, faults = self._timed(self.problem, sketch)
        if "split" in faults:
            problem, plan, faults = self._timed(_with(problem, split_pairs=True), sketch)
        if faults & {"shape", "hub"} and problem.strategy != "mixed":
            # A strategy is a way to search, not a rule of the district, so an edit may leave it behind.
            problem, plan, faults = self._timed(_with(problem, strategy="mixed"), sketch)
        written = write_plan(problem, plan, "broken" if faults else "feasible")
        for bus, at in sketch.departures:
            written["buses"][bus]["stops"][at]["fixed"] = True
        return written

    @staticmethod
    def _timed(problem: Problem, sketch: Sketch) -> tuple[Problem, Plan, set[str]]:
        plan = timetable(problem, sketch)
        return problem, plan, {fault.kind for fault in find_faults(problem, plan)}


def _with(problem: Problem, **options: Any) -> Problem:
    return pose(problem.scenario, replace(problem.options, **options))
