"""The plans that the publish page offers, and the one that it suggests."""

from collections.abc import Mapping
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.timezone import localdate

from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.listing import WITH_ROUTES, Entry, Lister, newest
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.titles import PUBLISHED, RECOMMENDED
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.timeline import Timeline


class Offer(NamedTuple):
    """What the page shows at once, and what it folds away."""

    leading: list[Entry]
    others: list[Entry]

    @property
    def choices(self) -> list[tuple[int, str]]:
        return [(entry.id, entry.title) for entry in self.leading + self.others]


def published_plans(scenarios: set[int], **_: object) -> tuple[str, set[int]]:
    """Those of the usual routes, now and to come. A change for a few dates does not count."""
    last = Publication.objects.filter(scenario__in=scenarios).only("district").first()
    versions = [run.version for run in Timeline(last.district_id, localdate()).usual_runs()] if last else []
    return PUBLISHED, {pk for each in versions for pk in (each.morning_id, each.afternoon_id) if pk}


def plan_choices(lister: Lister, period: str, picked: Mapping[str, Plan]) -> Offer:
    """Of other scenarios than the one that is picked, only starred and published plans lead."""
    plans = _publishable(lister.user, period)
    home = next((plan.snapshot.scenario_id for plan in picked.values()), None)
    chosen = [picked[period].pk] if period in picked else []
    leading = [
        entry
        for entry in lister.leading(plans, home, chosen)
        if entry.scenario == home or entry.starred or PUBLISHED in entry.badges or entry.id in chosen
    ]
    return Offer(leading, lister.folded(plans, leading))


def favourite(lister: Lister) -> int | None:
    """The newest starred morning, or else the recommended. A sound plan for the present data comes first."""

    def merit(entry: Entry) -> tuple[int, ...]:
        is_sound, is_recommended = not entry.trouble, RECOMMENDED in entry.badges
        return is_sound, not entry.is_out_of_date, entry.starred, is_recommended, entry.id

    plans = _publishable(lister.user, "morning")
    leading = lister.leading(plans)
    return max(leading, key=merit).id if leading else newest(plans).first()


def _publishable(user: User, period: str) -> QuerySet[Plan]:
    """A plan that supposes other hubs or bells is offered only by the link on its own page."""
    plans = Plan.objects.visible_to(user).filter(status__in=WITH_ROUTES, snapshot__change="")
    return plans.filter(document__options__period=period)
