"""A scenario and its parts. The parts belong to a district, and are reached, through their scenario.

An empty field is one that the scenario document leaves out. `extra` holds the fields of an uploaded
document that we do not use, so that a download gives them back.
"""

from django.core.validators import BaseValidator, MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone

from solver.inner import (
    MAX_COST_PER_BUS,
    MAX_COST_PER_MILE,
    MAX_COUNT,
    MAX_MILES,
    MAX_MINUTES,
    MAX_SECONDS_PER_CHILD,
    MAX_STUDENTS,
)
from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.core.maps import Place

NAME_LENGTH = 200
RUSH_FACTORS = (0.5, 3)


def between(least: float, most: float) -> list[BaseValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def _amount(
    label: str, least: float, most: float, help_text: str
) -> "models.FloatField[float | None, float | None]":
    return models.FloatField(
        label, null=True, blank=True, validators=between(least, most), help_text=help_text
    )


def _minutes(label: str, help_text: str) -> "models.FloatField[float | None, float | None]":
    return _amount(f"{label} (minutes)", 0, MAX_MINUTES, help_text)


class School(DistrictOwned):
    """A school's lasting identity. What is true of it in one scenario is a ScenarioSchool."""

    key = models.CharField("id", max_length=NAME_LENGTH)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["district", "key"], name="one_school_per_key")]

    def __str__(self) -> str:
        return self.key


class Scenario(DistrictOwned):
    name = models.CharField(max_length=NAME_LENGTH)
    notes = models.TextField(blank=True)
    circuity = _amount("road miles for each straight-line mile", 1, 10, "Empty means 1.4.")
    mph = _amount("average speed (mph)", 1, 200, "Empty means 23.")
    school_days = models.PositiveIntegerField(
        "school days in a year",
        null=True,
        blank=True,
        validators=between(1, 366),
        help_text="Empty means 180.",
    )
    depot_latitude = models.FloatField(null=True, blank=True, validators=between(-90, 90))
    depot_longitude = models.FloatField(null=True, blank=True, validators=between(-180, 180))
    driver_hourly_pay = _amount(
        "driver's pay ($ an hour)", 0, 1_000, "If you give this, leave the driver out of the cost of a bus."
    )
    paid_minimum_minutes = _minutes(
        "paid minimum", "The least that a driver is paid for one morning or one afternoon."
    )
    extra = models.JSONField(default=dict, blank=True, editable=False)
    is_example = models.BooleanField(
        default=False, editable=False, help_text="It began as a built-in example, or a copy of one."
    )
    revision = models.PositiveIntegerField(default=1, editable=False)
    data_revision = models.PositiveIntegerField(
        default=1, editable=False, help_text="The last that could change a plan. Older plans are out of date."
    )
    changed_at = models.DateTimeField(default=timezone.now, editable=False)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("planning:overview", args=[self.pk])

    @property
    def sites(self) -> "models.QuerySet[ScenarioSchool]":
        """The schools and then the places, which is the order of the travel tables."""
        return ScenarioSchool.sites.filter(scenario=self).order_by("is_place", "pk")

    @property
    def places(self) -> "models.QuerySet[ScenarioSchool]":
        return self.sites.filter(is_place=True)


class OnlySchools(models.Manager["ScenarioSchool"]):
    def get_queryset(self) -> "models.QuerySet[ScenarioSchool]":
        return super().get_queryset().filter(is_place=False)


class ScenarioSchool(models.Model):
    """A school, or with `is_place` a yard or car park, which has trips as a school does and no bells.

    `objects` and `scenario.schools` leave the places out. A join, as in `Count("schools")`, does not.
    """

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="schools")
    school = models.ForeignKey(School, models.RESTRICT, related_name="+")
    name = models.CharField(max_length=NAME_LENGTH)
    latitude = models.FloatField(validators=between(-90, 90), help_text="Such as 35.36714.")
    longitude = models.FloatField(
        validators=between(-180, 180),
        help_text="Negative in the Americas, such as -94.40497.",
    )
    ready = models.TimeField("ready to board", help_text="When the ordinary buses have brought everyone in.")
    start = models.TimeField("morning bell", help_text="A student who arrives after this is late.")
    dismissal = models.TimeField("dismissal bell", null=True, blank=True)
    due_back = models.TimeField("home buses leave", null=True, blank=True)
    hub = models.BooleanField("may be a hub", default=True, help_text="Buses can meet here to swap students.")
    circuit_start = models.BooleanField("a circuit may start here", default=True)
    zone = models.CharField(
        max_length=NAME_LENGTH,
        blank=True,
        help_text="Such as “east”. Only matters if buses stay in their zones.",
    )
    parking = models.PositiveIntegerField(
        "buses it can park",
        null=True,
        blank=True,
        validators=[MaxValueValidator(MAX_COUNT)],
        help_text="A plan with more here at once is flagged. Empty means no limit.",
    )
    grade_times = models.JSONField(null=True, blank=True, editable=False)
    is_place = models.BooleanField(default=False, editable=False)
    extra = models.JSONField(default=dict, blank=True, editable=False)

    objects = OnlySchools()
    sites = models.Manager["ScenarioSchool"]()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["scenario", "school"], name="school_once_per_scenario")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def place(self) -> Place:
        return Place(self.name, self.latitude, self.longitude)


class GradeCapacity(models.Model):
    school = models.ForeignKey(ScenarioSchool, models.CASCADE, related_name="grades")
    grade = models.CharField(max_length=50)
    capacity = models.PositiveIntegerField("seats")
    enrolled = models.PositiveIntegerField("students zoned here")
    extra = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "grade capacities"
        constraints = [models.UniqueConstraint(fields=["school", "grade"], name="grade_once_per_school")]

    def __str__(self) -> str:
        return f"grade {self.grade}"


class Transfer(models.Model):
    """Students who are zoned to one school and attend another. Rows for one pair add up."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="transfers")
    origin = models.ForeignKey(
        ScenarioSchool, models.CASCADE, related_name="outgoing", verbose_name="zoned to"
    )
    destination = models.ForeignKey(
        ScenarioSchool, models.CASCADE, related_name="incoming", verbose_name="attending"
    )
    students = models.PositiveIntegerField(validators=[MaxValueValidator(MAX_STUDENTS)])
    grade = models.CharField(max_length=50, blank=True)
    wheelchairs = models.PositiveIntegerField(
        "of them in wheelchairs", null=True, blank=True, validators=[MaxValueValidator(MAX_STUDENTS)]
    )
    extra = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(origin=models.F("destination")), name="transfer_joins_two_schools"
            )
        ]

    def __str__(self) -> str:
        return f"{self.origin} to {self.destination}"


class TravelSource(models.TextChoices):
    FILE = "file"
    ROAD = "road"
    TYPED = "typed"
    ESTIMATED = "estimated"


class TravelRow(models.Model):
    """The known trips out of one school. 500 schools make 500 rows, not a quarter of a million.

    `legs` maps a School's primary key to [miles, minutes, TravelSource]. Null miles and minutes mean that
    no bus can make the trip. A trip that is missing is estimated.
    """

    origin = models.OneToOneField(ScenarioSchool, models.CASCADE, related_name="travel_row")
    legs = models.JSONField()


class TypedTrip(models.Model):
    """A person's correction, which lies over the trip's cell, so that it outlasts any refresh."""

    origin = models.ForeignKey(ScenarioSchool, models.CASCADE, related_name="+")
    destination = models.ForeignKey(ScenarioSchool, models.CASCADE, related_name="+")
    miles = models.FloatField(null=True, blank=True, validators=between(0, MAX_MILES))
    minutes = models.FloatField(null=True, blank=True, validators=between(0, MAX_MINUTES))
    forbidden = models.BooleanField(default=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["origin", "destination"], name="trip_typed_once")]

    def __str__(self) -> str:
        return f"{self.origin} to {self.destination}"


class TravelBasis(models.Model):
    """What a scenario's trips rest on. Schools are keyed by a School's primary key.

    `road_places` is where each school stood when roads were last looked up, and null if they never were.
    `road_problems` says why a school got no road times. `road_bus` is the `roads.BusSize` that every road
    time allows for, and null if there is no one such size.
    """

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="+")
    rush_factor = models.FloatField(default=1, validators=between(*RUSH_FACTORS))
    road_places = models.JSONField(null=True)
    road_problems = models.JSONField(default=dict)
    road_bus = models.JSONField(null=True)


class Fleet(models.Model):
    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="fleet")
    buses = models.PositiveIntegerField(
        "buses available", null=True, blank=True, help_text="Empty means no limit."
    )
    seats = models.PositiveIntegerField(
        "seats on a bus",
        null=True,
        blank=True,
        validators=between(1, MAX_COUNT),
        help_text="Empty means no limit.",
    )
    cost_per_bus = _amount(
        "cost of a bus ($)",
        0,
        MAX_COST_PER_BUS,
        "For one morning or afternoon. Count the driver, unless you give hourly pay below.",
    )
    cost_per_mile = _amount("cost of a mile ($)", 0, MAX_COST_PER_MILE, "Fuel and wear.")
    cost_per_hub = _amount(
        "cost of a hub ($)", 0, MAX_COST_PER_BUS, "The aide who sees children from one bus to the next."
    )
    # The document's own list, as the solver reads it. Null means like buses.
    vehicles = models.JSONField(null=True, blank=True, editable=False)


class Rules(models.Model):
    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="rules")
    max_late_minutes = _minutes("lateness allowed", "0 keeps everyone on time. Empty means no limit.")
    max_ride_minutes = _minutes("longest ride", "Waiting at a hub counts. Empty means no limit.")
    stop_minutes = _minutes("time at a stop", "The least that a bus waits at a school along its way.")
    transfer_minutes = _minutes("time to change bus", "The least that a student needs at a hub.")
    loading_minutes = _minutes("time to load", "Added after students are ready, and after dismissal.")
    margin_minutes = _minutes(
        "safety margin", "Arrive this long before the bell, or before home buses leave."
    )
    max_hubs = models.PositiveIntegerField(
        "hubs allowed",
        null=True,
        blank=True,
        help_text="In each zone, if buses stay in theirs. Empty means 1.",
    )
    separate_zones = models.BooleanField(
        "buses stay in their zones",
        default=False,
        help_text="Each zone gets its own hub. The fleet is shared.",
    )
    no_change_grades = models.JSONField(null=True, blank=True)
    keep_parking = models.BooleanField(
        "never send more buses than a school can park",
        default=False,
        help_text="Otherwise a plan that does is only flagged.",
    )
    max_wait_minutes = _minutes("longest wait at a hub", "Empty means no limit.")
    max_early_minutes = _minutes("earliest arrival", "Before the morning bell. Empty means no limit.")
    seconds_per_child = _amount(
        "time for each child (seconds)",
        0,
        MAX_SECONDS_PER_CHILD,
        "Added at a stop for each who gets on or off.",
    )

    class Meta:
        verbose_name_plural = "rules"


class Spelling(models.Model):
    """Where the uploaded document said the same thing in other words, such as a default written out."""

    scenario = models.OneToOneField(Scenario, models.CASCADE, related_name="+")
    differences = models.JSONField()


def limit_fields(model: type[Fleet | Rules]) -> list[str]:
    """Fleet and Rules name their fields as the document does."""
    return [field.name for field in model._meta.fields if field.name not in ("id", "scenario")]
