"""Plans as lists and pickers show them: what tells them apart, and which few come first."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import F, Max, Q, QuerySet
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.dateformat import format as format_date
from django.utils.timezone import localtime

from solver.inner import TotalsDoc, counted
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.templatetags.wording import dollars, minutes
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.figures import stranded
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.titles import PUBLISHED, RECOMMENDED, Badges, titles

WITH_ROUTES = (Plan.Status.OPTIMAL, Plan.Status.FEASIBLE, Plan.Status.BROKEN)
# Of a person's own plans, of the scenarios asked for their badges, and of the plans that a picker folds away.
MOST_OWN, MOST_SCENARIOS, MOST_FOLDED = 3, 8, 60
AUTHORS = ("hand_edit__user", "run__job__created_by", "point__analysis__job__created_by")


@dataclass(frozen=True)
class Entry:
    """One plan in a list. It is read without the plan's documents."""

    id: int
    title: str
    starred: bool
    badges: list[str]
    status: Plan.Status
    period: str
    totals: TotalsDoc
    route_miles: float
    dollars: float
    stranded: int
    travel: str
    scenario: int
    scenario_name: str
    change: str
    last_edit: str
    is_out_of_date: bool
    author: str
    created_at: datetime

    def get_absolute_url(self) -> str:
        return reverse("planning:plan", args=[self.id])

    @property
    def has_routes(self) -> bool:
        return self.status in WITH_ROUTES

    @property
    def standing(self) -> list[str]:
        """Its badges, less one that its title says already."""
        return [badge for badge in self.badges if not self.title.endswith(f": {badge}")]

    @property
    def trouble(self) -> str:
        if self.status not in (Plan.Status.OPTIMAL, Plan.Status.FEASIBLE):
            return str(self.status.label)
        return wording.stranding(self.stranded) if self.stranded else ""

    @property
    def lateness(self) -> str:
        if not (late := self.totals["late_students"]):
            return "nobody late"
        return (
            f"{counted(late, 'child', 'children')} late, by up to {minutes(self.totals['max_late_minutes'])}"
        )

    @property
    def facts(self) -> list[str]:
        """Only for a plan that has routes."""
        changing = self.totals["changing_students"]
        return [
            counted(self.totals["buses"], "bus", "buses"),
            *([f"{dollars(self.dollars)} each {self.period}"] if self.dollars else []),
            self.lateness,
            f"{counted(changing, 'child changes', 'children change') if changing else 'nobody changes'} bus",
        ]

    @property
    def made(self) -> str:
        """When and by whom, and its number if its title has none."""
        number = "" if self.title.startswith(f"Plan {self.id}:") else f"Plan {self.id}, "
        when = format_date(localtime(self.created_at), "M j, g:i A")
        return f"{number}{when}" + (f", by {self.author}" if self.author else "")

    @property
    def line(self) -> str:
        """All of it, for a menu."""
        star = "\N{BLACK STAR} " if self.starred else ""
        changed = "data changed since" if self.is_out_of_date else ""
        parts = [
            star + self.title,
            self.period,
            *self.standing,
            self.trouble,
            *self.facts,
            changed,
            self.made,
        ]
        return " · ".join(filter(None, parts))


class Lister:
    """For one person and one page."""

    def __init__(self, user: User) -> None:
        self.user, self.badges = user, Badges()

    def leading(
        self, plans: QuerySet[Plan], home: int | None = None, also: Iterable[int] = ()
    ) -> list[Entry]:
        """Those that somebody singled out, the existing routes, and the last few that this person made.

        Everything else is a by-product, such as a search's runner-up, or a step on the way to a later edit.
        Only a star or a name reaches beyond the `home` scenario and those with the newest plans.
        """
        by_age = plans.values("snapshot__scenario").annotate(newest=Max("pk")).order_by("-newest")
        scenarios = {row["snapshot__scenario"] for row in by_age[:MOST_SCENARIOS]} | (
            {home} if home else set()
        )
        recent = plans.filter(snapshot__scenario__in=scenarios)
        badged = [pk for ids in self.badges.covering(scenarios).values() for pk in ids]
        existing = _last_of_each(
            recent.exclude(baseline=None), "snapshot__scenario", "baseline__routes__period"
        )
        chosen = Q(mark__starred=True) | Q(mark__name__gt="") | Q(pk__in=badged) | Q(pk__in=existing)
        ids = {*newest(plans.filter(chosen)), *self._own(recent), *also}
        return sorted(self.entries(ids), key=_precedence)

    def folded(self, plans: QuerySet[Plan], leading: Iterable[Entry]) -> list[Entry]:
        """For a picker: the newest of the others."""
        return self.entries(newest(plans, but=leading)[:MOST_FOLDED])

    def entries(self, ids: Iterable[int]) -> list[Entry]:
        """Newest first."""
        ids = list(ids)
        rows = (
            Plan.objects.visible_to(self.user)
            .filter(pk__in=ids)
            .order_by("-pk")
            .values(
                *("pk", "status", "totals", "stored_figures", "stored_travel", "created_at"),
                *("mark__starred", "hand_edit__summary", "snapshot__change"),
                *("snapshot__scenario", "snapshot__scenario__name"),
                period=F("document__options__period"),
                edits_since=F("snapshot__scenario__data_revision") - F("snapshot__revision"),
                author=Coalesce(*(f"{path}__username" for path in AUTHORS)),
            )
        )
        badges = self.badges.covering(row["snapshot__scenario"] for row in rows)
        names = titles(ids, self.badges)
        return [self._entry(row, names[row["pk"]], badges) for row in rows]

    def entry(self, plan: Plan) -> Entry:
        return self.entries([plan.pk])[0]

    def _own(self, plans: QuerySet[Plan]) -> list[int]:
        """A few of each scenario. Anybody's, where this person has made none."""
        last_edits = _last_of_each(plans.exclude(hand_edit=None), "hand_edit__origin", "hand_edit__user")
        made = plans.filter(Q(run__isnull=False) | Q(pk__in=last_edits)).order_by("-pk")
        own: defaultdict[int, list[int]] = defaultdict(list)
        anybodys = own.copy()
        for pk, scenario, *authors in made.values_list("pk", "snapshot__scenario", *AUTHORS):
            (own if self.user.pk in authors else anybodys)[scenario].append(pk)
        return [pk for ids in (anybodys | own).values() for pk in ids[:MOST_OWN]]

    def _entry(self, row: Any, title: str, badges: dict[str, set[int]]) -> Entry:
        figures, period = row["stored_figures"] or {}, row["period"] or "morning"
        return Entry(
            id=row["pk"],
            title=title,
            starred=bool(row["mark__starred"]),
            badges=sorted(badge for badge, ids in badges.items() if row["pk"] in ids),
            status=Plan.Status(row["status"]),
            period=period,
            totals=row["totals"],
            route_miles=figures.get("loaded_miles", row["totals"].get("miles", 0)),
            dollars=figures.get("dollars", row["totals"].get("cost", 0)),
            stranded=stranded(period, figures.get("missed_bus_home", 0), figures.get("students_left_out", 0)),
            travel=wording.travel(row["stored_travel"] or {}),
            scenario=row["snapshot__scenario"],
            scenario_name=row["snapshot__scenario__name"],
            change=row["snapshot__change"],
            last_edit=row["hand_edit__summary"] or "",
            is_out_of_date=row["edits_since"] > 0,
            author=row["author"] or "",
            created_at=row["created_at"],
        )


def newest(plans: QuerySet[Plan], but: Iterable[Entry] = ()) -> QuerySet[Plan, int]:
    """Their ids."""
    return plans.exclude(pk__in=[entry.id for entry in but]).order_by("-pk").values_list("pk", flat=True)


def _last_of_each(plans: QuerySet[Plan], *kind: str) -> Any:
    return plans.values(*kind).annotate(last=Max("pk")).values("last")


def _precedence(entry: Entry) -> tuple[bool, ...]:
    lacks = [badge not in entry.badges for badge in (PUBLISHED, RECOMMENDED)]
    return not entry.starred, *lacks, entry.period != "morning"
