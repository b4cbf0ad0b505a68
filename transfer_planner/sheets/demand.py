"""Demand: one row for each pair of schools, a from-by-to matrix, or one row for each child."""

from collections import Counter
from collections.abc import Iterator

from solver.inner import MAX_STUDENTS, Document, counted
from transfer_planner.sheets import values
from transfer_planner.sheets.columns import Column, Shape
from transfer_planner.sheets.layout import LIST
from transfer_planner.sheets.reading import Reading, Record

FROM_HEADINGS = (
    "from, from school*, zoned*, home school*, sending*, origin*, resident school*, school of residence,"
    " boundary school*, neighborhood school*, base school*, home campus*, zone school, from id"
)
TO_HEADINGS = (
    "to, to school*, attending*, attends*, attended*, receiving*, destination*, assigned*, overflow school*,"
    " placed at, enrolled school*, current school*, school of attendance, to id, school, school name,"
    " school id, org sourced ids"
)


def _wheelchairs(cell: str) -> int:
    """A number, or yes for one."""
    return values.count(cell) if cell[:1].isdigit() else int(values.flag(cell))


GRADE = Column("grade", "Grade", "grade level*, grades, gr", values.grade)
DEMAND = Shape(
    (
        Column("from", "Zoned school", FROM_HEADINGS, required=True),
        Column("to", "Attending school", TO_HEADINGS, required=True),
        Column(
            "students",
            "Students",
            "count*, number of*, no of*, number students, num students, children, kids, riders, pupils,"
            " total, total students, transfers, headcount, qty, quantity, n, demand",
            values.count,
        ),
        GRADE,
        Column("wheelchairs", "Wheelchairs", "wheelchair*, wheelchairs*, wc, lift", _wheelchairs),
        Column(
            "child", "Student id", "student number, student no, sourced id, local id, state id, pupil id, id"
        ),
    ),
    matrices={"students": "demand|transfer|student|overflow|children"},
)


def read_demand(reading: Reading) -> list[Document]:
    """Counts by pair and grade. A child's id only finds repeated rows, and is not kept."""
    by_child = reading.layout.form == LIST and "students" not in reading.layout.columns
    counts, staying = Counter[tuple[str, str, str]](), 0
    chairs = Counter[tuple[str, str, str]]()
    for record in _children(reading) if by_child else reading.records():
        students = 1 if by_child else record.values.get("students")
        if students is None:
            reading.refuse(record, "students", "is empty; write 0 if nobody goes")
        elif record.values.get("wheelchairs", 0) > students:
            reading.refuse(
                record, "wheelchairs", "is more than the row's students; count them among the students too"
            )
            continue
        if not students:
            continue
        origin, destination = reading.school(record, "from"), reading.school(record, "to")
        if origin and origin == destination:
            staying += students
        elif origin and destination:
            key = origin, destination, record.values.get("grade", "")
            counts[key] += students
            if "wheelchairs" in record.values:
                chairs[key] += record.values["wheelchairs"]
    if staying:
        reading.report.warn(
            "the sheet", f"has {counted(staying, 'student')} at their zoned school, who need no bus"
        )
    if counts.total() > MAX_STUDENTS:
        reading.report.refuse(
            "the sheet", f"has {counts.total():,} students, and the limit is {MAX_STUDENTS:,}"
        )
    return [
        {"from": origin, "to": destination, "students": students}
        | ({"grade": grade} if grade else {})
        | (
            {"wheelchairs": chairs[origin, destination, grade]}
            if (origin, destination, grade) in chairs
            else {}
        )
        for (origin, destination, grade), students in counts.items()
    ]


def _children(reading: Reading) -> Iterator[Record]:
    if reading.lines and "child" not in reading.layout.columns:
        _doubt_counts(reading)
    seen: dict[str, Record] = {}
    for record in reading.records():
        first = seen.setdefault(record.values["child"], record) if "child" in record.values else record
        if first is record:
            yield record
        elif first.values == record.values:
            reading.report.warn(
                f"row {record.line.row}", f"repeats row {first.line.row}, and was counted once"
            )
        else:
            reading.refuse(
                record, "child", f"is the same student as in row {first.line.row}, with other details"
            )


def _doubt_counts(reading: Reading) -> None:
    """Counts under a heading that we do not know would otherwise turn into one child a row."""
    layout = reading.layout
    distinct = len({tuple(line.cells.values()) for line in reading.lines}) == len(reading.lines)
    for at in layout.offered() if distinct and "students" not in reading.choices.columns else ():
        cells = [row.cell(at) for row in layout.body if row.cell(at)]
        if (
            at not in layout.columns.values()
            and cells
            and all(cell.isdecimal() and len(cell) < 4 for cell in cells)
        ):
            reading.report.refuse(
                layout.place(at), "may hold counts; say whether it is Students or a Student id"
            )
            return
    reading.report.warn("the sheet", "has no column of counts, so each row is one student")
