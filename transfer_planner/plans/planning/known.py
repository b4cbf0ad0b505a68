"""The plans already found for a scenario, from which later work starts so that it never answers worse."""

from operator import le

from django.db.models import F

from solver.inner import OptionsDoc, PlanDoc, Unchecked
from transfer_planner.plans.planning.models import Plan, Snapshot

# The solver checks each plan that it is given, which takes longer the more children there are.
MOST_LISTED, MOST_PLANS, FEWEST_PLANS, MOST_CHILDREN = 1_000, 60, 4, 50_000
MEASURES = ("cost", "buses", "miles", "late_students", "max_late_minutes", "max_ride_minutes")


def known_plans(snapshot: Snapshot, options: OptionsDoc) -> list[PlanDoc]:
    """The likeliest to be best, for this period. Which of them fit is for the solver to judge.

    Plans for this very input come first, and among them those that no other beats in every way.
    """
    plans = Plan.objects.filter(
        snapshot__scenario=snapshot.scenario_id, status__in=(Plan.Status.OPTIMAL, Plan.Status.FEASIBLE)
    )
    rows = plans.order_by("-pk").values(
        "pk", "snapshot", "totals", hubs=F("document__hubs"), period=F("document__options__period")
    )
    period = options.get("period", "morning")
    marks = {
        (row["snapshot"], _measures(row["totals"], row["hubs"])): row["pk"]
        for row in rows[:MOST_LISTED]
        if (row["period"] or "morning") == period
    }
    own = [measures for source, measures in marks if source == snapshot.pk]

    def promise(mark: tuple[int, tuple[float, ...]]) -> tuple[float, ...]:
        if mark[0] != snapshot.pk:
            return 2, -marks[mark]
        return any(other != mark[1] and all(map(le, other, mark[1])) for other in own), *mark[1]

    children = sum(row["students"] for row in snapshot.document["demand"])
    most = min(MOST_PLANS, max(FEWEST_PLANS, MOST_CHILDREN // max(1, children)))
    chosen = [marks[mark] for mark in sorted(marks, key=promise)[:most]]
    return list(plans.filter(pk__in=chosen).order_by("pk").values_list("document", flat=True))


def _measures(totals: Unchecked, hubs: list[str] | None) -> tuple[float, ...]:
    totals = {**totals, "cost": totals.get("full_cost", totals["cost"])}
    return *(totals[name] for name in MEASURES), len(hubs or ())
