"""The only tables that hold a child's name. `purge` empties them."""

from typing import Self

from django.db import models
from django.db.models import Q
from django.utils import timezone

from transfer_planner.base.accounts.models import DistrictOwned, DistrictQuerySet, User
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Plan
from transfer_planner.scenarios.district.models import NAME_LENGTH, School
from transfer_planner.sheets.card import LONGEST
from transfer_planner.year.children.names import listed_name
from transfer_planner.year.publishing.models import Publication

# What a child's card adds to the roll. No plan depends on them, and `need_to_know` says who sees each.
CARD_FIELDS = ("contact", "phone", "home_bus", "care_note")


class ChildQuerySet(DistrictQuerySet["Child"]):
    def visible_to(self, user: User) -> Self:
        """None for a viewer, and one school's for an office. Whoever shows them calls `privacy.record`."""
        if not user.can_see_names:
            return self.none()
        children = self.filter(district_id=user.district_id)
        return children if user.can_read_district else children.at_school(user.school_key)

    def at_school(self, key: str) -> Self:
        """Those who are zoned to it or attend it, today or later."""
        here = Q(zoned__key=key) | Q(attending__key=key)
        until_they_move = Enrolment.objects.filter(here, until__gte=timezone.localdate())
        return self.filter(here | Q(pk__in=until_they_move.values("child")))

    def with_schools(self) -> Self:
        return self.select_related("zoned", "attending")


class Child(DistrictOwned):
    """Belongs to the district and not to a scenario, so that copying a scenario copies no name.

    Its fields are the latest span of the enrolment, which a scenario's counts follow.
    """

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

    listed_on = models.DateField(null=True, blank=True, help_text="Earlier dates do not know this child.")
    told_apart = models.TextField(blank=True, editable=False, help_text="See `names.tell_apart`.")

    contact = models.CharField("contact's name", max_length=LONGEST["contact"], blank=True)
    phone = models.CharField("contact number", max_length=LONGEST["phone"], blank=True)
    home_bus = models.CharField(max_length=LONGEST["home_bus"], blank=True)
    care_note = models.CharField(max_length=LONGEST["care_note"], blank=True)

    objects = ChildQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["name", "pk"]
        verbose_name_plural = "children"
        constraints = [models.UniqueConstraint(fields=["district", "student_id"], name="one_child_per_id")]

    def __str__(self) -> str:
        # Never the name: this text finds its way into errors and logs.
        return f"child {self.pk}"

    @property
    def listed_name(self) -> str:
        return listed_name(self.name, self.told_apart)

    @property
    def pair(self) -> tuple[str, str]:
        return self.zoned.key, self.attending.key

    def rides_in(self, period: str) -> bool:
        return self.rides in (self.Rides.BOTH, period)


class Enrolment(models.Model):
    """An earlier span of a child's enrolment. It runs from the end of the one before through `until`."""

    child = models.ForeignKey(Child, models.CASCADE, related_name="earlier")
    until = models.DateField()
    zoned = models.ForeignKey(School, models.RESTRICT, related_name="+")
    attending = models.ForeignKey(School, models.RESTRICT, related_name="+")
    grade = models.CharField(max_length=50, blank=True)
    rides = models.CharField(max_length=10, choices=Child.Rides.choices)
    wheelchair = models.BooleanField()
    first_day = models.DateField(null=True)
    last_day = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["child", "until"], name="one_span_per_end")]


class Seat(models.Model):
    """A place that a version counts for a named child. It is empty whenever they do not ride."""

    child = models.ForeignKey(Child, models.CASCADE, related_name="seats")
    publication = models.ForeignKey(Publication, models.CASCADE, related_name="+")
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")
    period = models.CharField(max_length=10)
    journey = models.PositiveIntegerField(help_text="Its index in the plan.")
    buses = models.JSONField(help_text="The id of each leg's bus.")
    first_day = models.DateField(null=True, help_text="Only if it was given after publishing.")
    last_day = models.DateField(null=True, help_text="Only if it was taken back.")

    class Meta:
        indexes = [models.Index(fields=["publication", "plan", "journey"], name="seats_of_a_journey")]


class Outline(models.Model):
    """What pages need of a published plan's scenario, so that one school's day need not read all of it."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="outline")
    names = models.JSONField(help_text="Of the schools and places, by id.")
    grades_apart = models.JSONField()
    notes = models.JSONField(help_text="Each journey's index, a kind of `homeward.Note` and its time.")
    collected = models.JSONField(help_text="The zoned school, the attended one, and how many.")
    holds = models.JSONField(help_text="When each school's home buses leave, if they are held.")


class Purge(DistrictOwned):
    """A district's latest purge. Its rows are gone, and it finishes once the database's files are clean."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="+")
    removed = models.PositiveIntegerField()
    tables = models.JSONField(help_text="Those that the receivers of `purging` named.")
    started_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    obstacle = models.TextField(blank=True, help_text="Why the last try did not finish.")
    beyond_reach = models.JSONField(
        default=list, help_text="Copies that the last try found and cannot erase."
    )

    @property
    def remains(self) -> list[str]:
        """Where names may still be, in words for an admin."""
        copies = "Downloads, printouts and backups begun before the purge still hold names. Dispose of those."
        typed = "Notes and titles are not searched. If anyone typed a child's name into one, it stays."
        if self.finished_at:
            return [copies, typed, *self.beyond_reach]
        files = "The names are gone from every page, but can still be read from the database's files."
        return [f"{files} {self.obstacle}".strip(), copies, typed]
