"""The purge, down to the database's own bytes, beside backups and on a full disk. The names are synthetic."""

import io
import resource
import sqlite3
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.management import call_command
from django.db import connection, connections, transaction
from django.urls import reverse

from tests.support.importing import Wizard, workbook
from tests.web.api.conftest import Api
from tests.web.conftest import signed_in
from transfer_planner.base.accounts.models import AuditEntry, Role
from transfer_planner.base.core.forms import TICKET
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_waiting_jobs
from transfer_planner.base.operations import backup, erasing, tables
from transfer_planner.papers.spreadsheets import xlsx
from transfer_planner.scenarios.district.models import School
from transfer_planner.scenarios.imports.importing import Import
from transfer_planner.year.children import purge
from transfer_planner.year.children.models import Child

SURNAME = "Quillfeather"
TABLE = Child._meta.db_table


def ask(statement, *values, on=connection):
    with on.cursor() as cursor:
        cursor.execute(statement, values or None)
        return cursor.fetchall() if cursor.description else None


@pytest.fixture
def on_disk(transactional_db, tmp_path, monkeypatch, settings):
    """The tests' SQLite database is in memory, so it is copied to a file."""
    settings.DATA_DIR = tmp_path
    monkeypatch.setattr(erasing, "PATIENCE_SECONDS", 0.3)
    monkeypatch.setattr(purge, "RETRY_AFTER", timedelta(0))
    monkeypatch.setattr(queue, "_send", lambda job_ids: True)
    if connection.vendor == "postgresql":
        ask(f"ALTER TABLE {TABLE} SET (autovacuum_enabled = off)")
        yield
        return
    usual = connections["default"]
    usual.ensure_connection()
    with closing(sqlite3.connect(tmp_path / "db.sqlite3")) as file:
        usual.connection.backup(file)
    connections["default"] = type(usual)(usual.settings_dict | {"NAME": str(tmp_path / "db.sqlite3")})
    ask("PRAGMA secure_delete = OFF")  # As most builds have it.
    yield
    connection.close()
    connections["default"] = usual


@pytest.fixture
def admin(on_disk, make_user):
    admin = make_user(Role.ADMIN)
    enrol(admin, SURNAME, 300)
    return admin


def enrol(user, surname, count):
    school, _ = School.objects.get_or_create(district=user.district, key="ash")
    where = {"district": user.district, "zoned": school, "attending": school}
    Child.objects.bulk_create(Child(name=f"{n} {surname}", student_id=f"S{n}", **where) for n in range(count))


def files_with_names():
    if connection.vendor == "sqlite":
        files = Path(connection.settings_dict["NAME"]).parent.glob("db.sqlite3*")
        # Not the index of the log: closing it here would drop SQLite's locks on it.
        return [
            file for file in files if file.suffix != ".sqlite3-shm" and SURNAME.encode() in file.read_bytes()
        ]
    ask("CHECKPOINT")
    return ask(
        "SELECT file FROM pg_database, pg_ls_dir('base/' || oid) file WHERE datname = current_database()"
        " AND position(%s IN pg_read_binary_file('base/' || oid || '/' || file, 0, 1e8::int, true)) > 0",
        SURNAME.encode(),
    )


def log_has_names():
    holds = "position(%s IN pg_read_binary_file('pg_wal/' || name)) > 0"
    return bool(ask(f"SELECT name FROM pg_ls_waldir() WHERE {holds}", SURNAME.encode()))


def samples():
    return ask("SELECT attname FROM pg_stats WHERE histogram_bounds::text LIKE %s", f"%{SURNAME}%")


def only_on(vendor):
    if connection.vendor != vendor:
        pytest.skip(f"It is about {vendor}.")


def purged(admin):
    return Api(admin).post("children/purge/", {"confirm": "Riverside"})


def state(admin):
    return Api(admin).get("children/purge/").json()


def work():
    """What a worker does."""
    queue.upkeep.send(None)
    run_waiting_jobs()


@contextmanager
def running_backup():
    """Paused once it has read the children."""
    reached, go_on, dump, own = threading.Event(), threading.Event(), tables.dump, connections["default"]

    def dump_and_pause(model, output):
        table = dump(model, output)
        if table.name == TABLE:
            reached.set()
            assert go_on.wait(60), "The purge waited for the backup."
        return table

    def write():
        connections["default"] = own.copy()
        with closing(connections["default"]):
            backup.write_backup(io.BytesIO())

    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor() as pool:
        patch.setattr(tables, "dump", dump_and_pause)
        written = pool.submit(write)
        try:
            assert reached.wait(60), written.exception(0)
            yield
        finally:
            go_on.set()
        written.result()


@contextmanager
def no_file_beyond(size):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def test_a_purge_gives_way_to_a_backup_says_so_and_finishes_afterwards(admin):
    assert state(admin)["state"] == "never"
    with running_backup():
        assert purged(admin).json() == {"removed": 300}
        assert files_with_names()
        assert state(admin)["state"] == "unfinished"
        page = signed_in(admin).get(reverse("children:year_end")).text
        assert "not finished" in page and "A backup or another long task" in page
        assert "not finished" in signed_in(admin).get(reverse("children:index")).text
    enrol(admin, "Newcomer", 2)
    work()
    assert files_with_names() == []
    assert state(admin)["state"] == "finished"
    assert (Child.objects.count(), Job.objects.get().state) == (2, "done")
    assert AuditEntry.objects.filter(action="names.erase").count() == 1


def test_the_write_ahead_log_is_dropped_or_else_named(admin):
    only_on("postgresql")
    ask("SET wal_recycle = on; SET log_min_error_statement = error")  # As they are outside Compose.
    purged(admin)
    ask("RESET wal_recycle; RESET log_min_error_statement")
    *_, messages, log = state(admin)["remains"]
    assert log_has_names() and "write-ahead log" in log and "may quote a name" in messages
    purged(admin)
    assert not log_has_names() and "PostgreSQL" not in str(state(admin)["remains"])


def test_a_rewrite_that_kept_rows_or_was_skipped_is_not_believed(admin, monkeypatch):
    only_on("postgresql")
    monkeypatch.setattr(erasing, "_has_older_transaction", lambda mark: False)  # As with a standby's reader.
    with closing(connection.copy()) as other:
        ask("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1", on=other)
        purged(admin)
        assert files_with_names() and state(admin)["state"] == "unfinished"
    with closing(connection.copy()) as other:
        ask(f"BEGIN; LOCK {TABLE} IN ACCESS SHARE MODE", on=other)
        work()
        assert state(admin)["state"] == "unfinished"


def test_names_are_never_sampled_and_old_samples_go_without_a_superuser(admin):
    only_on("postgresql")
    ask(f"ANALYZE {TABLE}")
    assert samples() == []
    for clear in (lambda: call_command("migrate", verbosity=0), lambda: purge_as_owner(admin)):
        ask(f"ALTER TABLE {TABLE} ALTER name SET STATISTICS -1; ANALYZE {TABLE}")  # As 0.1.0 left it.
        assert samples() == [("name",)]
        clear()
        ask(f"ANALYZE {TABLE}")
        assert samples() == []
    assert files_with_names() == []
    assert state(admin)["state"] == "finished"


def purge_as_owner(admin):
    ask(f"CREATE ROLE plain; ALTER DATABASE {connection.settings_dict['NAME']} OWNER TO plain")
    for table in connection.introspection.table_names():
        ask(f"ALTER TABLE {table} OWNER TO plain")
    ask("SET ROLE plain")
    try:
        purge.purge_names(admin)
    finally:
        ask("RESET ROLE; REASSIGN OWNED BY plain TO CURRENT_USER; DROP ROLE plain")


def test_on_a_full_disk_it_says_how_far_it_got_and_finishes_once_there_is_room(admin):
    only_on("sqlite")
    browser = signed_in(admin)
    ask("PRAGMA wal_checkpoint(TRUNCATE)")
    browser.raise_request_exception = False
    with no_file_beyond(0):
        page = browser.post(reverse("children:purge"), {"confirm": "Riverside", TICKET: "first"})
    assert page.status_code == 507 and Child.objects.count() == 300
    with no_file_beyond(20_000):
        page = browser.post(reverse("children:purge"), {"confirm": "Riverside"})
    assert "The names were not removed" in page.text and Child.objects.count() == 300

    with no_file_beyond(Path(connection.settings_dict["NAME"]).stat().st_size * 2 // 3):
        assert purged(admin).json() == {"removed": 300}
    assert files_with_names()
    assert "disk may be full" in state(admin)["remains"][0]
    work()
    assert files_with_names() == []
    assert "rewritten and checked" in browser.get(reverse("children:year_end")).text


def test_a_purge_that_waited_for_an_import_takes_the_workbook_that_it_kept(admin, monkeypatch, tmp_path):
    commit = Import.commit

    def commit_with_a_purge_waiting(job):
        commit(job)
        transaction.on_commit(lambda: purge.purge_names(admin))

    monkeypatch.setattr(Import, "commit", commit_with_a_purge_waiting)
    schools = [["School", "Address", "Ready", "Bell"], *([name, "1 Main St", 740, 800] for name in "AB")]
    book = workbook(Schools=schools, Transfers=[["From", "To", "Students"], ["A", "B", 4]])
    Wizard(signed_in(admin), reverse("imports:new"), book).commit()
    assert not Child.objects.exists() and not list(tmp_path.glob(".imports/*/*"))


def test_no_workbook_passes_through_the_temporary_folder(rf, monkeypatch, tmp_path):
    """A kill or a full disk would leave it there, where no purge looks."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "missing"))
    assert xlsx([{"name": "Riders", "head": ["Name"], "rows": [[SURNAME]], "clocks": []}], "Riders")
    assert rf.post("/", {"file": io.BytesIO(bytes(3_000_000))}).FILES["file"].size == 3_000_000
