"""The worker's end of `isolated`. A crash or a runaway there costs one job, not the worker."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, Self

import psutil

# Not -m, which would load `isolated` a second time, with a second Refusal, when the function imports it.
COMMAND = [sys.executable, "-P", "-c", "from transfer_planner.base.jobs.isolated import main; main()"]


class IsolatedProcess:
    def __init__(self, function: str, request: dict[str, Any]) -> None:
        line = json.dumps(request)
        self._process = subprocess.Popen(
            [*COMMAND, function], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._news: dict[str, Any] = {}
        self._news_lock = threading.Lock()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._send(line)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        # Its whole group, as it may have started a compiler.
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
        self._reader.join()
        with suppress(BrokenPipeError):
            self._process.__exit__(None, None, None)

    def wait(self, seconds: float | None = None) -> bool:
        """True once the process has said all that it will."""
        self._reader.join(seconds)
        return not self._reader.is_alive()

    def take_news(self) -> dict[str, Any]:
        """The latest of each thing that it said since the last call. Overtaken results are dropped."""
        with self._news_lock:
            news, self._news = self._news, {}
        return news

    def megabytes(self) -> float:
        """Resident memory, with that of whatever it has started."""
        resident = 0
        with suppress(psutil.Error):
            leader = psutil.Process(self._process.pid)
            for process in [leader, *leader.children(recursive=True)]:
                with suppress(psutil.Error):
                    resident += process.memory_info().rss
        return resident / 2**20

    def ask_to_stop(self) -> None:
        self._send("stop")

    def _send(self, line: str) -> None:
        assert self._process.stdin
        # If it has died, wait() says so.
        with suppress(BrokenPipeError):
            self._process.stdin.write(f"{line}\n".encode())
            self._process.stdin.flush()

    def _read(self) -> None:
        assert self._process.stdout
        for line in self._process.stdout:
            if line.endswith(b"\n"):  # Otherwise it was cut short by a kill.
                message = json.loads(line)
                with self._news_lock:
                    self._news |= {name: value for name, value in message.items() if value is not None}
