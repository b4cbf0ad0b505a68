"""`transfer-planner solve`"""

import argparse
import sys
from pathlib import Path

import solver
from solver.inner import Document, pose, read_options, read_plan, read_scenario
from transfer_planner.cli import files, flags
from transfer_planner.cli.progress_bar import progress_bar, stop_on_interrupt, summary


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "solve",
        help="find a plan for a scenario",
        description="Finds a plan. Ctrl-C stops early and keeps the best one so far.",
    )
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
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    options, budget = flags.options_from(args), flags.budget_from(args)
    scenario = files.read_document(args.scenario)
    files.check_output(args.output, args.scenario)
    start = _read_start(args, scenario, options) if args.start else None
    with files.blaming(args.scenario), stop_on_interrupt() as should_stop, progress_bar() as show:
        plan = solver.solve(
            scenario,
            options,
            **budget,
            start=start,
            locked=args.lock,
            move_price=args.move_price,
            on_progress=show,
            should_stop=should_stop,
        )
    files.write_document(plan, args.output)
    return report(plan)


def _read_start(args: argparse.Namespace, scenario: Document, options: Document) -> Document:
    """Read here as well as in the solver, so that a mistake in it is blamed on the right file."""
    start: Document = files.read_document(args.start)
    with files.blaming(args.scenario):
        problem = pose(read_scenario(scenario), read_options(options))
    with files.blaming(args.start):
        read_plan(problem, start)
    return start


def report(plan: Document) -> int:
    """Tells the user how it went, and returns the exit status."""
    if plan["status"] in ("optimal", "feasible"):
        verdict = "Proven best" if plan["status"] == "optimal" else "Best found"
        print(f"{verdict}: {summary(plan['totals'])}.", file=sys.stderr)
        return 0
    print("No plan is possible." if plan["status"] == "infeasible" else "No plan was found.", file=sys.stderr)
    for reason in plan["reasons"]:
        print(reason["message"], file=sys.stderr)
    return 1
