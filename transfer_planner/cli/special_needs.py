"""`transfer-planner special-needs`"""

import argparse
import sys
from pathlib import Path

import solver
from solver.inner import counted
from transfer_planner.cli import files, flags
from transfer_planner.cli.progress_bar import progress_bar, stop_on_interrupt
from transfer_planner.cli.solve import report


def register(commands: flags.Commands) -> None:
    parser = commands.add_parser(
        "special-needs",
        help="place special-needs classes and route their buses",
        description="Chooses where classes sit, who attends which, and the door-to-door routes."
        " Ctrl-C stops early and keeps the best plan so far.",
    )
    parser.add_argument("document", type=Path, metavar="FILE", help="a special-needs document")
    parser.add_argument("--keep-classes", action="store_true", help="leave every class where it is today")
    files.add_output(parser)
    flags.add_budget_flags(parser, seconds=20)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    budget, document = flags.budget_from(args), files.read_document(args.document)
    files.check_output(args.output, args.document)
    with files.blaming(args.document), stop_on_interrupt() as should_stop, progress_bar() as show:
        plan = solver.plan_special_needs(
            document, keep_classes=args.keep_classes, **budget, on_progress=show, should_stop=should_stop
        )
    files.write_document(plan, args.output)
    status, totals = report(plan), plan["totals"]
    if status == 0:
        moved = counted(totals["moved_classes"], "class", "classes")
        print(
            f"The mean ride is {totals['mean_ride_minutes']:.1f} minutes, with {moved} moved.",
            file=sys.stderr,
        )
    return status
