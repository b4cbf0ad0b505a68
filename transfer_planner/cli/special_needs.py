"""`transfer-planner special-needs`"""

import argparse
import sys
from functools import partial
from pathlib import Path

import solver
from solver.inner import counted
from transfer_planner.cli import files, flags
from transfer_planner.cli.solving import report, work_out


def register(commands: flags.Commands) -> None:
    summary = "place special-needs classes and route their buses"
    more = (
        "Chooses where classes sit, who attends which, and the door-to-door routes."
        " Ctrl-C stops early and keeps the best plan so far."
    )
    parser = flags.add_command(commands, "special-needs", run, summary, more)
    parser.add_argument("document", type=Path, metavar="FILE", help="a special-needs document")
    parser.add_argument("--keep-classes", action="store_true", help="leave every class where it is now")
    files.add_output(parser)
    flags.add_budget_flags(parser, seconds=20)


def run(args: argparse.Namespace) -> int:
    document = files.read_document(args.document)
    task = partial(solver.plan_special_needs, document, keep_classes=args.keep_classes)
    plan = work_out(args, args.document, task)
    status, totals = report(plan), plan["totals"]
    if status == 0:
        moved = counted(totals["moved_classes"], "class", "classes")
        print(
            f"The mean ride is {totals['mean_ride_minutes']:.1f} minutes, with {moved} moved.",
            file=sys.stderr,
        )
    return status
