"""The plans that can be picked for a comparison."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q, QuerySet

from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.listing import WITH_ROUTES, Entry, Lister, newest
from transfer_planner.plans.planning.models import Plan
from transfer_planner.scenarios.district.models import Scenario


def comparable(user: User) -> QuerySet[Plan]:
    return Plan.objects.visible_to(user).filter(status__in=WITH_ROUTES)


def choices(
    lister: Lister, scenario: Scenario, picked: Collection[Plan], everything: bool
) -> tuple[list[tuple[str, list[Entry]]], bool]:
    """Groups of plans, this scenario's first, and whether some were left out for want of `everything`."""
    plans = comparable(lister.user)
    leading = lister.leading(plans, scenario.pk, [plan.pk for plan in picked])
    others: list[Entry] = []
    if everything or not leading:
        own = Q(snapshot__scenario=scenario)
        others = lister.folded(plans.filter(own), leading) + lister.folded(plans.exclude(own), leading)
    groups = defaultdict(list)
    for entries, suffix in ((leading, ""), (others, ": other plans")):
        for entry in sorted(entries, key=lambda entry: entry.scenario != scenario.pk):
            name = "This scenario" if entry.scenario == scenario.pk else entry.scenario_name
            groups[entry.scenario, name + suffix].append(entry)
    is_folded = not others and newest(plans, but=leading).exists()
    return [(name, entries) for (_, name), entries in groups.items()], is_folded
