"""The plans that the publish page offers."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import F
from django.utils.formats import date_format
from django.utils.timezone import localdate, localtime

from solver.inner import Document, counted
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.titles import PUBLISHED
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.timeline import Timeline

MOST = 60
WITH_ROUTES = (Plan.Status.OPTIMAL, Plan.Status.FEASIBLE, Plan.Status.BROKEN)
Groups = list[tuple[str, list[tuple[int, str]]]]


def published_plans(scenario: int, **_: object) -> tuple[str, set[int]]:
    """Those of the usual routes, now and to come. A change for a few dates does not count."""
    last = Publication.objects.filter(scenario=scenario).only("district").first()
    runs = Timeline(last.district_id, localdate()).usual_runs() if last else []
    return PUBLISHED, {
        plan for run in runs for plan in (run.version.morning_id, run.version.afternoon_id) if plan
    }


def plan_choices(user: User, period: str, picked: Collection[int]) -> Groups:
    """By scenario, newest first. A plan that supposes other hubs or bells is offered only if `picked`."""
    plans = Plan.objects.visible_to(user).filter(status__in=WITH_ROUTES, document__options__period=period)
    newest = plans.filter(snapshot__change="").order_by("-pk").values_list("pk", flat=True)[:MOST]
    rows = plans.filter(pk__in=[*picked, *newest]).values(
        *("pk", "label", "totals", "status", "created_at"),
        options=F("document__options"),
        missed=F("stored_figures__missed_bus_home"),
        scenario=F("snapshot__scenario__name"),
        edits_since=F("snapshot__scenario__data_revision") - F("snapshot__revision"),
    )
    groups = defaultdict(list)
    for row in rows.order_by("-pk"):
        groups[row["scenario"]].append((row["pk"], _name(dict(row))))
    return list(groups.items())


def _name(row: Document) -> str:
    parts = [
        row["label"] or wording.title(row["options"]),
        f"{counted(row['totals']['buses'], 'bus', 'buses')}, {row['totals']['miles']:,.1f} miles",
        date_format(localtime(row["created_at"]), "M j, g:i A"),
        "breaks a rule" if row["status"] == Plan.Status.BROKEN else "",
        wording.stranding(row["missed"]) if row["missed"] else "",
        "the scenario has changed since" if row["edits_since"] > 0 else "",
    ]
    return " · ".join(filter(None, parts))
