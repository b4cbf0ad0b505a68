"""For the commands that work on an installation: its `--data` flag, its settings and its database."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver import InputError


def refusal(cause: str) -> InputError:
    """Something that the operator can put right."""
    return InputError("", cause)


def add_data_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data", type=Path, metavar="DIR", help="the folder for the database and secret key")


def set_up_django(data: Path | None) -> None:
    import django
    from django.core.exceptions import ImproperlyConfigured

    from transfer_planner.base.core import data_folder

    if data:
        os.environ[data_folder.VARIABLE] = str(data)
    os.environ["DJANGO_SETTINGS_MODULE"] = "transfer_planner.settings"
    try:
        django.setup()
    except OSError as error:
        raise refusal(f"cannot use the data folder {error.filename}: {error.strerror}.") from error
    except (ImproperlyConfigured, ValueError) as error:
        raise refusal(f"a setting in the environment is wrong: {error}") from error


@contextmanager
def explaining_database_errors() -> Iterator[None]:
    from django.db import DatabaseError

    try:
        yield
    except DatabaseError as error:
        raise refusal(f"cannot use the database: {str(error).strip()}") from error


def migrate() -> None:
    from django.core.management import call_command

    from transfer_planner.base.operations import schema

    with explaining_database_errors():
        if unknown := schema.unknown_migrations(schema.applied_migrations()):
            raise refusal(
                f"the database is from a newer release (it has {unknown[0]}). "
                "Install that release, or restore a backup from before the upgrade."
            )
        call_command("migrate", interactive=False, verbosity=0)
