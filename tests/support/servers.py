"""Throwaway PostgreSQL and Redis servers on loopback."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import yaml

from tests.support import programs

Found = TypeVar("Found")
COMPOSE = Path(__file__).parents[2] / "docker-compose.yml"


def wait_for(condition: Callable[[], Found | None], what: str, seconds: float = 30) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Waited {seconds} s for {what}."
        time.sleep(0.05)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(command: list[Any], **options: Any) -> Iterator[None]:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options) as server:
        try:
            yield
        finally:
            server.send_signal(signal.SIGINT)


@contextmanager
def postgres() -> Iterator[str]:
    """Yields a DATABASE_URL."""
    binaries = programs.postgres_folder()
    assert binaries, "PostgreSQL is not installed. ./scripts/test installs it."
    port = str(free_port())
    with tempfile.TemporaryDirectory(prefix="transfer-planner-postgres-") as folder:
        options: dict[str, Any] = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        settings = ["-D", "data", "-U", "planner", "-A", "trust", "-E", "UTF8", "--no-sync", "--no-locale"]
        subprocess.run([binaries / "initdb", *settings], check=True, capture_output=True, **options)
        address = ["-h", "127.0.0.1", "-p", port]
        _, *like_compose = yaml.safe_load(COMPOSE.read_text())["services"]["postgres"]["command"]
        with running(
            [binaries / "postgres", "-D", "data", "-F", "-k", "", *address, *like_compose], **options
        ):
            probe = [str(binaries / "pg_isready"), "--quiet", *address]
            wait_for(lambda: subprocess.run(probe).returncode == 0, "PostgreSQL")
            yield f"postgres://planner@127.0.0.1:{port}/postgres"


class Redis:
    """A server that saves nothing, so each restart loses every message."""

    def __init__(self) -> None:
        self._port = free_port()
        self._server: subprocess.Popen[bytes] | None = None
        self.url = f"redis://127.0.0.1:{self._port}/0"

    def start(self) -> None:
        program = programs.redis()
        assert program, "Redis is not installed. ./scripts/test installs it."
        command = [program, "--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        self._server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_for(lambda: is_listening(self._port), "Redis")

    def kill(self) -> None:
        if self._server:
            self._server.kill()
            self._server.wait()


@contextmanager
def redis() -> Iterator[str]:
    """Yields a REDIS_URL."""
    server = Redis()
    try:
        server.start()
        yield server.url
    finally:
        server.kill()
