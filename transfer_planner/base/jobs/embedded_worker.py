"""The worker that `transfer-planner start` runs. It leaves when its standard input closes.

That happens when the parent asks, and also when the parent is killed, so it is never left behind.
"""

import os
import signal
import sys
import threading
import warnings

from celery.exceptions import SecurityWarning

from transfer_planner.celery import app


def leave_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    # Celery's advice to a root user names an option that `start` does not have.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    app.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"])
