"""Making deleted rows unreadable. They stay in a database's files and statistics until those are rewritten.

Each step checks its result, may be repeated, and gives way to other work rather than queue ahead of it.
"""

import logging
import math
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import DatabaseError, connection, transaction

logger = logging.getLogger(__name__)

# A table's name, and those of its columns whose values must not be sampled.
Columns = dict[str, list[str]]

# Long enough for ordinary requests to end. A backup outlasts it.
PATIENCE_SECONDS = 3.0
LOCK_WAIT_MS = 200
STATISTICS = "pg_catalog.pg_statistic"
QUIET_LOG = {
    "log_min_error_statement": "panic",
    "log_error_verbosity": "terse",
    "log_statement": "none",
    "log_min_duration_statement": "-1",
}
BEING_READ = "A backup or another long task is still using the database."


class NotErased(Exception):
    """Says, to an admin, what is in the way."""


def erase_deleted(columns: Columns) -> list[str]:
    """Raises NotErased, or says what is out of reach. It cannot run in a transaction."""
    try:
        if connection.vendor == "postgresql":
            return _erase_postgresql(columns)
        _erase_sqlite()
    except DatabaseError as error:
        logger.warning("The database's files could not be rewritten: %s", error)
        raise NotErased("The database's files could not be rewritten. Its disk may be full.") from error
    return []


def stop_sampling(columns: Columns) -> bool:
    """Keeps the columns out of PostgreSQL's statistics, and drops those it has. False if a table is busy."""
    if connection.vendor != "postgresql":
        return True
    sampled = _ask(
        "SELECT relname, attname, format_type(atttypid, atttypmod), EXISTS (SELECT FROM pg_stats s"
        "  WHERE (s.schemaname, s.tablename, s.attname) = (nspname, relname, a.attname)), attstattarget"
        " FROM pg_attribute a JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace"
        " WHERE relname = ANY(%s) AND pg_table_is_visible(c.oid)",
        list(columns),
    )
    quote, done = connection.ops.quote_name, True
    for table, column, kind, has_samples, target in sampled:
        if column in columns[table]:
            alter = f"ALTER TABLE {quote(table)} ALTER COLUMN {quote(column)}"
            done &= target == 0 or _unless_in_use(f"{alter} SET STATISTICS 0")
            # ANALYZE never removes samples. Restating the type does, and needs no superuser.
            done &= not has_samples or _unless_in_use(f"{alter} TYPE {kind}")
    return done


def _unless_in_use(statement: str) -> bool:
    try:
        with transaction.atomic():
            _ask(f"SET LOCAL lock_timeout = {LOCK_WAIT_MS}")
            _ask(statement)
    except DatabaseError as error:
        if getattr(error.__cause__, "pgcode", None) != "55P03":  # lock_not_available
            raise
        return False
    return True


def _erase_postgresql(columns: Columns) -> list[str]:
    beyond = []
    if any(_ask(f"SHOW {name}") != [(value,)] for name, value in QUIET_LOG.items()):
        beyond.append("PostgreSQL's own log of statements and errors may quote a name.")
    if (old := settings.DATA_DIR / "db.sqlite3").exists():
        beyond.append(f"The data folder still has an earlier database, {old.name}. Have it deleted.")
    tables = [connection.ops.quote_name(table) for table in columns]
    if _ask("SELECT pg_has_role(datdba, 'USAGE') FROM pg_database WHERE datname = current_database()")[0][0]:
        tables.append(STATISTICS)
    else:
        beyond.append(
            f"Old samples may be in PostgreSQL's files until its owner runs VACUUM FULL {STATISTICS}."
        )
    if not stop_sampling(columns):
        raise NotErased(BEING_READ)
    # A rewrite copies every row that an older transaction might still read.
    [(mark,)] = _ask("SELECT pg_current_xact_id()::xid::text")
    _wait_until(lambda: not _has_older_transaction(mark))
    for table in tables:
        _wait_until(partial(_rewrite, table, mark))
    if not _drop_old_log():
        beyond.append(
            "PostgreSQL's write-ahead log, and any archive or standby, holds names until it is overwritten. "
            "On a quiet server that can take months."
        )
    return beyond


def _drop_old_log() -> bool:
    """Whether every file of the write-ahead log has gone. A server that recycles them only renames them."""
    [(is_possible,)] = _ask(
        "SELECT (current_setting('is_superuser'), current_setting('wal_recycle'),"
        " current_setting('archive_mode')) = ('on', 'off', 'off') AND NOT EXISTS (TABLE pg_stat_replication)"
    )
    if not is_possible:
        return False
    files = "SELECT name FROM pg_ls_waldir() WHERE name ~ '^[0-9A-F]{24}$'"
    old = set(_ask(files))
    for _ in range(2):  # One file may have been made ahead of need.
        _ask("SELECT pg_switch_wal()")
        _ask("CHECKPOINT")
        if old.isdisjoint(_ask(files)):
            return True
    return False


def _has_older_transaction(mark: str) -> bool:
    return bool(
        _ask(
            "SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid() AND greatest(age(backend_xid),"
            " CASE WHEN datname = current_database() THEN age(backend_xmin) END) >= age(%s::xid)",
            mark,
        )
    )


def _rewrite(table: str, mark: str) -> bool:
    """The proof is a new file, and a `relfrozenxid` past the mark: no row deleted before that was copied."""
    state = "SELECT relfilenode, age(relfrozenxid) < age(%s::xid) FROM pg_class WHERE oid = %s::regclass"
    [(old_file, _)] = _ask(state, mark, table)
    _ask(f"VACUUM (FULL, SKIP_LOCKED) {table}")
    [(new_file, is_past_mark)] = _ask(state, mark, table)
    return bool(new_file != old_file and is_past_mark)


def _erase_sqlite() -> None:
    # First too, as VACUUM adds a copy of the whole database to a log that a reader keeps from emptying.
    _wait_until(_empty_log)
    file = Path(connection.settings_dict["NAME"])
    if file.exists() and shutil.disk_usage(file.parent).free < (needed := 2 * file.stat().st_size):
        raise NotErased(f"The server's disk is too full. It needs {math.ceil(needed / 1e6):,} MB free.")
    try:
        _ask("DROP TABLE IF EXISTS sqlite_stat4")  # Where some builds' ANALYZE keeps samples.
        _ask("VACUUM")
    finally:
        _wait_until(_empty_log)  # After a failure, this gives the space back.


def _empty_log() -> bool:
    # Writers are held up for as long as a checkpoint waits.
    with _busy_timeout(LOCK_WAIT_MS):
        [(busy, *_)] = _ask("PRAGMA wal_checkpoint(TRUNCATE)")
    return not busy


@contextmanager
def _busy_timeout(milliseconds: int) -> Iterator[None]:
    [(usual,)] = _ask("PRAGMA busy_timeout")
    _ask(f"PRAGMA busy_timeout = {milliseconds}")
    try:
        yield
    finally:
        _ask(f"PRAGMA busy_timeout = {usual}")


def _wait_until(done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not done():
        if time.monotonic() >= deadline:
            raise NotErased(BEING_READ)
        time.sleep(0.2)


def _ask(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values or None)
        return list(cursor.fetchall()) if cursor.description else []
