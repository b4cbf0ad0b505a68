"""Writes every table as it stood at one moment, and the data folder's files. The application may run."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from transfer_planner.base.operations import schema, tables
from transfer_planner.base.operations.archive import FILES, BackupError, Manifest, is_local, table_member


def write_backup(output: IO[bytes]) -> Manifest:
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        with _one_moment():
            made_at = timezone.now().isoformat(timespec="seconds")
            migrations = _checked_migrations()
            saved = []
            for name, model in schema.stored_models().items():
                with archive.open(table_member(name), "w", force_zip64=True) as member:
                    saved.append(tables.dump(model, member))
        files = list(_add_files(archive, settings.DATA_DIR))
        manifest = Manifest(version("transfer-planner"), made_at, migrations, saved, files)
        # Last, so that a backup that was interrupted is never taken for a whole one.
        manifest.write(archive)
    return manifest


def _checked_migrations() -> list[schema.Migration]:
    migrations = schema.applied_migrations()
    if not migrations:
        name = connection.settings_dict["NAME"]
        raise BackupError(f"there is nothing to back up in {name}. Check --data and DATABASE_URL")
    if unknown := schema.unknown_migrations(migrations):
        raise BackupError(f"the database is from a newer release (it has {unknown[0]}). Back it up with that")
    return migrations


@contextmanager
def _one_moment() -> Iterator[None]:
    """A transaction that sees no later writes, and holds none up."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    sqlite: Any = connection
    sqlite.ensure_connection()
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        with transaction.atomic(durable=True):
            yield
    finally:
        sqlite.transaction_mode = usual


def _add_files(archive: zipfile.ZipFile, folder: Path) -> Iterator[str]:
    for top in sorted(folder.iterdir()):
        if is_local(top.name):
            continue
        for path in filter(Path.is_file, [top, *sorted(top.rglob("*"))]):
            name = path.relative_to(folder).as_posix()
            with suppress(FileNotFoundError):  # the application has just removed it
                archive.write(path, FILES + name)
                yield name
