import calendar
from datetime import date

from django.db import models
from django.urls import reverse
from django.utils import timezone

from transfer_planner.base.accounts.models import DistrictOwned, User
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan, WrittenOnce
from transfer_planner.plans.planning.wording import stranding
from transfer_planner.scenarios.district.models import Scenario


class Publication(WrittenOnce):
    """One version of the district's routes. With `expires_after`, it is worked out from `exceptions`."""

    number = models.PositiveIntegerField()
    scenario = models.ForeignKey(Scenario, models.RESTRICT, related_name="publications")
    morning = models.ForeignKey(Plan, models.RESTRICT, related_name="+")
    afternoon = models.ForeignKey(Plan, models.RESTRICT, null=True, related_name="+")
    effective_from = models.DateField()
    expires_after = models.DateField(null=True)
    previous = models.ForeignKey(
        "self", models.RESTRICT, null=True, related_name="+", help_text="The version that it replaced."
    )
    changes = models.JSONField(default=dict, help_text="For each period, what differs from `previous`.")
    bus_names = models.JSONField(default=dict, help_text="A `number` and a `driver`, by period and bus id.")
    exceptions = models.JSONField(default=list, help_text="The ids of the dated changes that it honours.")
    detours = models.JSONField(default=dict, help_text="For each closed school, the one used instead.")
    note = models.TextField(blank=True)
    acknowledged = models.TextField(blank=True, help_text="Why it was published though it breaks a rule.")
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["district", "number"], name="one_version_per_number")]

    def __str__(self) -> str:
        return f"Version {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("publishing:version", args=[self.pk])

    @property
    def plans(self) -> dict[str, Plan]:
        return {"morning": self.morning} | ({"afternoon": self.afternoon} if self.afternoon else {})


class DatedChange(DistrictOwned):
    """An exception to the usual routes, as staff stated it. It outlives the versions worked out from it."""

    first_day = models.DateField()
    last_day = models.DateField()
    steps = models.JSONField(default=list, help_text="See `replanning.steps`. None names a child.")
    routes = models.ForeignKey(
        Publication, models.CASCADE, null=True, related_name="+", help_text="Plans chosen for these dates."
    )
    summary = models.TextField()
    called_off_on = models.DateField(null=True, help_text="The first day on which it no longer applies.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.summary

    def applies_on(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day and day < (self.called_off_on or date.max)


class DayType(DistrictOwned):
    """Days with their own bells. An edit retires the row and makes another, so past days stay as they ran."""

    name = models.CharField(max_length=100)
    weekdays = models.JSONField(default=list, help_text="Monday is 0.")
    dates = models.JSONField(default=list, help_text="As YYYY-MM-DD.")
    morning_shift = models.SmallIntegerField(default=0, help_text="Minutes later than usual.")
    afternoon_shift = models.SmallIntegerField(default=0)
    bells = models.JSONField(default=dict, help_text="By school id, the times that do not follow the shift.")
    applies_from = models.DateField(default=timezone.localdate)
    retired_on = models.DateField(null=True, help_text="The first day on which it no longer applies.")
    replaces = models.OneToOneField("self", models.SET_NULL, null=True, related_name="replaced_by")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def latest(self) -> "DayType":
        """What its edits have made of it. That is retired only if it was removed."""
        kind = self
        while hasattr(kind, "replaced_by"):
            kind = kind.replaced_by
        return kind

    def shift(self, period: str) -> int:
        return self.morning_shift if period == "morning" else self.afternoon_shift

    @property
    def weekday_names(self) -> list[str]:
        return [calendar.day_name[weekday] for weekday in self.weekdays]

    @property
    def days(self) -> list[date]:
        return [date.fromisoformat(text) for text in self.dates]


class DayPlan(models.Model):
    """One period of one version on one type of day. It has a job only if the shifted routes broke."""

    publication = models.ForeignKey(Publication, models.CASCADE, related_name="day_plans")
    day_type = models.ForeignKey(DayType, models.CASCADE, related_name="day_plans")
    period = models.CharField(max_length=10)
    plan = models.ForeignKey(Plan, models.RESTRICT, null=True, related_name="+")
    job = models.OneToOneField(Job, models.SET_NULL, null=True, related_name="+")
    broke = models.TextField(blank=True, help_text="What was wrong with the shifted routes.")
    held = models.ForeignKey(
        Plan, models.RESTRICT, null=True, related_name="+", help_text="Routes that wait for `acknowledged`."
    )
    acknowledged = models.TextField(
        blank=True, default="", help_text="Why it runs though more children miss the bus home."
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["publication", "day_type", "period"], name="one_plan_per_day")
        ]

    @property
    def is_pending(self) -> bool:
        return self.plan_id is None and self.job is not None and self.job.is_active

    @property
    def problem(self) -> str:
        """Why there are no routes, or nothing if there are."""
        if self.plan_id:
            return ""
        if self.held:
            return f"With these bells {stranding(self.held.stranded)}, so the routes wait to be accepted."
        if self.is_pending:
            return "The routes are being planned again."
        return (self.job.error if self.job else self.broke) or "The search was stopped."
