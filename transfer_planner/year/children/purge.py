"""Removing every name. Plans and counts hold none, so they stay.

One transaction deletes the rows and records a `Purge`. Its job then erases them from the database's files,
and is queued again until it has.
"""

import logging
from datetime import timedelta
from typing import Any

from django.db import OperationalError, transaction
from django.dispatch import Signal
from django.utils import timezone

from solver.inner import counted
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue, runner
from transfer_planner.base.jobs.models import Job
from transfer_planner.scenarios.imports import services as long_imports
from transfer_planner.year.children.models import Child, Purge

logger = logging.getLogger(__name__)

JOB_KIND = "purge"
RETRY_AFTER = timedelta(minutes=1)

# Sent with `district` and `user` inside the purge's transaction, before the children go. A receiver deletes
# what it holds of names or homes, files included, and may return the models whose tables held them.
purging = Signal()
purging.connect(long_imports.purge)
# Sent with `district` before an admin confirms. A receiver that keeps children who are not on the roll says
# how many and where, or returns nothing if it has none.
listing = Signal()


class NotPurged(Exception):
    """The rows could not be deleted. With words for the admin."""


def purge_names(user: User) -> int:
    """Empties the roll of the user's district, and says how many children were on it."""
    try:
        with locked(user):
            answers = purging.send(Child, district=user.district, user=user)
            removed = Child.objects.filter(district=user.district_id).delete()[1].get(Child._meta.label, 0)
            audit.record(user, "names.purge", user.district, counted(removed, "name"))
            # The first try is made here, before a worker is woken, so that it is usually over when we answer.
            transaction.on_commit(lambda: runner.run_job(purge.job_id), robust=True)
            Purge.objects.filter(district=user.district_id).delete()
            emptied: list[Any] = [model for _, models in answers for model in models or ()]
            purge = Purge.objects.create(
                district=user.district,
                job=queue.submit(JOB_KIND, user),
                removed=removed,
                tables=sorted({model._meta.db_table for model in emptied}),
            )
    except (OperationalError, OSError) as error:
        logger.error("District %s could not be purged: %s", user.district_id, error)
        raise NotPurged(
            "The names were not removed, as the server could not save the change. Its disk may be full. "
            "Have that put right, then purge again."
        ) from error
    return removed


def also_purged(user: User) -> list[str]:
    return [words for _, words in listing.send(Child, district=user.district) if words]


def latest_purge(user: User) -> Purge | None:
    return Purge.objects.visible_to(user).first()


def resume_unfinished(**_: object) -> None:
    """Whatever ended the last try: an obstacle, a crash or Stop. Children added since are not touched."""
    due = Purge.objects.filter(finished_at=None, job__finished_at__lt=timezone.now() - RETRY_AFTER)
    for purge in due.select_related("job__created_by"):
        with locked(purge):
            if (row := due.filter(pk=purge.pk)).exists():
                row.update(job=queue.submit(JOB_KIND, purge.job.created_by))
                Job.objects.filter(pk=purge.job_id).delete()
