"""`transfer-planner start` as a process: what it leaves behind, and how it refuses."""

import signal
import socket
import stat
import subprocess
from contextlib import suppress

import psutil
import pytest

from tests.support.application import COMMAND, started, user_environment
from tests.support.servers import free_port, wait_for
from tests.support.visitor import Visitor


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


@pytest.mark.parametrize(("ending", "status"), [(signal.SIGINT, 0), (signal.SIGKILL, -signal.SIGKILL)])
def test_ending_it_mid_solve_leaves_no_process_and_keeps_the_plan(visit, tmp_path, ending, status):
    with started(tmp_path, TRANSFER_PLANNER_WEB_PROCESSES="2") as application:
        with visit(application) as director:
            director.create_account()
            director.open_example("Fort Smith")
            director.start_solving(seconds=600)
            director.wait_for_a_first_plan()
        family = psutil.Process(application.process.pid).children(recursive=True)
        assert len(family) >= 3
        first = psutil.Process(application.process.pid)
        first.suspend()
        try:
            assert Visitor(application.url, {}).get("/healthz").ok, "The second web process must answer."
        finally:
            first.resume()

        application.process.send_signal(ending)

        assert application.process.wait(15) == status
        wait_for(lambda: not any(map(is_alive, family)), "the worker and the solver to end", 15)

    assert stat.S_IMODE((tmp_path / "data/secret-key").stat().st_mode) == 0o600
    with started(tmp_path) as application, visit(application) as director:
        assert application.first_admin_link is None
        director.sign_in()
        director.follow("Fort Smith")
        director.page.get_by_role("link", name="Lowest cost").click()
        director.sees("The search was stopped early")


def refusal(folder, *arguments, **variables):
    command = [*COMMAND, "start", "--data", folder, *arguments]
    result = subprocess.run(
        command, env=user_environment(**variables), capture_output=True, text=True, timeout=60
    )
    assert result.returncode == 2
    assert "Traceback" not in result.stderr
    return result.stderr


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        assert f"cannot listen on port {port}" in refusal(tmp_path, "--port", port)


def test_a_data_folder_that_is_a_file_is_named(tmp_path):
    (tmp_path / "notes").touch()
    assert "cannot use the data folder" in refusal(tmp_path / "notes", "--port", "0")


def test_a_database_that_is_down_is_named(tmp_path):
    url = f"postgres://planner@127.0.0.1:{free_port()}/planner"
    assert "cannot use the database" in refusal(tmp_path, "--port", "0", DATABASE_URL=url)
