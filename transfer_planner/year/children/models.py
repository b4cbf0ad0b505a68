"""The only tables that hold a child's name. `purge` empties them."""

from typing import Self

from django.db import models
from django.utils import timezone

from transfer_planner.base.accounts.models import DistrictOwned, DistrictQuerySet, User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.scenarios.district.models import NAME_LENGTH, School
from transfer_planner.year.publishing.models import Publication


class ChildQuerySet(DistrictQuerySet["Child"]):
    def visible_to(self, user: User) -> Self:
        """None for a viewer, and one school's for an office. Whoever shows them calls `privacy.record`."""
        if not user.can_see_names:
            return self.none()
        children = self.filter(district_id=user.district_id)
        return children if user.can_read_district else children.at_school(user.school_key)

    def at_school(self, key: str) -> Self:
        return self.filter(models.Q(zoned__key=key) | models.Q(attending__key=key))

    def with_schools(self) -> Self:
        return self.select_related("zoned", "attending")


class Child(DistrictOwned):
    """Belongs to the district and not to a scenario, so that copying a scenario copies no name."""

    class Rides(models.TextChoices):
        BOTH = "both", "Morning and afternoon"
        MORNING = "morning", "Morning only"
        AFTERNOON = "afternoon", "Afternoon only"

    student_id = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH)
    grade = models.CharField(max_length=50, blank=True)
    zoned = models.ForeignKey(School, models.RESTRICT, related_name="+")
    attending = models.ForeignKey(School, models.RESTRICT, related_name="+")
    language = models.CharField("home language", max_length=50, blank=True)
    rides = models.CharField(max_length=10, choices=Rides.choices, default=Rides.BOTH)
    wheelchair = models.BooleanField("uses a wheelchair", default=False)
    registered_on = models.DateField(default=timezone.localdate)
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False, help_text="No longer in the transfer counts.")

    objects = ChildQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["name", "pk"]
        verbose_name_plural = "children"
        constraints = [models.UniqueConstraint(fields=["district", "student_id"], name="one_child_per_id")]

    def __str__(self) -> str:
        # Never the name: this text finds its way into errors and logs.
        return f"child {self.pk}"

    @property
    def pair(self) -> tuple[str, str]:
        return self.zoned.key, self.attending.key

    def rides_in(self, period: str) -> bool:
        return self.rides in (self.Rides.BOTH, period)


class Seat(models.Model):
    """A child's journey in one plan of a published version. Stored, so that nobody else's move shifts it."""

    child = models.ForeignKey(Child, models.CASCADE, related_name="seats")
    publication = models.ForeignKey(Publication, models.CASCADE, related_name="+")
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    period = models.CharField(max_length=10)
    journey = models.PositiveIntegerField(help_text="Its index in the plan.")
    buses = models.JSONField(help_text="The id of each leg's bus.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["publication", "plan", "child"], name="one_seat_each")]
