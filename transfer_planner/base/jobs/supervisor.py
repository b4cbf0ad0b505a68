import logging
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
def supervised_worker() -> Iterator[None]:
    """Keeps one Celery worker alive for as long as the block runs."""
    over = threading.Event()
    thread = threading.Thread(target=_supervise, args=[over], name="supervisor", daemon=True)
    thread.start()
    try:
        yield
    finally:
        over.set()
        thread.join()


def _supervise(over: threading.Event) -> None:
    while not over.is_set():
        # In a session of its own, so that Ctrl-C reaches only us and the worker is ended once, in order.
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", "transfer_planner.base.jobs.embedded_worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        while worker.poll() is None and not over.wait(WATCH_SECONDS):
            pass
        _end(worker)
        if not over.is_set():
            logger.error("The worker ended with status %s. Starting another.", worker.returncode)
            over.wait(min(RESTART_DELAY_SECONDS, settings.JOB_HEARTBEAT_SECONDS))


def _end(worker: subprocess.Popen[bytes]) -> None:
    try:
        worker.communicate(timeout=GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        worker.kill()
        worker.wait()
