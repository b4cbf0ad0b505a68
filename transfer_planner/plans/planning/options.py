"""What the application adds to the options of every run and analysis. A caller's own word stands."""

from typing import cast

from django.db.models import Q

from solver.inner import OptionsDoc, PlanDoc, read_options
from transfer_planner.plans.planning.models import Plan, Run, Snapshot


def asked_for(plan: Plan) -> OptionsDoc:
    """For working on from a plan. Its document leaves out what is off, so what was declined is added."""
    origin = plan
    while not (run := Run.objects.filter(plan=origin).first()) and origin.parent:
        origin = origin.parent
    asked = run.options if run else {}
    declined = {
        name: asked[name] for name in ("full_costs", "prefer_vehicles") if asked.get(name) in (False, [])
    }
    return cast(OptionsDoc, declined | plan.document["options"])


def on_shown_dollars(snapshot: Snapshot, options: OptionsDoc) -> OptionsDoc:
    """Pages count the depot's miles and the drivers' pay, so the search must."""
    costs = snapshot.document.get("costs") or {}
    matter = costs.get("depot") or costs.get("driver_hourly_pay")
    if matter and options.get("full_costs") is None and not lists_vehicles(snapshot, options):
        return options | {"full_costs": True}
    return options


def after_the_morning(snapshot: Snapshot, options: OptionsDoc, morning: Plan | None = None) -> OptionsDoc:
    """Among equally cheap plans, an afternoon uses the vehicles of this morning plan, or of the latest."""
    if needs_the_morning(snapshot, options) and (plan := morning or _latest_morning(snapshot)):
        return options | {"prefer_vehicles": _vehicles(plan.document)}
    return options


def needs_the_morning(snapshot: Snapshot, options: OptionsDoc) -> bool:
    is_open = options.get("period") == "afternoon" and options.get("prefer_vehicles") is None
    return is_open and lists_vehicles(snapshot, options)


def lists_vehicles(snapshot: Snapshot, options: OptionsDoc) -> bool:
    fleet = (snapshot.document.get("fleet") or {}) | read_options(options).fleet
    return fleet.get("vehicles") is not None


def _vehicles(plan: PlanDoc) -> list[str]:
    return sorted({bus["vehicle"] for bus in plan["buses"] if "vehicle" in bus})


def _latest_morning(snapshot: Snapshot) -> Plan | None:
    """The last that was solved or edited. If a search has made several since, the cheapest of those."""
    plans = Plan.objects.filter(
        snapshot__scenario=snapshot.scenario_id,
        snapshot__change="",
        status__in=(Plan.Status.OPTIMAL, Plan.Status.FEASIBLE),
        document__options__period="morning",
    )
    chosen = plans.filter(Q(run__isnull=False) | Q(parent__isnull=False)).order_by("pk").last()
    since = plans.filter(snapshot=snapshot.pk, label="", pk__gt=chosen.pk if chosen else 0).defer("document")
    return min(since, key=lambda plan: plan.totals["cost"], default=chosen)
