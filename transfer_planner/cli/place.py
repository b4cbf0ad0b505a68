"""`transfer-planner place`"""

import argparse
import sys
from pathlib import Path

import solver
from solver.inner import METHODS, counted
from transfer_planner.cli import files, flags
from transfer_planner.cli.progress_bar import progress_bar, stop_on_interrupt
from transfer_planner.cli.solve import report


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "place",
        help="advise which schools overflow children go to",
        description="Gives overflow children the free seats at other schools, and plans their buses.",
    )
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
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    options, budget = flags.options_from(args), flags.budget_from(args)
    scenario = files.read_document(args.scenario)
    files.check_output(args.output, args.scenario)
    with files.blaming(args.scenario), stop_on_interrupt() as should_stop, progress_bar() as show:
        placement = solver.place(
            scenario, args.method, options, **budget, on_progress=show, should_stop=should_stop
        )
    files.write_document(placement, args.output)
    placed, unplaced = (
        counted(placement["totals"][name], "child", "children") for name in ("placed", "unplaced")
    )
    print(f"A seat for {placed}, and none for {unplaced}.", file=sys.stderr)
    return report(placement["plan"])
