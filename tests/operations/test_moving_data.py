"""`backup` and `restore` as commands: between releases, and between kinds of database."""

import json
import sqlite3
import stat
import sys
import zipfile
from contextlib import closing
from functools import cache

import pytest

from tests.support.operating import RELEASED_DATABASES, installation_from, operate

DJANGO = (sys.executable, "-m", "django")
OPEN_EVERYTHING = (sys.executable, "-m", "tests.support.open_everything")
PAGES = {"district.Scenario", "planning.Run", "planning.Plan", "analyses.Analysis", "publishing.Publication"}
# A database with a backup beside it has a row in every table.
RELEASED_BACKUPS = sorted(RELEASED_DATABASES[0].parent.glob("*.zip"))
FULL_PAGES = PAGES | {
    "comparing.Search",
    "placement.Study",
    "replanning.Replan",
    "reports.Packet",
    "special_needs.Advice",
    "special_needs.Study",
}


def contents(folder, *arguments, **variables):
    return json.loads(operate(folder, *arguments, program=OPEN_EVERYTHING, **variables).stdout)


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    """The contents of a released database. Each is migrated and opened once."""
    return cache(
        lambda dump: contents(installation_from(dump, tmp_path_factory.mktemp("old") / "data"), "--pages")
    )


@pytest.mark.parametrize("dump", RELEASED_DATABASES, ids=lambda dump: dump.stem)
def test_each_releases_database_migrates_and_opens(dump, migrated):
    expected = FULL_PAGES if dump.with_suffix(".zip") in RELEASED_BACKUPS else PAGES
    assert set(migrated(dump)["opened"]) >= expected | {"accounts:people", "travel:index"}


@pytest.mark.parametrize("backup", RELEASED_BACKUPS, ids=lambda backup: backup.stem)
def test_each_releases_backup_restores_and_moves_with_nothing_lost(
    backup, migrated, tmp_path, empty_postgres
):
    """On to PostgreSQL and on to SQLite, and for the newest, from each by a backup of this release."""
    expected = migrated(backup.with_suffix(".sql"))["rows"]
    with zipfile.ZipFile(backup) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        files = {name: archive.read(f"files/{name}") for name in manifest["files"]}
    assert files and "secret-key" not in files
    for table in manifest["tables"]:
        assert len(expected[table["name"]]) >= table["rows"] > 0, table["name"]

    laptop, server, back = tmp_path / "laptop", tmp_path / "server", tmp_path / "back"
    operate(laptop, "restore", backup)
    operate(server, "restore", backup, DATABASE_URL=empty_postgres)
    assert contents(laptop)["rows"] == contents(server, DATABASE_URL=empty_postgres)["rows"] == expected
    for folder in (laptop, server):
        assert {name: (folder / name).read_bytes() for name in files} == files
    if backup != RELEASED_BACKUPS[-1]:
        return

    moved = tmp_path / "move.zip"
    (laptop / "upload.csv").write_text("school,students\n")
    operate(laptop, "backup", moved)
    assert stat.S_IMODE(moved.stat().st_mode) == 0o600
    operate(server, "restore", moved, "--replace", DATABASE_URL=empty_postgres)
    piped = operate(server, "backup", "-", DATABASE_URL=empty_postgres).stdout
    operate(back, "restore", "-", given=piped)
    assert contents(back)["rows"] == expected
    for name in ("upload.csv", "secret-key", *files):
        assert (back / name).read_bytes() == (laptop / name).read_bytes()


def test_an_older_backup_is_migrated_as_it_is_restored(tmp_path, empty_postgres):
    old, backup = tmp_path / "old", tmp_path / "old.zip"
    operate(old, "migrate", "planning", "0001", "--skip-checks", program=DJANGO)
    with closing(sqlite3.connect(old / "db.sqlite3")) as database, database:
        database.execute("INSERT INTO accounts_district (name) VALUES ('Riverside')")
    operate(old, "backup", backup)

    operate(tmp_path / "new", "restore", backup, DATABASE_URL=empty_postgres)

    operate(
        tmp_path / "new", "migrate", "--check", "--skip-checks", program=DJANGO, DATABASE_URL=empty_postgres
    )
    rows = contents(tmp_path / "new", DATABASE_URL=empty_postgres)["rows"]
    assert [district["name"] for district in rows["accounts_district"]] == ["Riverside"]


def test_refusals_name_the_cause_and_leave_no_file(tmp_path):
    def refusal(*arguments):
        return operate(tmp_path / "data", *arguments, status=2).stderr.decode()

    notes = tmp_path / "notes.txt"
    notes.write_text("keep me")
    assert "nothing to back up" in refusal("backup", notes, "--replace")
    assert "already exists" in refusal("backup", notes)
    assert "inside the data folder" in refusal("backup", tmp_path / "data/backup.zip")
    assert f"{notes}: this is not a Transfer Planner backup" in refusal("restore", notes)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["data", "notes.txt"]
    assert notes.read_text() == "keep me"


def test_start_refuses_a_newer_releases_database(tmp_path):
    folder = installation_from(RELEASED_DATABASES[0], tmp_path / "data")
    with closing(sqlite3.connect(folder / "db.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (NULL, 'district', '9999_later', '2030-01-01')"
        )
    assert b"from a newer release" in operate(folder, "start", "--port", "0", status=2).stderr
