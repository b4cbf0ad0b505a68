"""The backup file: a zip of a manifest, JSON lines for each table, and the data folder's files."""

import json
import zipfile
from dataclasses import asdict, dataclass
from pathlib import PurePosixPath
from typing import IO, Self

PRODUCT = "transfer-planner"
FORMAT = 1
MANIFEST = "manifest.json"
FILES = "files/"
# These belong to one installation. The database is saved as rows, and the queue is rebuilt from the jobs.
LOCAL_PREFIXES = ("db.sqlite3", "queue.sqlite3", "lost+found", ".")

FOREIGN = "this is not a Transfer Planner backup"


class BackupError(Exception):
    """Why a backup cannot be made or restored, in words for the operator."""


class Damaged(BackupError):
    def __init__(self, detail: object) -> None:
        super().__init__(f"the backup is damaged or cut short ({detail})")


@dataclass(frozen=True)
class Table:
    name: str
    columns: list[str]
    rows: int
    last_id: int


@dataclass(frozen=True)
class Manifest:
    version: str
    made_at: str
    migrations: list[tuple[str, str]]
    tables: list[Table]
    files: list[str]

    @property
    def contents(self) -> str:
        rows, files = sum(table.rows for table in self.tables), len(self.files)
        return f"{rows:,} rows and {files:,} file{'' if files == 1 else 's'}"

    def write(self, archive: zipfile.ZipFile) -> None:
        archive.writestr(
            MANIFEST, json.dumps({"product": PRODUCT, "format": FORMAT} | asdict(self), indent=1)
        )

    @classmethod
    def read(cls, archive: zipfile.ZipFile) -> Self:
        try:
            found = json.loads(archive.read(MANIFEST))
        except (KeyError, ValueError):
            raise BackupError(FOREIGN) from None
        if not isinstance(found, dict) or found.get("product") != PRODUCT:
            raise BackupError(FOREIGN)
        if found.get("format") != FORMAT:
            raise BackupError("the backup is from a newer release. Upgrade first")
        try:
            return cls(
                version=found["version"],
                made_at=found["made_at"],
                migrations=[(str(app), str(name)) for app, name in found["migrations"]],
                tables=[Table(**table) for table in found["tables"]],
                files=[_checked_file_name(name) for name in found["files"]],
            )
        except (KeyError, TypeError, ValueError) as error:
            raise Damaged(f"{MANIFEST}: {error}") from error


def table_member(table: str) -> str:
    return f"tables/{table}.jsonl"


def is_local(name: str) -> bool:
    """Whether a name at the top of the data folder stays out of backups."""
    return name.startswith(LOCAL_PREFIXES)


def open_archive(file: IO[bytes]) -> zipfile.ZipFile:
    try:
        return zipfile.ZipFile(file)
    except zipfile.BadZipFile:
        file.seek(0)
        if file.read(4) == b"PK\x03\x04":
            raise Damaged("its end is missing") from None
        raise BackupError(FOREIGN) from None


def _checked_file_name(name: str) -> str:
    path = PurePosixPath(name)
    if not path.parts or path.is_absolute() or ".." in path.parts or is_local(path.parts[0]):
        raise ValueError(f"{name!r} is not a file that a backup may hold")
    return name
