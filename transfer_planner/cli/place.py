"""`transfer-planner place`"""

import argparse
import sys
from functools import partial
from pathlib import Path

import solver
from solver.inner import METHODS, counted
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import report, work_out


def register(commands: flags.Commands) -> None:
    summary = "advise which schools overflow children go to"
    more = "Gives overflow children the free seats at other schools, and plans their buses."
    parser = flags.add_command(commands, "place", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="FILE", help="a scenario whose schools have grades")
    parser.add_argument(
        "--method",
        choices=METHODS,
        required=True,
        help="the least miles for the children, or the least cost of buses",
    )
    files.add_output(parser)
    flags.add_budget_flags(parser)
    flags.add_setting_flags(parser)


def run(args: argparse.Namespace) -> int:
    options = flags.options_from(args)
    scenario = files.read_document(args.scenario)
    placement = work_out(args, args.scenario, partial(solver.place, scenario, args.method, options))
    placed, unplaced = (
        counted(placement["totals"][name], "child", "children") for name in ("placed", "unplaced")
    )
    print(f"A seat for {placed}, and none for {unplaced}.", file=sys.stderr)
    return report(placement["plan"])
