"""What makes a plan impossible by counting alone, naming the child or the program."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import ceil

from solver.model.document import Document
from solver.model.travel import Table
from solver.model.units import NO_ROAD, counted, spoken_minutes
from solver.special_needs.district import District
from solver.special_needs.reach import possible_schools

_MOST_NAMED = 10


def obstacles(district: District, rides: Table) -> list[Document]:
    return [
        *_of_programs(district),
        *_of_schools(district),
        *_of_fleet(district),
        *_of_rides(district, rides),
    ]


def reason(message: str, students: Sequence[str] = (), program: str | None = None) -> Document:
    return (
        {"message": message, "fix": None}
        | ({"students": list(students)} if students else {})
        | ({"program": program} if program else {})
    )


def named(ids: Sequence[str]) -> str:
    more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(ids[:_MOST_NAMED]) + more


def _classes(count: int) -> str:
    return counted(count, "class", "classes")


def _of_programs(district: District) -> Iterator[Document]:
    children = Counter(child.program for child in district.students)
    for at, program in enumerate(district.programs):
        classes = sum(school.classes.get(at, 0) for school in district.schools)
        pinned = sum(school.fixed_classes.get(at, 0) for school in district.schools)
        if (short := children[at] - classes * program.class_size) > 0:
            yield reason(
                f"{program.name} has {counted(children[at], 'child', 'children')} but"
                f" {counted(classes * program.class_size, 'place')}."
                f" Add {_classes(ceil(short / program.class_size))}.",
                program=program.id,
            )
        if pinned > classes:
            message = f"{program.name} has {_classes(classes)}, but {pinned} are fixed at schools."
            yield reason(f"{message} Release {pinned - classes}.", program=program.id)


def _of_schools(district: District) -> Iterator[Document]:
    classes, rooms = sum(map(sum, district.classes_today)), sum(school.rooms for school in district.schools)
    if classes > rooms:
        yield reason(f"There are more classes than rooms. Add {counted(classes - rooms, 'room')}.")
    bound = defaultdict(list)
    for child in district.students:
        if child.school is not None:
            bound[child.school, child.program].append(child.id)
    for (at, kind), ids in bound.items():
        school, program = district.schools[at], district.programs[kind]
        stays = district.rules.max_moved_classes == 0
        most = school.fixed_classes.get(kind, school.classes.get(kind, 0) if stays else school.rooms)
        if len(ids) > most * program.class_size:
            places = f"{counted(most * program.class_size, 'place')} in {program.name}"
            yield reason(f"{named(ids)} must attend {school.name}, which can have {places}.", ids, program.id)


def _of_fleet(district: District) -> Iterator[Document]:
    if district.students and district.fleet.buses == 0:
        yield reason("The fleet has no buses.")
    chairs = [child.id for child in district.students if child.wheelchair]
    if chairs and district.fleet.wheelchair_spaces == 0:
        yield reason(f"The buses have no wheelchair space for {named(chairs)}.", chairs)


def _of_rides(district: District, rides: Table) -> Iterator[Document]:
    for child, row in zip(district.students, rides.tolist(), strict=True):
        schools = possible_schools(district, child.program, child.school)
        if not schools:
            continue
        nearest, program = min(schools, key=row.__getitem__), district.programs[child.program]
        if row[nearest] >= NO_ROAD:
            message = f"No road leads from the home of {child.id} to a school that can have {program.name}."
            yield reason(message, [child.id], program.id)
        elif row[nearest] > district.ride_limit(child):
            whose = "the" if child.max_ride_minutes is None else "this child's own"
            yield reason(
                f"{child.id} lives {spoken_minutes(row[nearest])} from {district.schools[nearest].name},"
                f" the nearest school open to them for {program.name}, and {whose} ride limit is"
                f" {spoken_minutes(district.ride_limit(child))}. It must be at least"
                f" {counted(ceil(row[nearest] / 60), 'minute')}.",
                [child.id],
                program.id,
            )
