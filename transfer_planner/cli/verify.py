"""`transfer-planner verify`"""

import argparse
import sys
from dataclasses import asdict
from pathlib import Path

import solver
from solver.inner import counted, read_scenario, read_special_needs, verify_special_needs
from transfer_planner.cli import files, flags
from transfer_planner.cli.progress_bar import summary


def register(commands: flags.Commands) -> None:
    summary = "check any plan against a scenario"
    more = "Lists every rule that a plan breaks, and its totals."
    parser = flags.add_command(commands, "verify", run, summary, more)
    parser.add_argument("scenario", type=Path, metavar="SCENARIO")
    parser.add_argument("plan", type=Path, metavar="PLAN")
    files.add_output(parser)


def run(args: argparse.Namespace) -> int:
    scenario, plan = files.read_document(args.scenario), files.read_document(args.plan)
    files.check_output(args.output, args.scenario, args.plan)
    is_special = isinstance(scenario, dict) and scenario.get("kind") == "special_needs"
    with files.blaming(args.scenario):
        (read_special_needs if is_special else read_scenario)(scenario)
    with files.blaming(args.plan):
        evaluation = (verify_special_needs if is_special else solver.verify)(scenario, plan)
    faults = [asdict(fault) for fault in evaluation.faults]
    files.write_document({"valid": not faults, "faults": faults, "totals": evaluation.totals}, args.output)
    if faults:
        print(f"The plan breaks the rules in {counted(len(faults), 'place')}.", file=sys.stderr)
        return 1
    print(f"The plan keeps every rule: {summary(evaluation.totals)}.", file=sys.stderr)
    return 0
