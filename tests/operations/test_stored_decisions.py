"""Decisions that release 0.1.0 stored on rows of advice, what it kept of edits, and its plans' labels."""

import json
import sqlite3
import sys
from contextlib import closing

from tests.support.operating import RELEASED_DATABASES, installation_from, operate

FULL = next(dump for dump in RELEASED_DATABASES if dump.stem == "0.1.0_full")


def test_they_become_decisions_on_the_move(tmp_path):
    folder = installation_from(FULL, tmp_path / "data")
    with closing(sqlite3.connect(folder / "db.sqlite3")) as database, database:
        database.execute("UPDATE placement_suggestion SET state = 'rejected'")
        database.execute(
            "INSERT INTO placement_suggestion VALUES (3, 'ash', 'cherry', '{\"K\": 1}', '', 'accepted', 1)"
        )
        document = json.loads(database.execute("SELECT document FROM special_needs_study").fetchone()[0])
        loser, gainer = document["schools"]
        move = {
            "program": "6:1",
            "from": loser["id"],
            "to": gainer["id"],
            "classes": 1,
            "verdict": "accepted",
        }
        loser["classes"], gainer["classes"] = {}, {"6:1": 1}
        database.execute("UPDATE special_needs_advice SET decisions = '[]'")
        database.execute(
            "UPDATE special_needs_study SET document = ?, decisions = ?",
            (json.dumps(document), json.dumps([move])),
        )

    operate(folder, "migrate", "--skip-checks", program=(sys.executable, "-m", "django"))

    with closing(sqlite3.connect(folder / "db.sqlite3")) as database:
        placed = database.execute(
            "SELECT destination, accepted FROM placement_decision ORDER BY 1"
        ).fetchall()
        moves = json.loads(database.execute("SELECT decisions FROM special_needs_study").fetchone()[0])
        editors = database.execute("SELECT user_id FROM workbench_handedit").fetchall()
        revisions = database.execute("SELECT revision, data_revision FROM district_scenario").fetchall()
        labels = {label for (label,) in database.execute("SELECT label FROM planning_plan")}
    assert "Existing routes" in labels and "Today's routes" not in labels
    assert editors and (None,) not in editors
    assert all(revision == data for revision, data in revisions) and max(revisions) > (1, 1)
    assert placed == [("beech", 0), ("cherry", 1)]
    assert moves == [move | {"before": {"from": 1, "to": 0}}]
