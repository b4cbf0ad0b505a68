"""The rules about vehicles and parking."""

from collections import Counter
from collections.abc import Iterator

from solver.judging.evaluate.fault import Fault, Findings
from solver.model.parking import worst_crowds
from solver.model.plan import Bus, Plan
from solver.model.problem import Problem
from solver.model.units import NO_ROAD, counted, spoken_clock


def vehicle_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    runs = Counter[str | None]()
    for bus, loads, chairs in zip(plan.buses, plan.loads(), plan.wheelchair_loads(), strict=True):
        runs[bus.vehicle] += 1
        findings = (
            *_supply(problem, bus, runs[bus.vehicle]),
            *_room(problem, bus, loads, chairs),
            *_ends(problem, bus),
        )
        yield from (Fault(kind, f"Bus {bus.id} {wrong}.", bus.id) for kind, wrong in findings)


def parking_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    for site, stays in worst_crowds(
        problem, (bus.stops for bus in plan.buses if problem.rules.keep_parking)
    ).items():
        crowd = f"{counted(len(stays), 'bus', 'buses')} at {spoken_clock(max(0, stays[-1].come))}"
        message = f"{problem.name(site)} has {crowd}, and parking for {problem.schools[site].parking}."
        yield Fault("parking", message, plan.buses[stays[-1].bus].id)


def _supply(problem: Problem, bus: Bus, run: int) -> Findings:
    vehicle = problem.vehicle(bus.vehicle)
    if bus.vehicle is None and problem.lists_vehicles:
        yield "vehicle", "has no vehicle"
    elif bus.vehicle != vehicle.id:
        yield "vehicle", f"needs vehicle {bus.vehicle}, which is not in the fleet"
    elif vehicle.count == 0:
        yield "vehicle", f"needs vehicle {bus.vehicle}, which does not run in the {problem.options.period}"
    elif run > vehicle.count:
        yield "vehicle", f"needs vehicle {bus.vehicle}, which is already running another route"


def _room(problem: Problem, bus: Bus, loads: list[int], chairs: list[int]) -> Findings:
    vehicle = problem.vehicle(bus.vehicle)
    if (peak := max(loads, default=0)) > vehicle.seats:
        school = problem.name(bus.stops[loads.index(peak)].school)
        yield "seats", f"leaves {school} with {peak} children, and has {counted(vehicle.seats, 'seat')}"
    if (peak := max(chairs, default=0)) > vehicle.wheelchair_spaces:
        school, spaces = problem.name(bus.stops[chairs.index(peak)].school), vehicle.wheelchair_spaces
        yield (
            "wheelchairs",
            f"leaves {school} with {counted(peak, 'wheelchair')}, and has space for {spaces or 'none'}",
        )


def _ends(problem: Problem, bus: Bus) -> Findings:
    if not bus.stops:
        return
    vehicle, first, last = problem.vehicle(bus.vehicle), bus.stops[0], bus.stops[-1]
    out, back = vehicle.shift(bus.route, first.depart, last.arrive)
    if vehicle.start is not None and vehicle.out.drive[first.school] == NO_ROAD:
        yield "road", f"cannot drive from {problem.trip_name(vehicle.start, first.school)}"
    elif out < vehicle.free:
        times = f"set out at {spoken_clock(max(0, out))}, and is not free until {spoken_clock(vehicle.free)}"
        yield "free", f"would have to {times}"
    if vehicle.end is not None and vehicle.back.drive[last.school] == NO_ROAD:
        yield "road", f"cannot drive from {problem.trip_name(last.school, vehicle.end)}"
    elif back > vehicle.due:
        where = "finishes" if vehicle.end is None else f"gets to {problem.name(vehicle.end)}"
        yield "due", f"{where} at {spoken_clock(back)}, and is due at {spoken_clock(vehicle.due)}"
