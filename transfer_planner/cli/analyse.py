"""`transfer-planner analyse`"""

import argparse
import sys
from pathlib import Path

import solver
from solver.inner import KINDS
from transfer_planner.cli import files, flags
from transfer_planner.cli.progress_bar import progress_bar, stop_on_interrupt


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "analyse",
        help="compare fleet sizes, hubs, ready times or strategies",
        description="Solves a scenario several ways within one time limit, and says what that shows.",
    )
    parser.add_argument("scenario", type=Path, metavar="FILE", help="a scenario document")
    parser.add_argument("--over", choices=KINDS, required=True, help="what to vary")
    files.add_output(parser)
    flags.add_budget_flags(parser, seconds=30)
    flags.add_option_flags(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    options, budget = flags.options_from(args), flags.budget_from(args)
    scenario = files.read_document(args.scenario)
    files.check_output(args.output, args.scenario)
    with files.blaming(args.scenario), stop_on_interrupt() as should_stop, progress_bar() as show:
        analysis = solver.analyse(
            scenario, args.over, options, **budget, on_progress=show, should_stop=should_stop
        )
    files.write_document(analysis, args.output)
    print(analysis["finding"], file=sys.stderr)
    return 0 if any("reasons" not in point["plan"] for point in analysis["points"]) else 1
