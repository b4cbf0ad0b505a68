"""The rules about buses and hubs."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from solver.judging.evaluate.fault import Fault, Findings
from solver.model.options import Strategy
from solver.model.plan import Bus, Kind, Plan
from solver.model.problem import Problem
from solver.model.units import NO_ROAD, counted, spoken_clock, spoken_minutes

KINDS_OF: dict[Strategy, tuple[Kind, ...]] = {
    "direct": ("direct",),
    "hub": ("hub",),
    "hybrid": ("hub", "direct"),
    "multi_stop": ("hub", "direct"),
    "circuit": ("route",),
    "mixed": ("hub", "direct", "route"),
}


def hub_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    for hub in plan.hubs:
        if not problem.schools[hub].hub:
            yield Fault("hub", f"{problem.name(hub)} may not be a hub.")
        times = {
            stop.depart
            for bus in plan.buses
            if problem.together and bus.kind != "direct"
            for stop in bus.stops[:-1]
            if stop.school == hub
        }
        if len(times) > 1:
            span = f"between {spoken_clock(min(times))} and {spoken_clock(max(times))}"
            yield Fault("together", f"Buses leave {problem.name(hub)} {span}, not together.")
    for zone, count in Counter(problem.zones[hub] for hub in plan.hubs).items():
        if count > problem.max_hubs:
            names = ", ".join(problem.name(hub) for hub in plan.hubs if problem.zones[hub] == zone)
            yield Fault("hub", f"There are too many hubs ({names}): the limit is {problem.max_hubs}.")


def bus_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    if problem.fleet.buses is not None and len(plan.buses) > problem.fleet.buses:
        used = counted(len(plan.buses), "bus", "buses")
        yield Fault("fleet", f"The plan uses {used}, and the fleet has {problem.fleet.buses}.")
    pairs_aboard: list[set[tuple[int, ...]]] = [set() for _ in plan.buses]
    for journey in plan.journeys:
        for leg in journey.legs:
            pairs_aboard[leg.bus].add((journey.origin, journey.destination))
    for bus, pairs, doors in zip(plan.buses, pairs_aboard, plan.sketch().through_doors(), strict=True):
        findings = (
            *_driving(problem, bus),
            *_waiting(problem, bus, doors),
            *_carrying(bus, pairs),
            *_shape(problem, bus, plan.hubs),
        )
        yield from (Fault(kind, f"Bus {bus.id} {wrong}.", bus.id) for kind, wrong in findings)


def _driving(problem: Problem, bus: Bus) -> Findings:
    if len(bus.stops) < 2:
        yield "shape", "has fewer than two stops"
    for here, there in pairwise(bus.stops):
        drive = int(problem.travel.drive[here.school, there.school])
        if drive == NO_ROAD:
            yield "road", f"cannot drive from {problem.trip_name(here.school, there.school)}"
        elif there.arrive != here.depart + drive:
            shown, real = spoken_clock(there.arrive), spoken_clock(here.depart + drive)
            yield "timing", f"is shown at {problem.name(there.school)} at {shown}, but gets there at {real}"
    if len({problem.zones[stop.school] for stop in bus.stops}) > 1:
        yield "zones", "crosses from one zone to another"


def _waiting(problem: Problem, bus: Bus, doors: list[int]) -> Findings:
    for at, (school, arrive, depart) in enumerate(bus.stops):
        if depart < arrive:
            yield "timing", f"leaves {problem.name(school)} before it gets there"
        elif 0 < at < len(bus.stops) - 1 and depart < arrive + (least := problem.dwell(doors[at])):
            yield "stop", f"stops at {problem.name(school)} for less than {spoken_minutes(least)}"


def _carrying(bus: Bus, pairs: set[tuple[int, ...]]) -> Findings:
    if not pairs:
        yield "empty", "carries nobody"
    if bus.kind == "direct" and (len(bus.stops) != 2 or pairs - {bus.route}):
        yield "shape", "is direct, but does not take one pair of schools' children straight there"


def _shape(problem: Problem, bus: Bus, hubs: tuple[int, ...]) -> Findings:
    route = bus.route
    if bus.kind not in KINDS_OF[problem.strategy]:
        yield "shape", f"is a {bus.kind} bus, which a {problem.strategy} plan does not use"
    if bus.kind == "hub":
        yield from _hub_shape(problem, bus, hubs)
    if problem.strategy == "circuit" and route:
        if len(set(route)) < len(route):
            yield "shape", "stops at a school twice, which a circuit may not"
        if not problem.schools[route[0]].circuit_start:
            yield "shape", f"starts at {problem.name(route[0])}, which may not be a first stop"


def _hub_shape(problem: Problem, bus: Bus, hubs: tuple[int, ...]) -> Findings:
    calls = [at for at, school in enumerate(bus.route) if school in hubs]
    if len(calls) != 1:
        yield "shape", "must stop at a hub exactly once"
        return
    sides = bus.route[: calls[0]], bus.route[calls[0] + 1 :]
    if problem.strategy in ("hub", "hybrid") and any(len(side) > 1 for side in sides):
        yield "shape", "stops at more than one school before or after the hub"
    if any(len(set(side)) < len(side) for side in sides):
        yield "shape", "stops at a school twice on one side of the hub"
