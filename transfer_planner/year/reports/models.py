from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import models
from django.urls import reverse

from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.publishing.models import Publication

KEPT_FOR = timedelta(hours=24)


class LetterText(DistrictOwned):
    """A district's own wording of the letter home, in one language."""

    key = models.CharField(max_length=100, help_text="The language, from `languages.key_of`.")
    language = models.CharField(max_length=50)
    also_called = models.CharField(max_length=200, blank=True)
    title = models.CharField(max_length=200)
    body = models.TextField()
    words = models.JSONField(help_text="The schedule's headings.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["district", "key"], name="one_letter_per_language")]


class Packet(DistrictOwned):
    """A download that is too large to make while its user waits. Only that user may fetch it."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="packet")
    publication = models.ForeignKey(Publication, models.CASCADE, null=True, related_name="+")
    plan = models.ForeignKey(Plan, models.CASCADE, null=True, related_name="+")
    name = models.CharField(max_length=30)
    affected = models.BooleanField(default=False)
    school = models.CharField(max_length=200, blank=True)
    assumptions = models.TextField(blank=True, default="", help_text="A board paper's, as a query string.")
    access = models.CharField(max_length=250, help_text="What its user was allowed to see when they asked.")
    names = models.PositiveIntegerField(default=0, help_text="How many children it names.")

    def get_absolute_url(self) -> str:
        return reverse("reports:wait", args=[self.pk])

    @property
    def path(self) -> Path:
        return packet_folder(self.district_id) / str(self.pk)

    @property
    def is_ready(self) -> bool:
        return self.job.state == Job.State.DONE and self.path.exists()


def packet_folder(district_id: int) -> Path:
    """Under a name that starts with a dot, so that no backup takes it."""
    return Path(settings.DATA_DIR) / ".packets" / str(district_id)
