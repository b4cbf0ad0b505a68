"""Advice and what staff decided. Schools are given by their ids, and no row holds a child's name."""

from typing import NamedTuple

from django.db import models
from django.urls import reverse

from solver.inner import OptionsDoc
from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.scenarios.district.models import Scenario


class Study(DistrictOwned):
    """One request for advice."""

    class Kind(models.TextChoices):
        SEATS = "seats", "Where the overflow could go"
        CLASSES = "classes", "Where one more class would help"

    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind.choices)
    options: models.JSONField[OptionsDoc, OptionsDoc] = models.JSONField()
    time_limit = models.FloatField()
    seed = models.PositiveIntegerField()
    class_size = models.PositiveSmallIntegerField()
    advice = models.JSONField(default=list, help_text="The classes that were tried, best first.")

    class Meta:
        verbose_name_plural = "studies"

    def get_absolute_url(self) -> str:
        return reverse("placement:study", args=[self.pk])


class Proposal(models.Model):
    """What one method came to. Its plan supposes that every suggestion is accepted."""

    class Method(models.TextChoices):
        NEAREST = "nearest", "Nearest seats"
        ROUTES = "routes", "Along the routes"

    study = models.ForeignKey(Study, models.CASCADE, related_name="proposals")
    method = models.CharField(max_length=10, choices=Method.choices)
    totals = models.JSONField()
    unplaced = models.JSONField()
    plan = models.OneToOneField(Plan, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["method"]
        constraints = [models.UniqueConstraint(fields=["study", "method"], name="one_proposal_per_method")]

    def __str__(self) -> str:
        return self.get_method_display()

    @property
    def shares_no_bus(self) -> bool:
        """A bus for each pair is what is left when the search had no time, unless that is proven best."""
        if self.plan.status != Plan.Status.FEASIBLE:
            return False
        buses = self.plan.document["buses"]
        return len(buses) > 1 and all(bus["kind"] == "direct" for bus in buses)


class Move(NamedTuple):
    """What is decided, whichever advice suggests it. It has a grade or a family."""

    origin: str
    destination: str
    grade: str
    siblings: str


class Moving(models.Model):
    """Children of one grade, or one family, who would go from one school to another."""

    origin = models.TextField()
    destination = models.TextField()
    grades = models.JSONField(help_text="The number of children in each grade.")
    siblings = models.TextField(blank=True, help_text="The family's id, if it is one.")

    class Meta:
        abstract = True
        ordering = ["pk"]

    @property
    def students(self) -> int:
        return int(sum(self.grades.values()))

    @property
    def move(self) -> Move:
        return Move(self.origin, self.destination, "" if self.siblings else min(self.grades), self.siblings)


class Suggestion(Moving):
    """One row of advice. `state` is the last answer on this very row; `standing` says how its move stands."""

    class State(models.TextChoices):
        OPEN = "open"
        ACCEPTED = "accepted"
        REJECTED = "rejected"

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="suggestions")
    state = models.CharField(max_length=10, choices=State.choices, default=State.OPEN)


class Decision(Moving):
    """A move that staff accepted or rejected. It outlives the advice that suggested it."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+")
    accepted = models.BooleanField()
    revision = models.PositiveIntegerField(help_text="The scenario's, once this was decided.")
