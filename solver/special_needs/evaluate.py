"""Judges any special-needs plan by the rules. It imports no model and no search."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.formats.fields import Field
from solver.judging.evaluate import Evaluation, Fault
from solver.model.document import Document
from solver.model.units import NO_ROAD, counted, spoken_clock, spoken_minutes
from solver.special_needs.district import District
from solver.special_needs.documents import read_special_needs
from solver.special_needs.plans import Bus, Plan, read_plan

# Another program may round a drive time differently, and write its totals to a tenth.
_DRIVE_ROUNDING_SECONDS = 2
_TOTAL_ROUNDING = 0.06


class Ride(NamedTuple):
    """`board` and `alight` are positions among the bus's stops."""

    student: int
    bus: Bus
    board: int
    alight: int

    @property
    def seconds(self) -> int:
        return self.bus.stops[self.alight].arrive - self.bus.stops[self.board].depart


def verify_special_needs(document: Document, plan: Document) -> Evaluation:
    """Every rule that a plan breaks, and its totals. Raises InputError if either cannot be read."""
    district = read_special_needs(document)
    judged, claims = evaluate(district, read_plan(district, plan)), Field(plan)["totals"].otherwise({})
    false_claims = [
        Fault("totals", f"The plan gives {name} as {claims[name].value}, but it is {value}.")
        for name, value in judged.totals.items()
        if claims[name].given and abs(claims[name].number(-1e15, 1e15) - value) > _TOTAL_ROUNDING
    ]
    return Evaluation((*judged.faults, *false_claims), judged.totals)


def ride_minutes(document: Document, plan: Document) -> dict[str, float]:
    """The ride of each child whom the plan takes to school, by the child's id."""
    district = read_special_needs(document)
    rides = find_rides(district, read_plan(district, plan))
    return {district.students[ride.student].id: round(ride.seconds / 60, 2) for ride in rides}


def evaluate(district: District, plan: Plan) -> Evaluation:
    rides = find_rides(district, plan)
    totals = _add_up(district, plan, rides)
    faults = (
        *_class_faults(district, plan),
        *_placement_faults(district, plan),
        *(fault for bus in plan.buses for fault in _driving_faults(district, bus)),
        *_ride_faults(district, plan, rides),
        *_load_faults(district, rides),
        *_limit_faults(district, plan, totals),
    )
    return Evaluation(faults, totals)


def find_rides(district: District, plan: Plan) -> list[Ride]:
    rides = []
    for bus in plan.buses:
        next_call: dict[int, int] = {}
        for at, stop in reversed(list(enumerate(bus.stops))):
            next_call[stop.place], student = at, stop.place - len(district.schools)
            if plan.placements.get(student) in next_call:
                rides.append(Ride(student, bus, at, next_call[plan.placements[student]]))
    return sorted(rides, key=lambda ride: ride.student)


def _add_up(district: District, plan: Plan, rides: list[Ride]) -> Document:
    legs = [district.travel.miles[a.place, b.place] for bus in plan.buses for a, b in pairwise(bus.stops)]
    miles, fleet = sum(int(leg) for leg in legs if leg != NO_ROAD) / 100, district.fleet
    seconds = [ride.seconds for ride in rides] or [0]
    return {
        "buses": len(plan.buses),
        "miles": miles,
        "cost": round(len(plan.buses) * fleet.cost_per_bus + miles * fleet.cost_per_mile, 2),
        "mean_ride_minutes": round(sum(seconds) / len(seconds) / 60, 2),
        "max_ride_minutes": round(max(seconds) / 60, 2),
        "moved_classes": sum(
            max(0, count - school.classes.get(program, 0))
            for school, row in zip(district.schools, plan.classes, strict=True)
            for program, count in enumerate(row)
        ),
    }


def _class_faults(district: District, plan: Plan) -> Iterator[Fault]:
    for at, program in enumerate(district.programs):
        today, planned = (sum(row[at] for row in rows) for rows in (district.classes_today, plan.classes))
        if today != planned:
            yield Fault("classes", f"The number of classes of {program.name} is {planned}, not {today}.")
    for school, row in zip(district.schools, plan.classes, strict=True):
        if sum(row) > school.rooms:
            yield Fault("rooms", f"{school.name} has more classes than its {counted(school.rooms, 'room')}.")
        for at, count in school.fixed_classes.items():
            if row[at] != count:
                wanted = f"{counted(count, 'class', 'classes')} of {district.programs[at].name}"
                yield Fault("classes", f"{school.name} must have {wanted}, not {row[at]}.")


def _placement_faults(district: District, plan: Plan) -> Iterator[Fault]:
    for at, student in enumerate(district.students):
        if at not in plan.placements:
            yield Fault("placement", f"{student.id} has no school.")
        elif student.school is not None and student.school != plan.placements[at]:
            yield Fault("placement", f"{student.id} must attend {district.schools[student.school].name}.")
    sizes = Counter((school, district.students[at].program) for at, school in plan.placements.items())
    for (school, at), children in sizes.items():
        program = district.programs[at]
        if children > (places := plan.classes[school][at] * program.class_size):
            has = f"{district.schools[school].name} has {counted(places, 'place')} in {program.name}"
            yield Fault("class_size", f"{has}, for {counted(children, 'child', 'children')}.")


def _driving_faults(district: District, bus: Bus) -> Iterator[Fault]:
    for at, stop in enumerate(bus.stops):
        where = f"stop {at + 1} of bus {bus.id}"
        least = district.dwell(stop.place) if 0 < at < len(bus.stops) - 1 else 0
        if stop.depart - stop.arrive < least:
            yield Fault("stop", f"The departure from {where} is too soon after the arrival.", bus.id)
        if at == 0:
            continue
        drive = int(district.travel.drive[bus.stops[at - 1].place, stop.place])
        if bus.stops[at - 1].place == stop.place:
            drive = 0
        if drive == NO_ROAD:
            yield Fault("road", f"No road leads to {where} from the stop before.", bus.id)
        elif abs(bus.stops[at - 1].depart + drive - stop.arrive) > _DRIVE_ROUNDING_SECONDS:
            yield Fault("drive", f"The drive to {where} takes {spoken_minutes(drive)}.", bus.id)


def _ride_faults(district: District, plan: Plan, rides: list[Ride]) -> Iterator[Fault]:
    calls = Counter(stop.place for bus in plan.buses for stop in bus.stops)
    delivered = {ride.student for ride in rides}
    for at, student in enumerate(district.students):
        if calls[district.home(at)] > 1:
            yield Fault("ride", f"{student.id} is picked up more than once.")
        elif at not in delivered:
            yield Fault("ride", f"No bus takes {student.id} to school.")
    for ride in rides:
        student, stop = district.students[ride.student], ride.bus.stops[ride.alight]
        bell, limit = district.schools[stop.place].start, district.ride_limit(student)
        if not bell - district.early <= stop.arrive <= bell:
            when = f"{'after' if stop.arrive > bell else 'too long before'} the bell at {spoken_clock(bell)}"
            yield Fault("bell", f"{student.id} arrives at {spoken_clock(stop.arrive)}, {when}.", ride.bus.id)
        if ride.seconds > limit:
            took = f"{spoken_minutes(ride.seconds)}, and the limit is {spoken_minutes(limit)}"
            yield Fault("ride_limit", f"{student.id} rides {took}.", ride.bus.id)


def _load_faults(district: District, rides: list[Ride]) -> Iterator[Fault]:
    aboard = Counter(
        (ride.bus.id, leg, district.students[ride.student].wheelchair)
        for ride in rides
        for leg in range(ride.board, ride.alight)
    )
    for (bus, leg, chairs), children in aboard.items():
        room = district.fleet.wheelchair_spaces if chairs else district.fleet.seats
        if room is not None and children > room:
            what = "wheelchair spaces" if chairs else "seats"
            yield Fault("seats", f"Bus {bus} has too few {what} after stop {leg + 1}.", bus)


def _limit_faults(district: District, plan: Plan, totals: Document) -> Iterator[Fault]:
    for name, limit in ("buses", district.fleet.buses), ("moved_classes", district.rules.max_moved_classes):
        if limit is not None and totals[name] > limit:
            words = name.replace("_", " ")
            yield Fault(name, f"The number of {words} is {totals[name]}, and the limit is {limit}.")
    for name, count in Counter(bus.id for bus in plan.buses).items():
        if count > 1:
            yield Fault("buses", f"{count} buses have the id {name}.", name)
    for bus in plan.buses:
        if all(stop.place < len(district.schools) for stop in bus.stops):
            yield Fault("buses", f"Bus {bus.id} carries nobody.", bus.id)
