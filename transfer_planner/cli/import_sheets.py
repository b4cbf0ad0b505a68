"""`transfer-planner import`"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver import InputError
from solver.inner import DEFAULT_MPH, Document, counted, estimate_leg, read_scenario
from transfer_planner.cli import files, flags
from transfer_planner.sheets import values
from transfer_planner.sheets.capacities import CAPACITIES, read_capacities
from transfer_planner.sheets.columns import Shape
from transfer_planner.sheets.demand import DEMAND, read_demand
from transfer_planner.sheets.files import read_grids
from transfer_planner.sheets.grid import MAX_BYTES, tidy
from transfer_planner.sheets.layout import Choices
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


def register(commands: flags.Commands) -> None:
    summary = "make a scenario from spreadsheets"
    more = "Makes a scenario from CSV, TSV or XLSX files. Columns are found by their headings."
    parser = flags.add_command(commands, "import", run, summary, more)
    for sheet, (_, _, holds) in SHEETS.items():
        parser.add_argument(f"--{sheet}", type=Path, metavar="FILE", required=sheet == "schools", help=holds)
    for name, what in (("ready", "when students can board"), ("start", "the bell")):
        parser.add_argument(
            f"--{name}", type=_clock, metavar="HH:MM", help=f"{what}, where the sheet has none"
        )
    parser.add_argument("--name", type=tidy, help="the scenario's name; by default, the schools file's")
    corrections = (
        ("--column", "SHEET.FIELD=HEADING", "which column is which, such as demand.from=Boundary"),
        ("--worksheet", "SHEET=NAME", "which worksheet to read, such as demand=Fall"),
        ("--match", "TEXT=SCHOOL", "which school a name means, or a yard's LAT,LONG; empty leaves it out"),
    )
    for flag, form, meaning in corrections:
        parser.add_argument(flag, type=_pair, action="append", default=[], metavar=form, help=meaning)
    files.add_output(parser)


def _clock(text: str) -> str:
    try:
        return values.clock(text)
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
    for name, _ in args.column + args.worksheet:
        if name.split(".")[0] not in given:
            raise InputError(name, f"must start with the name of a sheet that is given: {', '.join(given)}")
    times = {name: time for name in ("ready", "start") if (time := getattr(args, name))}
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
            document["demand"] = read_demand(reading)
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
    print(f"Read {counted(len(schools), 'school')} and {counted(students, 'student')}.", file=sys.stderr)
    return 0


@contextmanager
def _reading(args: argparse.Namespace, sheet: str, schools: list[Document]) -> Iterator[Reading]:
    """Afterwards prints the warnings, and refuses with every problem."""
    path, (shape, form, _) = getattr(args, sheet), SHEETS[sheet]
    columns = {
        name.partition(".")[2]: heading for name, heading in args.column if name.split(".")[0] == sheet
    }
    choices = Choices(worksheet=dict(args.worksheet).get(sheet), form=form, columns=columns)
    with files.blaming(path), path.open("rb") as file:
        reading = Reading(read_grids(file.read(MAX_BYTES + 1)), shape, schools, choices, dict(args.match))
    yield reading
    report = reading.report
    more = [f"and {report.unlisted_warnings:,} more"] if report.unlisted_warnings else []
    for warning in report.warnings + more:
        print(f"Warning: {path}: {warning}", file=sys.stderr)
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
