"""`transfer-planner import`"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path

from solver import InputError
from solver.inner import DEFAULT_MPH, Document, counted, estimate_leg, read_scenario, shown
from transfer_planner.cli import files, flags
from transfer_planner.sheets import bells
from transfer_planner.sheets.capacities import CAPACITIES, read_capacities
from transfer_planner.sheets.columns import Shape
from transfer_planner.sheets.demand import DEMAND, read_demand
from transfer_planner.sheets.files import open_workbook
from transfer_planner.sheets.grid import MAX_BYTES, tidy
from transfer_planner.sheets.layout import LIST, Choices
from transfer_planner.sheets.reading import Reading
from transfer_planner.sheets.schools import SCHOOLS, read_schools
from transfer_planner.sheets.travel import TRAVEL, Trip, completed, read_trips
from transfer_planner.sheets.vehicles import VEHICLES, read_vehicles

# From a sheet's flag to its shape and, for a matrix that need not say so itself, what it holds.
SHEETS: dict[str, tuple[Shape, str | None, str]] = {
    "schools": (SCHOOLS, None, "one row for each school"),
    "demand": (DEMAND, None, "one row for each pair of schools or each child, or a from-by-to matrix"),
    "capacities": (CAPACITIES, None, "one row for each school and grade"),
    "vehicles": (VEHICLES, None, "one row for each bus or van"),
    "travel": (TRAVEL, None, "one row for each trip, with miles and minutes"),
    "miles": (TRAVEL, "miles", "a from-by-to matrix of miles"),
    "minutes": (TRAVEL, "minutes", "a from-by-to matrix of minutes"),
}
TIMES = {
    "ready": 'when children can board, or "20 minutes before the bell"',
    "start": "the bell",
    "dismissal": "the afternoon bell",
    "due_back": 'when the home buses leave, or "10 minutes after dismissal"',
}
# One workbook may serve every flag.
_open = lru_cache(maxsize=1)(open_workbook)


def register(commands: flags.Commands) -> None:
    summary = "make a scenario from spreadsheets"
    more = "Makes a scenario from CSV, TSV, XLSX, XLS or ODS files, and says what it read and left out."
    parser = flags.add_command(commands, "import", run, summary, more)
    for sheet, (_, _, holds) in SHEETS.items():
        parser.add_argument(f"--{sheet}", type=Path, metavar="FILE", required=sheet == "schools", help=holds)
    for column in bells.COLUMNS:
        parser.add_argument(
            f"--{column.key.replace('_', '-')}",
            type=partial(_time, column.read),
            metavar="HH:MM",
            help=f"{TIMES[column.key]}, where the sheet has none",
        )
    parser.add_argument("--name", type=tidy, help="the scenario's name; by default, the schools file's")
    corrections = (
        ("--column", "SHEET.FIELD=HEADING", "which column is which, such as demand.from=Boundary"),
        ("--worksheet", "SHEET=NAME", "which worksheet to read, such as demand=Fall"),
        ("--answer", "SHEET.QUESTION=ANSWER", "settles a question, such as demand.hidden=read"),
        ("--match", "TEXT=SCHOOL", "which school a name means, or a yard's LAT,LONG; empty leaves it out"),
    )
    for flag, form, meaning in corrections:
        parser.add_argument(flag, type=_pair, action="append", default=[], metavar=form, help=meaning)
    files.add_output(parser)


def _time(read: Callable[[str], str], text: str) -> str:
    try:
        return read(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} {error}") from None


def _pair(text: str) -> tuple[str, str]:
    if "=" not in text:
        raise argparse.ArgumentTypeError(f"{text!r} has no = in it")
    name, value = text.split("=", 1)
    return tidy(name), tidy(value)


def run(args: argparse.Namespace) -> int:
    given = [sheet for sheet in SHEETS if getattr(args, sheet)]
    files.check_output(args.output, *(getattr(args, sheet) for sheet in given))
    for name, _ in args.column + args.worksheet + args.answer:
        if name.split(".")[0] not in given:
            raise InputError(name, f"must start with the name of a sheet that is given: {', '.join(given)}")
    times = {name: time for name in TIMES if (time := getattr(args, name))}
    with _reading(args, "schools", []) as reading:
        schools = read_schools(reading, times)
    document: Document = {
        "format": 1,
        "name": args.name or tidy(args.schools.stem),
        "schools": schools,
        "demand": [],
    }
    if args.demand:
        with _reading(args, "demand", schools) as reading:
            is_list = reading.layout.form == LIST and not reading.layout.spread  # A table is mostly zeros.
            document["demand"] = [row for row in read_demand(reading) if row["students"] or is_list]
    if args.capacities:
        _add_capacities(args, schools)
    if args.vehicles:
        with _reading(args, "vehicles", schools) as reading:
            document["fleet"] = {"vehicles": read_vehicles(reading)}
        if reading.new_places:
            document["places"] = list(reading.new_places.values())
    if travel := [sheet for sheet in given if SHEETS[sheet][0] is TRAVEL]:
        document["travel"] = _travel_tables(args, travel, schools + document.get("places", []))
    with files.blaming(args.schools):
        read_scenario(document)
    files.write_document(document, args.output)
    students = sum(row["students"] for row in document["demand"])
    print(
        f"Read {counted(len(schools), 'school')} and {counted(students, 'child', 'children')}.",
        file=sys.stderr,
    )
    return 0


@contextmanager
def _reading(args: argparse.Namespace, sheet: str, schools: list[Document]) -> Iterator[Reading]:
    """Afterwards prints its account, and refuses with every problem."""
    path, (shape, form, _) = getattr(args, sheet), SHEETS[sheet]
    columns, decisions = (
        {name.partition(".")[2]: value for name, value in pairs if name.split(".")[0] == sheet}
        for pairs in (args.column, args.answer)
    )
    choices = Choices(dict(args.worksheet).get(sheet), form=form, columns=columns, decisions=decisions)
    with files.blaming(path), path.open("rb") as file:
        book = _open(file.read(MAX_BYTES + 1))
        reading = Reading(book.grids, shape, schools, choices, dict(args.match))
    for name, reason in book.unread.items():
        reading.report.leave_out(f"worksheet {shown(name)}", f"it {reason}")
    yield reading
    report = reading.report
    account = report.account()
    for notice in report.notices():
        print(f"{'' if notice in account else 'Warning: '}{path}: {notice}", file=sys.stderr)
    for key, doubt in report.doubts.items():
        if not doubt.is_answered:
            answers = "; ".join(f"{answer} ({label})" for answer, label in doubt.choices.items())
            print(
                f"To settle {doubt.place}, add --answer {sheet}.{key}= and one of: {answers}", file=sys.stderr
            )
    for key, answer in decisions.items():
        if key not in report.doubts or answer not in report.doubts[key].choices:
            report.refuse(
                f"--answer {sheet}.{key}={answer}", "is not an answer to one of this sheet's questions"
            )
    if report.problems:
        lines = [f"{path}: {problem}" for problem in report.problems]
        lines += [f"and {report.unlisted_problems:,} more"] if report.unlisted_problems else []
        raise InputError("", "\n".join([*lines, "See --help for --column, --match, --ready and --start."]))


def _add_capacities(args: argparse.Namespace, schools: list[Document]) -> None:
    by_id = {school["id"]: school for school in schools}
    with _reading(args, "capacities", schools) as reading:
        for row in read_capacities(reading):
            counts = {"capacity": row["capacity"], "enrolled": row["enrolled"]}
            by_id[row["school"]].setdefault("grades", {})[row["grade"]] = counts


def _travel_tables(args: argparse.Namespace, sheets: list[str], schools: list[Document]) -> Document:
    trips: dict[tuple[str, str], Trip] = {}
    for sheet in sheets:
        with _reading(args, sheet, schools) as reading:
            for pair, trip in read_trips(reading).items():
                trips[pair] = trips.get(pair, {}) | trip
    if missing := len(schools) * (len(schools) - 1) - len(trips):
        print(f"Warning: estimated {counted(missing, 'trip')} that the sheets leave out.", file=sys.stderr)

    def leg(a: Document, b: Document) -> tuple[float | None, float | None]:
        miles, _ = estimate_leg(a["latitude"], a["longitude"], b["latitude"], b["longitude"])
        return completed(trips.get((a["id"], b["id"]), {}), None, miles, DEFAULT_MPH)

    legs = [[leg(a, b) for b in schools] for a in schools]
    return {
        name: [[cell[at] for cell in row] for row in legs] for at, name in enumerate(("miles", "minutes"))
    }
