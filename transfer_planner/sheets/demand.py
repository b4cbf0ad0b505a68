"""Demand: one row for each pair of schools, a from-by-to matrix, or one row for each child."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from solver.inner import MAX_STUDENTS, Document, counted
from transfer_planner.sheets import values
from transfer_planner.sheets.asking import NONE, ask_column
from transfer_planner.sheets.columns import Column, Shape, in_full, words
from transfer_planner.sheets.grades import GRADE, SEVERAL, by_grade, mention_odd_grades
from transfer_planner.sheets.layout import LIST, Choices, Layout
from transfer_planner.sheets.reading import Reading, Record
from transfer_planner.sheets.report import Report, rows_place

FROM_HEADINGS = (
    "from, from school*, zoned*, home school*, sending*, origin*, resident school*, school of residence,"
    " school of origin, boundary school*, neighborhood school*, base school*, home campus*,"
    " zone school, residence school*"
)
TO_HEADINGS = (
    "to, to school*, attending*, attends*, attended*, receiving*, destination*, assigned*, overflow school*,"
    " placed at, enrolled school*, current school*, school of attendance, transfer school, serving school*,"
    " school of enrollment, enrolled at, school, school name, school id, org sourced ids, name of institution"
)
SCHOOL_WORDS = "school campus site building name id number code transfer transferring"
_CHILD = re.compile(
    r"\b((student|child|pupil|sourced|local|state|first|last) (unique )?(id|number|no|name)|surname|dob"
    r"|birth\w*)$"
    r"|^(student|child|pupil)$"
)
_NOT_A_COUNT = re.compile(
    r"\b(siblings?|age|bus|route|room|stop"
    r"|miles|minutes|days|absences|year|priority|rank|status|row|id)\b"
)
_ADULT = re.compile(r"contact|parent|guardian|principal|driver|teacher|staff")
_COUNTING = re.compile(r"\b(students|riders|pupils|kids)\b")
Key = tuple[str, str, str]


def _wheelchairs(cell: str) -> int:
    """A number, or yes for one."""
    return values.count(cell) if cell[:1].isdigit() else int(values.wheelchair(cell))


_STUDENTS = Column(
    "students",
    "Students",
    "count, number of students, children, kids, riders, pupils, total, transfers, headcount, head count,"
    " how many, qty, quantity, n, demand, overflow, cnt, ridership, transferring",
    values.count,
    beside="student students child children pupil rider riders transfer transfers transferring transferred"
    " overflow number no num total sum count id bused bussed riding sent bus",
    holds="count",
)
_WHEELCHAIRS = Column(
    "wheelchairs",
    "Wheelchairs",
    "wheelchair*, wheelchairs*, wheel chair*, wc, w c, lift, ramp",
    _wheelchairs,
    beside="bus needs needed required number y n",
    holds="count",
    telltale=values.WHEELCHAIR,
)
STUDENT_ID = Column(
    "child",
    "Student id",
    "student number, student no, student unique id, local id, sourced id, state id, pupil id, child id,"
    " student num, stu id, perm id, sis id, student identifier, ssid, sasid, lasid, id number, id",
    values.identifier,
    beside="student local state district sis reference",
)


def _review(layout: Layout, choices: Choices, report: Report) -> None:
    """Whether a row is one child or many. The wrong answer would lose children, or invent them."""
    if layout.spread:
        if "wheelchairs" in {offer.key for offer in layout.offers} and not layout.has("wheelchairs"):
            report.warn("the wheelchairs", "are not given by grade, so they were not read")
        return
    if "students" in choices.columns or not (layout.has("from") and layout.has("to")):
        return
    at, rows = layout.columns.get("students"), layout.sample
    others = [heading for place, heading in layout.offered().items() if place != at]
    names_children = any(_CHILD.search(in_full(one)) and not _ADULT.search(words(one)) for one in others)
    # A bare Name may be a child's, or that of a run.
    is_named = names_children or "name" in map(words, others)
    if (
        at is not None
        and is_named
        and any(row.cell(at) not in ("1", "1.0") for row in rows if row.cell(layout.columns["to"]))
    ):
        cause = "may not be a count of transfers, as each row seems to name one child"
        is_count = not names_children and _COUNTING.search(words(layout.header.cell(at)))
        ask_column(layout, _STUDENTS, [at], cause, at if is_count else NONE, report, "counts")
    elif at is None and not is_named and "child" not in choices.columns:
        counts = [
            place
            for place, heading in layout.unused().items()
            if (_COUNTING.search(words(heading)) or not _NOT_A_COUNT.search(words(heading)))
            and _are_counts([row.cell(place) for row in rows])
        ]
        if counts:
            ask_column(
                layout,
                _STUDENTS,
                counts,
                "may hold counts; say whether it is Students",
                None,
                report,
                "counts",
            )


def _are_counts(cells: Sequence[str]) -> bool:
    """Small numbers that do not just number the rows."""
    numbers = [values.count(cell) for cell in cells if _STUDENTS.accepts(cell)]
    is_numbering = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
    return len(numbers) * 2 > sum(map(bool, cells)) and max(numbers) < 1000 and not is_numbering


DEMAND = Shape(
    (
        Column(
            "from",
            "Zoned school",
            FROM_HEADINGS,
            required=True,
            beside=SCHOOL_WORDS,
            holds="school",
            carries_down=False,
        ),
        Column(
            "to",
            "Attending school",
            TO_HEADINGS,
            required=True,
            beside=f"{SCHOOL_WORDS} reference",
            holds="school",
        ),
        _STUDENTS,
        GRADE,
        _WHEELCHAIRS,
        STUDENT_ID,
    ),
    matrices={"students": "demand|transfer|student|overflow|children"},
    titles="demand|transfer|overflow|counts",
    spread=by_grade(_STUDENTS, _WHEELCHAIRS, bare="students"),
    spread_key="grade",
    drops_inactive=True,
    review=_review,
)


def read_demand(reading: Reading) -> list[Document]:
    """Counts by pair and grade, with any stated 0. A child's id only finds repeated rows, and is not kept."""
    by_child = reading.layout.form == LIST and not reading.layout.has("students")
    records = list(_children(reading)) if by_child else _without_subtotals(reading, _counted(reading))
    mention_odd_grades(reading, records)
    counts, chairs, staying = Counter[Key](), Counter[Key](), 0
    for record in records:
        students = record.values.get("students", 1)
        if record.values.get("wheelchairs", 0) > students:
            reading.refuse(
                record, "wheelchairs", "is more than the row's children; count them among the children too"
            )
            continue
        origin, destination = (_school(reading, record, end) for end in ("from", "to"))
        if origin and origin == destination:
            staying += students
        elif origin and destination:
            key = origin, destination, record.values.get("grade", "")
            counts[key] += students
            if "wheelchairs" in record.values:
                chairs[key] += record.values["wheelchairs"]
    if staying:
        reading.report.warn(
            "the sheet", f"has {counted(staying, 'child', 'children')} at their zoned school, who need no bus"
        )
    if counts.total() > MAX_STUDENTS:
        reading.report.refuse(
            "the sheet", f"has {counts.total():,} children, and the limit is {MAX_STUDENTS:,}"
        )
    return [
        {"from": key[0], "to": key[1], "students": students}
        | ({"grade": key[2]} if key[2] else {})
        | ({"wheelchairs": chairs[key]} if key in chairs else {})
        for key, students in counts.items()
    ]


def _school(reading: Reading, record: Record, end: str) -> str | None:
    """A name is not worth a question where nobody goes."""
    if record.values.get("students") != 0:
        return reading.school(record, end)
    found = reading.known_school(record.values[end])
    if not found and reading.layout.form == LIST:
        reading.report.leave_out_row(record.line.row, "no children, and a school that is not known")
    return found


def _counted(reading: Reading) -> Iterator[Record]:
    for record in reading.records():
        if "students" in record.values:
            yield record
        else:
            reading.refuse(record, "students", "is empty; write 0 if nobody goes")


def _without_subtotals(reading: Reading, records: Iterator[Record]) -> list[Record]:
    """A row for all grades, beside rows for each that add up to it, would count those children twice."""
    pairs: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in (kept := list(records)):
        if SEVERAL.fullmatch(record.values.get("grade", "")):
            del record.values["grade"]
        pairs[record.values["from"], record.values["to"]].append(record)
    subtotals, repeats = set(), []
    for rows in pairs.values():
        # Any word but a grade, such as Overall, may label a total.
        whole = [row for row in rows if not values.usual_grade(row.values.get("grade", ""))]
        graded = [row.values["students"] for row in rows if values.usual_grade(row.values.get("grade", ""))]
        if (
            len(whole) == 1
            and whole[0].values["students"] == sum(graded) > 0
            and (graded[1:] or SEVERAL.fullmatch(whole[0].line.cells["grade"]))
        ):
            subtotals.add(whole[0].line.row)
        seen = Counter(row.values.get("grade") for row in rows)
        repeats += [row.line.row for row in rows if seen[row.values.get("grade")] > 1]
    if repeats and "child" not in reading.layout.columns:
        reading.report.warn(
            "the sheet", f"repeats a pair of schools in {rows_place(repeats)}, which were added up"
        )
    choices = {"total": "those rows are totals", "read": "those rows are more children"}
    cause = f"has {rows_place(subtotals)} with no one grade, and as many children as the pair's other rows"
    if not subtotals or reading.report.ask("subtotals", "the sheet", cause, choices, "total") == "read":
        return kept
    for number in subtotals:
        reading.report.leave_out_row(number, "a total")
    return [record for record in kept if record.line.row not in subtotals]


def _children(reading: Reading) -> Iterator[Record]:
    if reading.lines:
        reading.report.warn("the sheet", "has no column of counts, so each row is one child")
    return once_each(reading, list(reading.records()), "child")


def once_each(reading: Reading, records: Sequence[Record], key: str) -> Iterator[Record]:
    """Each child once, going by the id in `key`, whose leading zeros may have been lost in some rows."""
    seen: dict[str, Record] = {}
    for record in records:
        first = seen.setdefault(record.values[key].lstrip("0"), record) if key in record.values else record
        if first is record:
            yield record
        elif first.values == record.values | {key: first.values[key]}:
            reading.report.leave_out_row(record.line.row, "the same child as an earlier row")
        else:
            reading.refuse(record, key, f"is the same child as in row {first.line.row}, with other details")
