"""The processes that `start` keeps alive beside itself."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

logger = logging.getLogger(__name__)

WATCH_SECONDS = 0.2
RESTART_DELAY_SECONDS = 2
GRACE_SECONDS = 10


@contextmanager
def supervised(name: str, module: str, *descriptors: int) -> Iterator[None]:
    """Keeps a module running for as long as the block does. It inherits the descriptors, as its arguments."""
    over = threading.Event()
    thread = threading.Thread(
        target=_supervise, args=[over, name, module, descriptors], name="supervisor", daemon=True
    )
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def leave_with_parent() -> None:
    """Our standard input closes when the parent asks, and also when it is killed, so none is left behind."""

    def watch() -> None:
        while os.read(sys.stdin.fileno(), 1):
            pass
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()


def _supervise(over: threading.Event, name: str, module: str, descriptors: tuple[int, ...]) -> None:
    while not over.is_set():
        # In a session of its own, so that Ctrl-C reaches only us and the child is ended once, in order.
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", module, *map(str, descriptors)],
            pass_fds=descriptors,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        while child.poll() is None and not over.wait(WATCH_SECONDS):
            pass
        _end(child)
        if not over.is_set():
            logger.error("The %s ended with status %s. Starting another.", name, child.returncode)
            over.wait(min(RESTART_DELAY_SECONDS, settings.JOB_HEARTBEAT_SECONDS))


def _end(child: subprocess.Popen[bytes]) -> None:
    try:
        child.communicate(timeout=GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()
