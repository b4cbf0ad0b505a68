"""Fields that release 0.1.0 stored unread, under names that now have a meaning."""

import json
import sqlite3
import sys
from contextlib import closing

from tests.support.operating import RELEASED_DATABASES, installation_from, operate

FULL = next(dump for dump in RELEASED_DATABASES if dump.stem == "0.1.0_full")
COLUMNS = {"district_scenario": "extra", "planning_snapshot": "document"}


def test_they_are_kept_under_other_names(tmp_path):
    folder = installation_from(FULL, tmp_path / "data")
    with closing(sqlite3.connect(folder / "db.sqlite3")) as database, database:
        for table, column in COLUMNS.items():
            database.execute(
                f"UPDATE {table} SET {column} = json_set({column}, '$.afternoon', 'yes', '$.remedies', 2)"
            )

    operate(folder, "migrate", "--skip-checks", program=(sys.executable, "-m", "django"))

    with closing(sqlite3.connect(folder / "db.sqlite3")) as database:
        for table, column in COLUMNS.items():
            kept = json.loads(database.execute(f"SELECT {column} FROM {table}").fetchone()[0])
            assert (kept["uploaded_afternoon"], kept["uploaded_remedies"]) == ("yes", 2)
            assert not kept.keys() & {"afternoon", "remedies"}
