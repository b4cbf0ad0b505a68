"""`transfer-planner solve`"""

import argparse
from functools import partial
from pathlib import Path

import solver
from solver.inner import Document, pose, read_options, read_plan, read_scenario
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import report, work_out


def register(commands: flags.Commands) -> None:
    summary = "find a plan for a scenario"
    more = "Finds a plan. Ctrl-C stops early and keeps the best one so far."
    parser = flags.add_command(commands, "solve", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="FILE", help="a scenario document")
    files.add_output(parser)
    flags.add_budget_flags(parser)
    flags.add_option_flags(parser)
    group = parser.add_argument_group("going on from an earlier plan")
    group.add_argument("--start", type=Path, metavar="PLAN", help="the plan to start from")
    group.add_argument(
        "--lock", action="append", default=[], metavar="BUS", help="keep this bus as it is; may be repeated"
    )
    group.add_argument(
        "--move-price", type=float, default=0, metavar="N", help="the price of putting a child on another bus"
    )


def run(args: argparse.Namespace) -> int:
    options = flags.options_from(args)
    scenario = files.read_document(args.scenario)
    start = _read_start(args, scenario, options) if args.start else None
    task = partial(solver.solve, scenario, options, start=start, locked=args.lock, move_price=args.move_price)
    plan = work_out(args, args.scenario, task)
    return report(plan)


def _read_start(args: argparse.Namespace, scenario: Document, options: Document) -> Document:
    """Read here as well as in the solver, so that a mistake in it is blamed on the right file."""
    start: Document = files.read_document(args.start)
    with files.blaming(args.scenario):
        problem = pose(read_scenario(scenario), read_options(options))
    with files.blaming(args.start):
        read_plan(problem, start)
    return start
