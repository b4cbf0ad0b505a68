"""`transfer-planner analyse`"""

import argparse
import sys
from functools import partial
from pathlib import Path

import solver
from solver.inner import KINDS
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import work_out


def register(commands: flags.Commands) -> None:
    summary = "compare fleet sizes, hubs, ready times or strategies"
    more = "Solves a scenario several ways within one time limit, and says what that shows."
    parser = flags.add_command(commands, "analyse", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="FILE", help="a scenario document")
    parser.add_argument("--over", choices=KINDS, required=True, help="what to vary")
    files.add_output(parser)
    flags.add_budget_flags(parser, seconds=30)
    flags.add_option_flags(parser)


def run(args: argparse.Namespace) -> int:
    options = flags.options_from(args)
    scenario = files.read_document(args.scenario)
    analysis = work_out(args, args.scenario, partial(solver.analyse, scenario, args.over, options))
    print(analysis["finding"], file=sys.stderr)
    return 0 if any("reasons" not in point["plan"] for point in analysis["points"]) else 1
