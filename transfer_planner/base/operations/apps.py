from pathlib import Path
from typing import Any

from celery import signals
from django.apps import AppConfig
from django.conf import settings

from transfer_planner.base.core import data_folder


class OperationsConfig(AppConfig):
    name = "transfer_planner.base.operations"

    def ready(self) -> None:
        signals.setup_logging.connect(_keep_our_logging)
        signals.worker_init.connect(_hold_off_restores)
        if settings.WORKER_ALIVE_FILE:
            signals.heartbeat_sent.connect(_show_signs_of_life)


def _keep_our_logging(**_: Any) -> None:
    """Celery sets up a format and a level of its own, unless something listens for this signal."""


def _hold_off_restores(**_: Any) -> None:
    data_folder.mark_in_use(settings.DATA_DIR)


def _show_signs_of_life(**_: Any) -> None:
    """The loop that takes messages calls this, so the file ages when that loop is stuck or has no broker."""
    Path(settings.WORKER_ALIVE_FILE).touch()
