"""A whole installation with two districts, whose processes may be killed and whose runs can be watched."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
import sqlalchemy

from tests.support import servers
from tests.support.application import started, user_environment
from tests.support.visitor import Visitor

SET_UPS = ("embedded", "postgres")
ROOT = Path(__file__).resolve().parents[2]
RUN = """
    SELECT job.id AS job_id, state, attempt, error, best, plan_id, totals
    FROM planning_run run
    JOIN jobs_job job ON job.id = run.job_id
    LEFT JOIN planning_plan plan ON plan.id = run.plan_id
    WHERE run.id = :id
"""


def is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    return False


class Installation:
    def __init__(self, folder: Path, redis: servers.Redis | None, variables: dict[str, str]) -> None:
        self.folder, self.redis = folder, redis
        self.variables = variables | {"TRANSFER_PLANNER_DATA": str(folder / "data")}
        url = variables.get("DATABASE_URL", f"sqlite:///{folder / 'data/db.sqlite3'}")
        self._database = sqlalchemy.create_engine(url.replace("postgres:", "postgresql+psycopg2:"))
        self._processes = ExitStack()
        self.districts: list[list[Visitor]] = []

    def start(self, **variables: str) -> None:
        self.application = self._processes.enter_context(started(self.folder, **self.variables | variables))
        for visitors in self.districts:
            for visitor in visitors:
                visitor.url = self.application.url

    def stop(self) -> None:
        self._processes.close()
        self._database.dispose()

    def kill(self) -> None:
        """Every process at once, as a power cut would. They are frozen first, so that none can react."""
        web = psutil.Process(self.application.process.pid)
        family = [web, *web.children(recursive=True)]
        for action in (psutil.Process.suspend, psutil.Process.kill):
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    action(process)
        self.stop()

    def seed(self, planners: int) -> None:
        printed = subprocess.check_output(
            [sys.executable, "-m", "tests.support.seed", str(planners)],
            cwd=ROOT,
            env=user_environment(**self.variables),
        )
        self.districts = [
            [Visitor(self.application.url, **visitor) for visitor in district]
            for district in json.loads(printed)
        ]

    def add_worker(self) -> psutil.Process:
        """One more, started as docker-compose.yml starts it."""
        command = [sys.executable, "-m", "celery", "--app", "transfer_planner", "worker"]
        with (self.folder / "workers.log").open("ab") as log:
            worker = subprocess.Popen(command, env=user_environment(**self.variables), stdout=log, stderr=log)
        self._processes.enter_context(worker)
        self._processes.callback(worker.terminate)
        return psutil.Process(worker.pid)

    def worker(self) -> psutil.Process:
        """The one that `start` keeps alive."""
        return servers.wait_for(lambda: self._descendants("jobs.embedded_worker"), "the worker")[0]

    def solvers(self) -> list[psutil.Process]:
        return self._descendants("isolated_solver:call")

    def _descendants(self, argument: str) -> list[psutil.Process]:
        found = []
        for process in psutil.Process(self.application.process.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                if argument in " ".join(process.cmdline()):
                    found.append(process)
        return found

    def query(self, sql: str, **values: Any) -> list[dict[str, Any]]:
        with self._database.connect() as connection:
            return [dict(row) for row in connection.execute(sqlalchemy.text(sql), values).mappings()]

    def run(self, run_id: int) -> dict[str, Any]:
        [run] = self.query(RUN, id=run_id)
        return run | {key: json.loads(run[key]) for key in ("best", "totals") if isinstance(run[key], str)}

    def best_of(self, run_id: int) -> dict[str, Any]:
        """Waits until the run has a best plan so far."""
        return dict(servers.wait_for(lambda: self.run(run_id)["best"], f"a plan from run {run_id}", 90))

    def ended(self, run_id: int) -> dict[str, Any]:
        servers.wait_for(
            lambda: self.run(run_id)["state"] not in ("queued", "running"), f"run {run_id} to end", 60
        )
        return self.run(run_id)


@contextmanager
def installed(folder: Path, set_up: str, planners: int = 1, **variables: str) -> Iterator[Installation]:
    with ExitStack() as cleanup:
        redis = None
        if set_up == "postgres":
            redis = servers.Redis()
            cleanup.callback(redis.kill)
            redis.start()
            variables |= {"DATABASE_URL": cleanup.enter_context(servers.postgres()), "REDIS_URL": redis.url}
        installation = Installation(folder, redis, variables)
        cleanup.callback(installation.stop)
        installation.start()
        installation.seed(planners)
        yield installation
