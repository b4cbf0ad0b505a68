"""The kinds of job. Each app declares its own in its `jobs.py`, which is imported at start-up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.db.models import Model
from django.db.models.signals import post_delete

from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs.attempt import Attempt, ClaimLost
from transfer_planner.base.jobs.models import Job

Handler = Callable[..., None]


class JobFailed(Exception):
    """Ends a job with a message that its user will read."""


class News(NamedTuple):
    """What a waiting page shows besides the bar. Its next poll sends `drawn` back."""

    drawn: str = ""
    headline: str = ""
    html: str = ""
    reload: bool = False


@dataclass(frozen=True)
class Kind:
    handler: Handler
    # The model whose `job` this is. The handler is given that row, and deleting the row deletes the job.
    owner: type[Model] | None = None
    # Keeps what earlier attempts saved, for a job that ends with no handler there to do so.
    salvage: Callable[[Job], None] | None = None
    headline: str = "Working it out…"
    news: Callable[[Job, str], News] = lambda job, drawn: News()
    may_watch: Callable[[User, Job], bool] = lambda user, job: user.can_read_district
    # The audit log's action for Stop. It is about the owner, or the owner's field that `about` names.
    stop_action: str = "job.stop"
    about: str = ""

    def run(self, attempt: Attempt) -> None:
        if self.owner is None:
            self.handler(attempt)
        elif row := self.row_of(attempt.job):
            self.handler(attempt, row)
        else:
            raise ClaimLost

    def row_of(self, job: Job) -> Model | None:
        return self.owner._default_manager.filter(job=job).first() if self.owner else None


KINDS: dict[str, Kind] = {}


def register(
    kind: str, handler: Handler, *, salvage: Callable[[Job], None] | None = None, **options: Any
) -> None:
    """The options are the fields of `Kind`."""
    declared = KINDS.setdefault(kind, Kind(handler, salvage=salvage, **options))
    if declared.handler is not handler:
        raise ValueError(f"Two handlers claim the job kind {kind!r}.")
    if declared.owner:
        post_delete.connect(_delete_job, sender=declared.owner)


def job_kind(kind: str, **options: Any) -> Callable[[Handler], Handler]:
    """`register`, as a decorator."""

    def declare(handler: Handler) -> Handler:
        register(kind, handler, **options)
        return handler

    return declare


def kind_of(job: Job) -> Kind:
    return KINDS.get(job.kind) or Kind(_refuse)


def _refuse(attempt: Attempt) -> None:
    raise JobFailed(f"This version cannot run a job of kind “{attempt.job.kind}”.")


def _delete_job(instance: Any, **_: object) -> None:
    """Which also stops the work."""
    Job.objects.filter(pk=instance.job_id).delete()
