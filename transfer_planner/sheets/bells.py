"""A school's four times: their columns, times that are given from a bell, and whether they make sense."""

import re
from collections.abc import Mapping, Sequence

from solver.inner import Document, shown
from transfer_planner.sheets import clocks, values
from transfer_planner.sheets.asking import NONE, ask_column
from transfer_planner.sheets.columns import Column, Pair, names_another_thing, words
from transfer_planner.sheets.layout import Choices, Layout
from transfer_planner.sheets.matching import filled_cells
from transfer_planner.sheets.reading import Reading, Record
from transfer_planner.sheets.report import Report

# The bell that each of the other two times may be counted from.
_BELLS = {"ready": "start", "due_back": "dismissal"}
# Headings that mean a bell only over times that suit it.
_BARE = {"start": ("am", "in", "morning"), "dismissal": ("pm", "out", "afternoon")}
_MINUTES = r"(?: ?m(?:in(?:ute)?s?)?\.?)"
_MORNING_BELL = "(?:morning |first |am )?bell(?: time)?|(?:school )?start(?:s| time)?|school"
_LAST_BELL = "dismissal(?: bell| time)?|(?:last |pm )?bell|school(?: ends)?"
_FOR_ALL = {
    "ready": re.compile(rf"\b(?:ready|buses (?:are )?(?:in|arrive))\b[a-z :]*?(\d\d?{_MINUTES} before)"),
    "due_back": re.compile(rf"\b(?:leave|depart|due back)\b[a-z :]*?(\d\d?{_MINUTES} after)"),
}


def _from_bell(cell: str, sign: str, side: str, bell: str) -> str | None:
    plain = cell.casefold().rstrip(".")
    found = (
        re.fullmatch(rf"(?:[a-z ]+ )?(\d\d?){_MINUTES}? (?:{side})(?: (?:to |the )*(?:{bell}))?", plain)
        or re.fullmatch(rf"(?:(?:{bell}) ?)?[{sign}] ?(\d\d?){_MINUTES}?", plain)
        or re.fullmatch(rf"(\d\d?){_MINUTES}", plain)
    )
    return f"{sign}{int(found[1])}" if found else None


def ready_time(cell: str) -> str:
    """A clock time, or "-20" for 20 minutes before the bell."""
    return _from_bell(cell, "-", "before|prior|early|earlier", _MORNING_BELL) or values.clock(cell)


def due_back_time(cell: str) -> str:
    """A clock time, or "+10" for 10 minutes after dismissal."""
    return _from_bell(cell, "+", "after|later|past", _LAST_BELL) or values.afternoon_clock(cell)


def _hours(cell: str) -> list[str]:
    days = r"^(?:m|mon\w*) ?(?:-|to) ?(?:f|fri\w*):? | ?\(.*\)$"
    parts = re.split(r" ?(?:[-\u2013\u2014/]|to|until) ?", re.sub(days, "", cell.casefold()))
    if (
        len(parts) != 2
        or not all(map(_START.accepts, parts))
        or not re.search("[:.apm]|\\d{3}", cell.casefold())
    ):
        raise ValueError("is not two times such as 8:00 AM - 3:00 PM")
    return parts


_START = Column(
    "start",
    "Morning bell",
    "start time*, start, bell time*, bell, am bell*, first bell*, tardy bell*, start bell, school start*,"
    " starts, begin time, begin, begins, morning bell*, opening bell, opens, open, opening, in time,"
    " 1st bell",
    values.clock,
    beside="school time am morning day class classes instruction student students",
    unlike="pm afternoon dismissal end before after",
    holds="time",
)
_DISMISSAL = Column(
    "dismissal",
    "Dismissal bell",
    "dismissal*, dismiss, end time*, pm bell*, end, ends, release*, last bell, final bell,"
    " afternoon bell,"
    " closing bell, closes, close, closing, out time",
    values.afternoon_clock,
    beside="school time pm afternoon day bell class classes instruction student students",
    unlike="am after",
    holds="time",
)
COLUMNS = (
    Column(
        "ready",
        "Ready to board",
        "ready*, buses in*, bus arrival*, buses arrive*, arrival time, arrival, pickup time, before bell*,"
        " before the bell*",
        ready_time,
        beside="time am morning minutes min mins",
        unlike="pm afternoon",
        holds="time",
    ),
    _START,
    _DISMISSAL,
    Column(
        "due_back",
        "Home buses leave",
        "due back*, buses leave*, buses out*, bus departure*, buses depart*, after dismissal*",
        due_back_time,
        beside="time pm afternoon minutes min mins",
        unlike="am morning",
        holds="time",
    ),
)
HOURS = Pair(
    ("start", "dismissal"),
    Column(
        "hours",
        "School hours",
        "hours*, bell times, bell schedule*, school day, schedule, times, start end*, bell, bells, bell time,"
        " instructional day, student day",
        _hours,
        beside="school student time times",
    ),
)


def review(layout: Layout, choices: Choices, report: Report) -> None:
    """Asks whether times under a heading that we do not know are the bells that the sheet lacks."""
    unknown = sorted(layout.unused().keys() - {offer.at for offer in layout.offers})
    filled = {at: cells for at in unknown if (cells := filled_cells(_START, layout.sample, at))}
    hours = [at for at, cells in filled.items() if all(map(HOURS.column.accepts, cells)) and ":" in cells[0]]
    for column, first, last in ((_START, "06:30", "10:30"), (_DISMISSAL, "13:00", "17:00")):
        if layout.has(column.key) or column.key in choices.columns:
            continue
        times = [
            at
            for at, cells in filled.items()
            if all(
                ":" in cell and column.accepts(cell) and first <= column.read(cell) <= last for cell in cells
            )
        ]
        if places := hours + times:
            plain = [at for at in hours if not names_another_thing(layout.header.cell(at))]
            plain += [at for at in times if words(layout.header.cell(at)) in _BARE[column.key]]
            assumed = plain[0] if len(plain) == 1 else NONE
            ask_column(
                layout, column, places, f"may be {column.label}", assumed, report, f"times.{column.key}"
            )


def read_minutes_as_such(reading: Reading) -> None:
    """A bare 20 is minutes, and not 8 PM, where the heading says so or no school could mean the hour."""
    for key in _BELLS.keys() & reading.layout.columns.keys():
        heading = words(reading.layout.header.cell(reading.layout.columns[key]))
        is_said = re.search(r"\b(min|mins|minutes|before|after)\b", heading)
        for line in reading.lines:
            number = re.fullmatch(r"(\d\d?)(\.0)?", line.cells[key])
            if number and (is_said or int(number[1]) >= (15 if key == "ready" else 20)):
                line.cells[key] = f"{number[1]} min"


def said_for_all(reading: Reading, typed: Mapping[str, str]) -> dict[str, str]:
    """What a title, a heading or a note says for every school, as in "Ready 20 minutes before the bell"."""
    data, times = {line.row for line in reading.lines}, {}
    overruled = {key for key, time in typed.items() if time.startswith(("-", "+"))}
    for row in reading.layout.grid.rows:
        for key, read in (("ready", ready_time), ("due_back", due_back_time)):
            if (
                key not in overruled
                and row.number not in data
                and (found := _FOR_ALL[key].search(" ".join(row.cells)[:1000].casefold()))
            ):
                times[key] = read(found[1])
                label, bell = reading.shape[key].label, "the bell" if key == "ready" else "dismissal"
                reading.report.warn(
                    f"row {row.number}", f"gives {label} for schools that have none: {found[1]} {bell}"
                )
    return times


def follow_bells(
    reading: Reading, record: Record, school: Document, old: Document, times: Mapping[str, str]
) -> None:
    """Where a bell moves, so does a time that is said to count from it. Any other stays, with a warning."""
    for key, bell in _BELLS.items():
        if key in record.values or not {key, bell} <= old.keys() or school[bell] == old[bell]:
            continue
        if times.get(key, "").startswith(("-", "+")):
            school[key] = times[key]
        else:
            cause = f"moves the bell, but {reading.shape[key].label} stays at {clocks.spoken(old[key])}"
            reading.report.warn(reading.place(record.line, bell), cause)


def settle(school: Document) -> None:
    """Turns minutes from a bell into a time. Without that bell, there is none."""
    for key, bell in _BELLS.items():
        if school.get(key, "").startswith(("-", "+")):
            minutes = int(school.pop(key))
            if bell in school:
                school[key] = clocks.moved(school[bell], minutes)


def mend_halves(reading: Reading, records: Sequence[Record]) -> None:
    """A spreadsheet makes 2:45 AM of a typed 2:45."""
    choices = {"mend": "AM and PM are swapped there", "keep": "the times are right as they stand"}
    for record in records:
        for key in clocks.TIMES:
            time = record.values.get(key, "")
            is_off = (
                "00:00" < time < "07:00"
                if key in clocks.AFTERNOON
                else time > "18:00" or "00:00" < time < "03:00"
            )
            if not is_off:
                continue
            meant = clocks.moved(time, 720 if time < "12:00" else -720)
            cause = f"{shown(record.line.cells[key])} may mean {clocks.spoken(meant)}"
            if (
                reading.report.ask(f"halves.{key}", reading.place(record.line, key), cause, choices, "mend")
                == "mend"
            ):
                record.values[key] = meant


def check_order(reading: Reading, record: Record, school: Document) -> None:
    said = {key: clocks.spoken(school[key]) for key in clocks.TIMES if key in school}

    def is_after(key: str, other: str, minutes: int = 0) -> bool:
        return key in school and other in school and school[key] > clocks.moved(school[other], minutes)

    if "due_back" in record.values and "due_back" not in school:
        cause = "was not read, as the school has no Dismissal bell to count from"
        reading.report.warn(reading.place(record.line, "due_back"), cause)
    if is_after("start", "dismissal", -1):
        reading.refuse(
            record, "dismissal", f"has school end at {said['dismissal']}, and start at {said['start']}"
        )
    for key, is_odd, cause in (
        ("ready", is_after("ready", "start"), "has children ready at {ready}, after the bell at {start}"),
        (
            "ready",
            is_after("start", "ready", 120),
            "has children ready at {ready}, hours before the bell at {start}",
        ),
        (
            "due_back",
            is_after("dismissal", "due_back"),
            "has home buses leave at {due_back}, before dismissal at {dismissal}",
        ),
        (
            "due_back",
            is_after("due_back", "dismissal", 120),
            "has home buses leave at {due_back}, hours after dismissal at {dismissal}",
        ),
    ):
        if is_odd:
            reading.report.warn(reading.place(record.line, key), cause.format_map(said))
