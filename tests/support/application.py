"""The real product, started as a user starts it."""

import os
import re
import signal
import sqlite3
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from tests.support.servers import wait_for

COMMAND = (sys.executable, "-m", "transfer_planner")
# The database of the first new installation. Later ones begin with a copy, which spares them the migrations.
_migrated = sqlite3.connect(":memory:")


@dataclass
class Application:
    process: subprocess.Popen[bytes]
    log: Path
    url: str
    first_admin_link: str | None


def user_environment(**variables: str) -> dict[str, str]:
    """A user's shell, without the tests' settings. Tiles come from a loopback address that has none.

    A second web process would cost each test a second.
    """
    inherited = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    own = {"TRANSFER_PLANNER_TILE_URL": "/static/no-such-tile.png", "TRANSFER_PLANNER_WEB_PROCESSES": "1"}
    return inherited | own | variables


@contextmanager
def started(folder: Path, command: Sequence[str | Path] = COMMAND, **variables: str) -> Iterator[Application]:
    log, database = folder / "application.log", folder / "data/db.sqlite3"
    may_copy = command == COMMAND and "DATABASE_URL" not in variables and not database.parent.exists()
    has_copy = _migrated.execute("SELECT 1 FROM sqlite_master").fetchone()
    if may_copy and has_copy:
        database.parent.mkdir(mode=0o700)
        with closing(sqlite3.connect(database)) as new:
            _migrated.backup(new)
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, "start", "--port", "0", "--data", "data"],
            cwd=folder,
            env=user_environment(**variables),
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        wait_for(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None, "the application", 90)
        assert process.poll() is None, log.read_text()
        if may_copy and not has_copy:
            with closing(sqlite3.connect(database)) as new:
                new.backup(_migrated)
        address, *link = re.findall(r"http://127\.0\.0\.1:\S+", log.read_text())
        yield Application(process, log, address.rstrip("/"), link[0] if link else None)
    finally:
        process.send_signal(signal.SIGINT)
        try:
            process.wait(20)
        finally:
            process.kill()
