"""`transfer-planner backup`: the database and the data folder's files, in one file."""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from solver import InputError
from transfer_planner.cli import flags, installation
from transfer_planner.cli.files import blaming, check_output

STANDARD_STREAM = Path("-")


def register(commands: flags.Commands) -> None:
    summary = "save the database and the data folder's files in one file"
    parser = flags.add_command(commands, "backup", run, summary)
    parser.add_argument("file", type=Path, metavar="FILE", help="the zip to write; - is standard output")
    parser.add_argument("--replace", action="store_true", help="overwrite FILE, once the new backup is whole")
    installation.add_data_flag(parser)


def run(args: argparse.Namespace) -> int:
    installation.set_up_django(args.data)
    from transfer_planner.base.operations.archive import BackupError
    from transfer_planner.base.operations.backup import write_backup

    try:
        with installation.explaining_database_errors(), _destination(args.file, args.replace) as output:
            manifest = write_backup(output)
    except BackupError as error:
        raise installation.refusal(f"{error}.") from error
    except OSError as error:
        raise InputError(str(error.filename or args.file), error.strerror or str(error)) from error
    print(f"Backed up {manifest.contents}.", file=sys.stderr)
    return 0


@contextmanager
def _destination(path: Path, replace: bool) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all, and only its owner can read it."""
    if path == STANDARD_STREAM:
        if sys.stdout.isatty():
            raise installation.refusal(
                "a backup is not text. Name a file, or redirect standard output to one."
            )
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    _check_destination(path, replace)
    with tempfile.TemporaryDirectory(prefix=".backup-", dir=path.parent) as scratch:
        draft = Path(scratch, "draft")
        draft.touch(mode=0o600)
        with draft.open("wb") as output:
            yield output
            output.flush()
            os.fsync(output.fileno())
        with blaming(path):
            draft.replace(path)


def _check_destination(path: Path, replace: bool) -> None:
    from django.conf import settings

    check_output(path)
    if path.resolve().is_relative_to(settings.DATA_DIR):
        raise InputError(str(path), "is inside the data folder. Keep a backup apart from what it protects.")
    if path.exists() and not path.is_file():
        raise InputError(str(path), "is not an ordinary file. Use - to write to standard output.")
    if path.exists() and not replace:
        raise InputError(str(path), "already exists. Pass --replace to overwrite it.")
