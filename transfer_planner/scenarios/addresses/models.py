from django.db import models

from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.scenarios.addresses.census import MAX_PART_LENGTH, Address
from transfer_planner.scenarios.district.models import NAME_LENGTH, Scenario


class WaitingSchool(models.Model):
    """A school with no location yet. It joins its scenario's schools when it gets one."""

    class Outcome(models.TextChoices):
        NEW = "new", "Needs a location"
        EXACT = "exact", "Found: confirm it"
        INEXACT = "inexact", "Close match"
        FAR = "far", "Far from the others"
        TIE = "tie", "Several places match"
        NO_MATCH = "no_match", "Not found"
        UNANSWERED = "unanswered", "No answer"

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="waiting_schools")
    key = models.CharField("id", max_length=NAME_LENGTH)
    facts = models.JSONField(help_text="Its entry in a scenario document, without an id or a location.")
    street = models.CharField("street address", max_length=MAX_PART_LENGTH)
    city = models.CharField(max_length=MAX_PART_LENGTH, blank=True)
    state = models.CharField(max_length=MAX_PART_LENGTH, blank=True)
    zip = models.CharField("ZIP code", max_length=MAX_PART_LENGTH, blank=True)
    outcome = models.CharField(max_length=20, choices=Outcome.choices, default=Outcome.NEW)
    matched_address = models.CharField(max_length=MAX_PART_LENGTH, blank=True)
    latitude = models.FloatField(null=True, blank=True)
    longitude = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["scenario", "key"], name="waits_once_per_scenario")]

    def __str__(self) -> str:
        return str(self.facts.get("name") or self.key)

    @property
    def address(self) -> Address:
        return Address(self.street, self.city, self.state, self.zip)

    @property
    def point(self) -> tuple[float, float] | None:
        """Where the geocoder put it."""
        return None if self.latitude is None or self.longitude is None else (self.latitude, self.longitude)


class LookUp(DistrictOwned):
    """One sending of a scenario's addresses to the geocoder."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="look_ups")
    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    placed = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["pk"]
