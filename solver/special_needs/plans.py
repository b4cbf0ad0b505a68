"""A special-needs plan, and its document."""

from dataclasses import dataclass
from typing import NamedTuple

from solver.formats.fields import Field
from solver.model.document import Document
from solver.model.units import format_clock
from solver.special_needs.district import District
from solver.special_needs.documents import Positions, position_of, read_classes


class Stop(NamedTuple):
    place: int
    arrive: int
    depart: int


class Bus(NamedTuple):
    id: str
    stops: list[Stop]


@dataclass(frozen=True, slots=True)
class Plan:
    """`classes` is by school and then by program; `placements` gives each student's school."""

    classes: list[list[int]]
    placements: dict[int, int]
    buses: list[Bus]


def read_plan(district: District, document: object) -> Plan:
    root = Field(document)
    programs = {program.id: at for at, program in enumerate(district.programs)}
    schools = {school.id: at for at, school in enumerate(district.schools)}
    students = {student.id: at for at, student in enumerate(district.students)}
    classes = [[0] * len(programs) for _ in schools]
    for name in root["classes"].mapping():
        school = position_of(Field(name, "classes"), schools, "school")
        for program, count in read_classes(root["classes"][name], programs).items():
            classes[school][program] = count
    placements = {}
    for name in root["placements"].mapping():
        student = position_of(Field(name, "placements"), students, "student")
        placements[student] = position_of(root["placements"][name], schools, "school")
    buses = [
        Bus(bus["id"].text(), [_read_stop(stop, schools, students) for stop in bus["stops"].items()])
        for bus in root["buses"].items()
    ]
    return Plan(classes, placements, buses)


def _read_stop(stop: Field, schools: Positions, students: Positions) -> Stop:
    if stop["student"].given == stop["school"].given:
        stop.refuse("must name either a student or a school")
    if stop["student"].given:
        place = len(schools) + position_of(stop["student"], students, "student")
    else:
        place = position_of(stop["school"], schools, "school")
    return Stop(place, stop["arrive"].clock(), stop["depart"].clock())


def write_plan(district: District, plan: Plan) -> Document:
    schools, students = district.schools, district.students
    names = [{"school": school.id} for school in schools] + [{"student": child.id} for child in students]
    return {
        "classes": {
            school.id: {program.id: n for program, n in zip(district.programs, row, strict=True) if n}
            for school, row in zip(schools, plan.classes, strict=True)
            if any(row)
        },
        "placements": {students[child].id: schools[at].id for child, at in plan.placements.items()},
        "buses": [
            {
                "id": bus.id,
                "stops": [
                    names[place] | {"arrive": format_clock(arrive), "depart": format_clock(depart)}
                    for place, arrive, depart in bus.stops
                ],
            }
            for bus in plan.buses
        ],
    }
