"""Reads the command line, runs one command, and turns bad input into a message and exit status 2."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from solver import InputError
from transfer_planner.cli import (
    add_user,
    analyse,
    backup,
    import_sheets,
    place,
    replan,
    restore,
    roads,
    solve,
    special_needs,
    start,
    verify,
)

COMMANDS = (
    start,
    add_user,
    import_sheets,
    roads,
    solve,
    replan,
    verify,
    analyse,
    place,
    special_needs,
    backup,
    restore,
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="transfer-planner",
        description="Plans the buses that carry overflow children between a district's schools.",
        epilog="Exit status: 0 done; 1 no plan, or a plan that breaks a rule; 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=version("transfer-planner"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in COMMANDS:
        command.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(arguments)
    try:
        status: int = args.run(args)
    except InputError as error:
        print(f"transfer-planner: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return status
