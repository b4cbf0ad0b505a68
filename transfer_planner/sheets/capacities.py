"""A sheet with one row for each school and grade."""

from dataclasses import replace

from solver.inner import Document
from transfer_planner.sheets import values
from transfer_planner.sheets.columns import Column, Shape
from transfer_planner.sheets.demand import GRADE
from transfer_planner.sheets.reading import Reading
from transfer_planner.sheets.schools import SCHOOL_HEADINGS

CAPACITIES = Shape(
    (
        Column("school", "School", f"{SCHOOL_HEADINGS}, school id, school number", required=True),
        replace(GRADE, required=True),
        Column("capacity", "Seats", "capacity*, cap, total seats, max, limit", values.count, required=True),
        Column(
            "enrolled",
            "Students zoned here",
            "enrolled*, enrollment*, enrolment*, zoned*, students, count",
            values.count,
            required=True,
        ),
    )
)


def read_capacities(reading: Reading) -> list[Document]:
    rows: list[Document] = []
    first_row: dict[tuple[str, str], int] = {}
    for record in reading.records():
        if school := reading.school(record, "school"):
            earlier = first_row.setdefault((school, record.values["grade"]), record.line.row)
            if earlier != record.line.row:
                reading.refuse(record, "grade", f"repeats the school and grade of row {earlier}")
            rows.append(record.values | {"school": school})
    return rows
