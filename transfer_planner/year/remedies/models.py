from django.db import models
from django.urls import reverse

from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Snapshot


class Pricing(DistrictOwned):
    """One try of every remedy on offer. Those that staff choose are kept in the scenario's document."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="+")
    time_limit = models.FloatField()
    prices = models.JSONField(null=True, help_text="Each `remedy` that was tried, with what it changes.")

    def get_absolute_url(self) -> str:
        return reverse("remedies:index", args=[self.snapshot.scenario_id])
