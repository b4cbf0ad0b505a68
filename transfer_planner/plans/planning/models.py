from dataclasses import asdict, fields, replace
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone

from solver.inner import OptionsDoc, PlanDoc, ScenarioDoc, Shift, TotalsDoc, bus_shifts, fewest_buses
from transfer_planner.base.accounts.models import DistrictOwned
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.figures import Figures, work_out_figures
from transfer_planner.plans.planning.sources import Pair, Sources
from transfer_planner.plans.planning.tables import LettersField, ScenarioField, digest, has_tables, packed
from transfer_planner.scenarios.calendar.days import days_a_year
from transfer_planner.scenarios.calendar.models import SchoolYear
from transfer_planner.scenarios.district.models import Scenario

# Two sums of the same dollars may be a cent apart.
ROUNDING = 0.011
MAX_NAME = 80


class WrittenOnce(DistrictOwned):
    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A {self._meta.verbose_name} never changes. Make a new one.")
        super().save(**kwargs)


class TravelTables(models.Model):
    """Miles and minutes between every two sites, stored once for all the snapshots that have the same."""

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)
    cells = models.BinaryField(help_text="From `tables.packed`.")

    class Meta:
        verbose_name_plural = "travel tables"
        constraints = [models.UniqueConstraint(fields=["scenario", "digest"], name="tables_stored_once")]


class Snapshot(WrittenOnce):
    """One revision of a scenario, exactly as the solver read it. Its runs and plans share it.

    A variant supposes something that the revision does not hold, and `change` says what, in a sentence.
    """

    scenario = models.ForeignKey(Scenario, models.CASCADE, related_name="snapshots")
    revision = models.PositiveIntegerField()
    document: models.JSONField[ScenarioDoc, ScenarioDoc] = ScenarioField()
    tables = models.ForeignKey(TravelTables, models.RESTRICT, null=True, related_name="+")
    change = models.TextField(blank=True, default="")
    travel_sources = LettersField(
        null=True, help_text="From `district.travel.sources`. Empty from an older release."
    )

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["scenario", "revision"],
                condition=models.Q(change=""),
                name="one_snapshot_per_revision",
            )
        ]

    @property
    def is_out_of_date(self) -> bool:
        return self.revision < self.scenario.data_revision

    def limits_lifted_by(self, options: OptionsDoc) -> list[str]:
        """The scenario's limits that a run with these goes without, or has more room in."""
        own = (self.document.get("fleet") or {}) | (self.document.get("rules") or {})
        if options.get("period") == "afternoon":
            for limits in (self.document.get("afternoon") or {}).values():
                own |= limits or {}
        used = (options.get("fleet") or {}) | (options.get("rules") or {})
        names = [name for name in used if name.startswith("max_") or name in ("buses", "seats")]
        return [
            name
            for name in names
            if own.get(name) is not None and (used[name] is None or used[name] > own[name])
        ]

    def agrees_with(self, other: "Snapshot") -> bool:
        """Whether no edit that a plan could tell is known to lie between two of one scenario."""
        return self.revision == other.revision or not (self.is_out_of_date or other.is_out_of_date)

    def save(self, **kwargs: Any) -> None:
        if self._state.adding and has_tables(self.document):
            cells = packed(self.document["travel"])
            self.tables, _ = TravelTables.objects.defer("cells").get_or_create(
                scenario_id=self.scenario_id, digest=digest(cells), defaults={"cells": cells}
            )
        super().save(**kwargs)


class Plan(WrittenOnce):
    """Checked routes, or the reasons why there are none. Only routes that a person made can be broken.

    `status` and `totals` repeat parts of `document`, so that lists need not load it.
    """

    class Status(models.TextChoices):
        OPTIMAL = "optimal", "Proven best"
        FEASIBLE = "feasible", "Best found"
        BROKEN = "broken", "Breaks a rule"
        INFEASIBLE = "infeasible", "No plan is possible"
        UNKNOWN = "unknown", "No plan was found"

    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="plans")
    parent = models.ForeignKey("self", models.SET_NULL, null=True, related_name="children")
    label = models.CharField(
        max_length=100, blank=True, default="", help_text="Its name, if the solver's options do not give one."
    )
    document: models.JSONField[PlanDoc, PlanDoc] = models.JSONField()
    status = models.CharField(max_length=10, choices=Status.choices)
    totals: models.JSONField[TotalsDoc, TotalsDoc] = models.JSONField()
    stored_figures = models.JSONField(null=True, help_text="Empty with no routes, or from an older release.")
    stored_travel = models.JSONField(null=True, help_text="Empty from an older release.")
    seed = models.PositiveIntegerField()
    solver_version = models.CharField(max_length=50)
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"Plan {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("planning:plan", args=[self.pk])

    @property
    def has_routes(self) -> bool:
        return self.keeps_rules or self.status == self.Status.BROKEN

    @property
    def has_hasty_fix(self) -> bool:
        """Whether a longer search might find that a smaller change would give it routes."""
        return not all(reason.get("settled", True) for reason in self.document.get("reasons", []))

    @cached_property
    def figures(self) -> Figures:
        """Only for a plan that has routes."""
        stored = self.stored_figures or {}
        if any(field.name not in stored for field in fields(Figures)):  # An older release kept fewer.
            stored = asdict(work_out_figures(self.snapshot.document, self.document)) | stored
        return Figures(**stored)

    @cached_property
    def calendar_year(self) -> tuple[SchoolYear, int] | None:
        return days_a_year(self.district_id)

    @property
    def year_figures(self) -> Figures:
        """`figures`, over the calendar's school days if there are any. Show a year's dollars from these."""
        if not self.calendar_year:
            return self.figures
        days = self.calendar_year[1]
        return replace(self.figures, school_days=days, dollars_a_year=round(self.figures.dollars * days, 2))

    @property
    def source_of_days(self) -> str:
        year = self.calendar_year
        return f"by the {year[0]} school calendar" if year else "by the scenario, as no calendar is entered"

    @cached_property
    def shifts(self) -> dict[str, Shift]:
        return bus_shifts(self.snapshot.document, self.document)

    @property
    def empty_trips(self) -> list[Pair]:
        return [(leg.origin, leg.destination) for shift in self.shifts.values() for leg in shift.empty_legs]

    @property
    def searched_on_other_dollars(self) -> bool:
        """Whether it aimed for a cost without the empty miles and pay that its page counts."""
        if not self.keeps_rules or "full_cost" in self.totals:
            return False
        shown = (self.stored_figures or asdict(self.figures))["dollars"]
        differs = abs(shown - self.totals["cost"]) > ROUNDING
        return differs and self.document["options"].get("objective", "cost") in ("cost", "on_time")

    @property
    def stranded(self) -> int:
        """The children with no way home. Lists ask it of every plan, so most answer from their totals."""
        may_strand = self.status == self.Status.BROKEN or (
            self.keeps_rules and self.totals.get("late_students")
        )
        return self.figures.stranded if may_strand else 0

    @property
    def lifted_limits(self) -> list[str]:
        return self.snapshot.limits_lifted_by(self.document["options"])

    @property
    def fewest_buses(self) -> str:
        """A sentence, where the bound says something."""
        return fewest_buses(self.document) if self.keeps_rules else ""

    @property
    def is_proven(self) -> bool:
        """Whether pages may call it best."""
        return self.status == self.Status.OPTIMAL and not self.searched_on_other_dollars

    @cached_property
    def travel(self) -> dict[str, int]:
        """How many of the legs that it drives have a road, estimated, typed or forbidden time."""
        if self.stored_travel:
            return dict(self.stored_travel)
        return Sources(self.snapshot.document, self.snapshot.travel_sources).count(
            self.document, self.empty_trips
        )

    @property
    def keeps_rules(self) -> bool:
        return self.status in (self.Status.OPTIMAL, self.Status.FEASIBLE)


class PlanMark(models.Model):
    """The name and the star that people gave a plan. They change, so they are kept beside it."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="mark")
    name = models.CharField(max_length=MAX_NAME, blank=True)
    starred = models.BooleanField(default=False)


class PlanStreets(models.Model):
    """The streets that a plan drives. Legs are added as they are traced, and none is ever replaced."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="streets")
    legs = models.JSONField(default=dict, help_text="A `TracedLeg.route` for each of its `ends`.")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")


class TracedLeg(DistrictOwned):
    """What one road graph said of the way between two locations, kept so that it is asked only once.

    `graph` ends with the size of the bus, which each `route` has too, as `bus`.
    """

    graph = models.CharField(max_length=200, help_text="The name of its folder.")
    ends = models.CharField(max_length=50, help_text="Latitude and longitude, of one end and then the other.")
    route = models.JSONField(help_text="A packed `shape` and its `streets`. Empty if there is no road.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["district", "graph", "ends"], name="one_trace_per_leg")
        ]


class Run(DistrictOwned):
    """One request to solve. Its job knows how the work is going, and its plan what came of it."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="run")
    snapshot = models.ForeignKey(Snapshot, models.CASCADE, related_name="runs")
    options: models.JSONField[OptionsDoc, OptionsDoc] = models.JSONField()
    time_limit = models.FloatField()
    seed = models.PositiveIntegerField()
    threads = models.PositiveSmallIntegerField(null=True, help_text="Empty leaves it to the worker.")
    start = models.ForeignKey(Plan, models.SET_NULL, null=True, related_name="+")
    locked = models.JSONField(default=list, help_text="The ids of the buses in `start` that must not change.")
    fresh = models.BooleanField(default=False, help_text="It ignores the plans found before.")
    origin = models.CharField(
        max_length=MAX_NAME, blank=True, default="", help_text="Why it was started, for its plan's title."
    )
    best = models.JSONField(
        null=True, help_text="The best checked plan document so far, until `plan` is set."
    )
    improvements = models.PositiveIntegerField(default=0, help_text="How many times `best` has changed.")
    plan = models.OneToOneField(Plan, models.SET_NULL, null=True, related_name="run")

    def get_absolute_url(self) -> str:
        return reverse("planning:run", args=[self.pk])
