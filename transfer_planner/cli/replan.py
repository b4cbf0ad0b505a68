"""`transfer-planner replan`"""

import argparse
import sys
from functools import partial
from pathlib import Path

import solver
from solver.inner import check_old_plan, counted
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import report, work_out


def register(commands: flags.Commands) -> None:
    summary = "change a plan as little as a changed scenario allows"
    more = "Finds the plan that moves the fewest riders, under the old plan's options."
    parser = flags.add_command(commands, "replan", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="FILE", help="the changed scenario")
    parser.add_argument("--from", dest="plan", type=Path, required=True, metavar="PLAN", help="the old plan")
    parser.add_argument(
        "--without-bus",
        action="append",
        default=[],
        metavar="BUS",
        help="a bus that cannot run; may be repeated",
    )
    parser.add_argument(
        "--shift-minutes", type=float, default=0, metavar="N", help="first move every old time by this much"
    )
    files.add_output(parser)
    flags.add_budget_flags(parser)
    flags.add_option_flags(parser)


def run(args: argparse.Namespace) -> int:
    options = flags.options_from(args)
    scenario, old = files.read_document(args.scenario), files.read_document(args.plan)
    with files.blaming(args.plan):
        check_old_plan(old, args.without_bus)
    changes = {"without_buses": args.without_bus, "shift_minutes": args.shift_minutes}
    plan = work_out(args, args.scenario, partial(solver.replan, scenario, old, options, **changes))
    if "changes" in plan:
        moved, retimed = (
            counted(students, "child", "children")
            for students in (plan["changes"]["moved_students"], plan["changes"]["retimed_students"])
        )
        print(f"Another bus for {moved}, and another time for {retimed}.", file=sys.stderr)
    return report(plan)
