"""The worker that `transfer-planner start` runs."""

import warnings

from celery.exceptions import SecurityWarning

from transfer_planner.base.jobs.supervisor import leave_with_parent
from transfer_planner.celery import app

if __name__ == "__main__":
    # Celery's advice to a root user names an option that `start` does not have.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    leave_with_parent()
    app.worker_main(["--quiet", "worker", "--without-gossip", "--without-mingle", "--without-heartbeat"])
