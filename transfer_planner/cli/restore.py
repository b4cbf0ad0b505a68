"""`transfer-planner restore`: puts a backup into this installation, on either kind of database."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from solver import InputError
from transfer_planner.cli import flags
from transfer_planner.cli.backup import STANDARD_STREAM
from transfer_planner.cli.installation import (
    add_data_flag,
    explaining_database_errors,
    refusal,
    set_up_django,
)


def register(commands: flags.Commands) -> None:
    summary = "put a backup into this installation, all or nothing"
    parser = flags.add_command(commands, "restore", run, summary)
    parser.add_argument("file", type=Path, metavar="FILE", help="a file from `backup`; - is standard input")
    parser.add_argument("--replace", action="store_true", help="overwrite the data that is there now")
    add_data_flag(parser)


def run(args: argparse.Namespace) -> int:
    set_up_django(args.data)
    from django.conf import settings

    from transfer_planner.base.core.data_folder import InUse, sole_use
    from transfer_planner.base.operations.archive import BackupError
    from transfer_planner.base.operations.restore import restore_backup

    try:
        with _source(args.file) as file, sole_use(settings.DATA_DIR), explaining_database_errors():
            manifest = restore_backup(file, replace=args.replace)
    except InUse:
        raise refusal(
            f"the application is using {settings.DATA_DIR}. Stop it and its workers first."
        ) from None
    except BackupError as error:
        raise InputError(str(args.file), f"{error}. Nothing was changed.") from error
    except OSError as error:
        raise InputError(str(error.filename or args.file), error.strerror or str(error)) from error
    made = f"made at {manifest.made_at} by release {manifest.version}"
    print(f"Restored {manifest.contents} from a backup {made}.", file=sys.stderr)
    return 0


@contextmanager
def _source(path: Path) -> Iterator[IO[bytes]]:
    if path != STANDARD_STREAM:
        with path.open("rb") as file:
            yield file
        return
    # A zip is read from its end, which a pipe does not allow.
    with tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(sys.stdin.buffer, copy)
        yield copy
