from datetime import timedelta

from django.db import models
from django.urls import reverse
from django.utils import timezone

from transfer_planner.base.accounts.models import DistrictOwned, User

LONG_WAIT = timedelta(seconds=20)


class Job(DistrictOwned):
    """One piece of background work. Its inputs and results are rows of the app that owns its kind.

    Several processes write these rows, so every change of state is a conditional update, never `save()`.
    """

    class State(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        STOPPED = "stopped"
        FAILED = "failed"

    ACTIVE = (State.QUEUED, State.RUNNING)

    kind = models.CharField(max_length=50)
    state = models.CharField(max_length=10, choices=State.choices, default=State.QUEUED, db_index=True)
    attempt = models.PositiveSmallIntegerField(default=0)
    stop_requested = models.BooleanField(default=False)
    phase = models.CharField(max_length=200, blank=True)
    fraction = models.FloatField(default=0)
    error = models.TextField(blank=True)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    sent_at = models.DateTimeField(default=timezone.now, help_text="When it was last offered to the broker.")
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"{self.kind} job {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("jobs:job", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def has_waited_long(self) -> bool:
        return timezone.now() - self.created_at > LONG_WAIT

    @property
    def percent(self) -> int:
        return round(self.fraction * 100)

    @property
    def seconds_taken(self) -> float | None:
        if self.started_at is None:
            return None
        return ((self.finished_at or timezone.now()) - self.started_at).total_seconds()


class Worker(models.Model):
    """A worker's sign of life. It serves every district."""

    id = models.UUIDField(primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"worker {self.pk}"
