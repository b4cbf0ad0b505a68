"""`transfer-planner analyse`"""

import argparse
import sys
from functools import partial
from pathlib import Path

import solver
from solver.inner import KINDS, Field, PlanDoc, check_old_plan
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import work_out


def register(commands: flags.Commands) -> None:
    summary = "compare fleet sizes, hubs, ready times, strategies, vehicles or changes of bus"
    more = "Solves a scenario several ways within one time limit, and says what that shows."
    parser = flags.add_command(commands, "analyse", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="FILE", help="a scenario document")
    parser.add_argument("--over", choices=KINDS, required=True, help="what to vary")
    parser.add_argument(
        "--known",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="a plan or an earlier analysis to start from; may be repeated",
    )
    files.add_output(parser)
    flags.add_budget_flags(parser, seconds=30)
    flags.add_option_flags(parser)


def _plans_in(path: Path) -> list[PlanDoc]:
    root = Field(files.read_document(path))
    with files.blaming(path):
        plans = [point["plan"] for point in root["points"].items()] if root["points"].given else [root]
        return [check_old_plan(plan.value) for plan in plans]


def run(args: argparse.Namespace) -> int:
    options = flags.options_from(args)
    scenario = files.read_document(args.scenario)
    known = [plan for path in args.known for plan in _plans_in(path)]
    analysis = work_out(
        args, args.scenario, partial(solver.analyse, scenario, args.over, options, known=known)
    )
    print(analysis["finding"], file=sys.stderr)
    return 0 if any("reasons" not in point["plan"] for point in analysis["points"]) else 1
