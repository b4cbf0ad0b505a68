"""Puts a backup in place, all or nothing.

One transaction rebuilds the tables as the backup's release had them, fills them, and migrates them.
"""

import filecmp
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection, transaction

from transfer_planner.base.accounts.models import District
from transfer_planner.base.core.data_folder import SECRET_KEY_FILE
from transfer_planner.base.operations import schema, tables
from transfer_planner.base.operations.archive import (
    FILES,
    BackupError,
    Damaged,
    Manifest,
    open_archive,
    table_member,
)

# What zipfile raises, besides BadZipFile, depends on which byte is wrong.
UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def restore_backup(file: IO[bytes], *, replace: bool = False) -> Manifest:
    """Reads the whole archive first, and refuses to overwrite data unless `replace` is set."""
    folder: Path = settings.DATA_DIR
    archive, manifest = _read_through(file)
    with archive, tempfile.TemporaryDirectory(prefix=".restore-", dir=folder) as scratch:
        new, old = Path(scratch, "new"), Path(scratch, "old")
        _unpack_files(archive, manifest, new)
        if not replace:
            _refuse_to_overwrite(manifest, new, folder)
        with ExitStack() as undo:
            with _one_transaction():
                _load_tables(archive, manifest)
                for name in manifest.files:
                    _swap_in(new / name, folder / name, old / name, undo)
                # After the files, because a migration may read them.
                schema.migrate_to_latest()
            undo.pop_all()
    return manifest


def _read_through(file: IO[bytes]) -> tuple[zipfile.ZipFile, Manifest]:
    """Checks every checksum before anything is touched."""
    try:
        archive = open_archive(file)
        if broken := archive.testzip():
            raise Damaged(f"{broken} fails its checksum")
    except UNREADABLE as error:
        raise Damaged(error) from error
    manifest = Manifest.read(archive)
    listed = {table_member(table.name) for table in manifest.tables} | {FILES + f for f in manifest.files}
    if missing := listed - set(archive.namelist()):
        raise Damaged(f"{min(missing)} is missing")
    if unknown := schema.unknown_migrations(manifest.migrations):
        raise BackupError(f"the backup is from a newer release (it has {unknown[0]}). Upgrade first")
    return archive, manifest


def _unpack_files(archive: zipfile.ZipFile, manifest: Manifest, folder: Path) -> None:
    for name in manifest.files:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        with archive.open(FILES + name) as member, path.open("wb") as output:
            shutil.copyfileobj(member, output)


def _refuse_to_overwrite(manifest: Manifest, new: Path, folder: Path) -> None:
    """All that people enter belongs to a district, so an installation without one has nothing to lose."""
    advice = "Back it up, then pass --replace to overwrite it"
    if District._meta.db_table in connection.introspection.table_names() and District.objects.exists():
        raise BackupError(f"the database {connection.settings_dict['NAME']} already holds data. {advice}")
    for name in manifest.files:
        path = folder / name
        if name != SECRET_KEY_FILE and path.exists() and not filecmp.cmp(path, new / name, shallow=False):
            raise BackupError(f"{path} differs from the file in the backup. {advice}")


@contextmanager
def _one_transaction() -> Iterator[None]:
    # SQLite changes tables only with foreign keys off, and turns them off only outside a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic(durable=True):
        yield


def _load_tables(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    schema.drop_our_tables()
    schema.migrate_to(manifest.migrations)
    models = schema.stored_models()
    if odd := set(models) ^ {table.name for table in manifest.tables}:
        raise Damaged(f"its tables do not match its migrations: {min(odd)}")
    with connection.cursor() as cursor:
        for name in models:  # The backup has its own copy of any rows that migrations make.
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")
    for table in manifest.tables:
        try:
            with archive.open(table_member(table.name)) as lines:
                tables.load(models[table.name], table, lines)
        except (DatabaseError, TypeError, ValidationError, ValueError) as error:
            raise BackupError(f"a row of {table.name} cannot be stored: {str(error).strip()}") from error
    connection.check_constraints()


def _swap_in(new: Path, target: Path, kept: Path, undo: ExitStack) -> None:
    if target.is_dir():
        raise BackupError(f"{target} is a folder, and the backup has a file of that name")
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists():
        kept.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(target, kept)
        undo.callback(shutil.move, kept, target)
    undo.callback(target.unlink, missing_ok=True)
    shutil.move(new, target)
