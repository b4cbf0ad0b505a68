from django.db import models
from django.urls import reverse

from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.analyses.models import Analysis


class Search(DistrictOwned):
    """One press of "Find the best plan": an analysis of every strategy, for each period that has times."""

    morning = models.OneToOneField(Analysis, models.CASCADE, related_name="morning_of")
    afternoon = models.OneToOneField(Analysis, models.SET_NULL, null=True, related_name="afternoon_of")

    class Meta:
        verbose_name_plural = "searches"

    def get_absolute_url(self) -> str:
        return reverse("comparing:search", args=[self.pk])

    @property
    def analyses(self) -> dict[str, Analysis]:
        return {"morning": self.morning} | ({"afternoon": self.afternoon} if self.afternoon else {})

    @property
    def jobs(self) -> list[Job]:
        return [analysis.job for analysis in self.analyses.values()]

    @property
    def is_active(self) -> bool:
        return any(job.is_active for job in self.jobs)
