import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F
from django.utils import timezone

from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.jobs.models import Job

logger = logging.getLogger(__name__)

STOP_CHECK_SECONDS = 0.2

worker_is_leaving = threading.Event()


class ClaimLost(Exception):
    """The job was deleted or given to another worker, so this attempt's results are not wanted."""


class Attempt:
    """One worker's hold on one job, and all that a handler needs in order to talk to it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._held = Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempt=job.attempt)
        self._told_to_stop = False
        self._next_stop_check = 0.0

    @classmethod
    def claim(cls, job_id: int) -> Self | None:
        """None if the job is no longer queued, as when a broker delivers it twice."""
        now = timezone.now()
        with transaction.atomic():
            claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
                state=Job.State.RUNNING, attempt=F("attempt") + 1, started_at=now, heartbeat_at=now
            )
            return cls(Job.objects.get(pk=job_id)) if claimed else None

    def report(self, phase: str, fraction: float) -> None:
        self._held.update(phase=phase[:200], fraction=min(max(fraction, 0), 1))

    def should_stop(self) -> bool:
        """Cheap enough for a loop. A handler that is told to stop saves what it has and returns."""
        if not self._told_to_stop and time.monotonic() >= self._next_stop_check:
            self._next_stop_check = time.monotonic() + STOP_CHECK_SECONDS
            wanted = self._held.filter(stop_requested=False).exists()
            self._told_to_stop = worker_is_leaving.is_set() or not wanted
        return self._told_to_stop

    @contextmanager
    def saving(self) -> Iterator[None]:
        """A transaction for results, which goes ahead only while this attempt still holds the job."""
        with locked(self.job):
            if not self._held.update(heartbeat_at=timezone.now()):
                raise ClaimLost
            yield

    def finish(self) -> None:
        state = Job.State.STOPPED if self._told_to_stop else Job.State.DONE
        self._held.update(state=state, fraction=1, finished_at=timezone.now())

    def fail(self, message: str) -> None:
        self._held.update(state=Job.State.FAILED, error=message, finished_at=timezone.now())

    @contextmanager
    def heartbeat(self) -> Iterator[None]:
        over = threading.Event()
        thread = threading.Thread(target=self._beat_until, args=[over], daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()

    def _beat_until(self, over: threading.Event) -> None:
        while not over.wait(settings.JOB_HEARTBEAT_SECONDS):
            try:
                self._held.update(heartbeat_at=timezone.now())
            except DatabaseError as error:
                logger.warning("%s missed a heartbeat: %s", self.job, error)
            finally:
                connection.close()
