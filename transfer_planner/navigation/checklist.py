"""A new district's steps from a spreadsheet to published routes. Each is worked out from the data."""

from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from transfer_planner.base.accounts.models import AuditEntry, User
from transfer_planner.plans.comparing.services import searches
from transfer_planner.plans.comparing.shortlist import shortlist
from transfer_planner.plans.planning.models import Plan
from transfer_planner.scenarios.district.defaults import NEW_SCENARIO_FLEET
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.publishing.models import Publication

PRICES = ("cost_per_bus", "cost_per_mile")


@dataclass(frozen=True)
class Step:
    title: str
    why: str
    done: bool
    # The words of its link or button. There is no `url` while it waits for an earlier step.
    action: str
    url: str = ""
    optional: bool = False
    starts_search: bool = False


@dataclass(frozen=True)
class Checklist:
    scenario: Scenario | None
    steps: list[Step]

    @property
    def next(self) -> Step:
        return next(step for step in self.steps if not step.done and not step.optional)


def checklist_for(user: User, scenario: Scenario | None = None) -> Checklist | None:
    """For this scenario, or the district's latest own. Publishing an example does not end it for own data."""
    if not user.can_plan or (scenario and scenario.is_example):
        return None
    own = Scenario.objects.visible_to(user).filter(is_example=False)
    scenario = scenario or own.order_by("changed_at").last()
    if (
        Publication.objects.visible_to(user)
        .filter(Q(scenario__is_example=False) if scenario else Q())
        .exists()
    ):
        return None
    return Checklist(scenario, _steps(scenario))


def _steps(scenario: Scenario | None) -> list[Step]:
    def page(view: str) -> str:
        return reverse(view, args=[scenario.pk]) if scenario else ""

    imported = bool(scenario and scenario.transfers.filter(students__gt=0).exists())
    search_url, plans = _found(scenario) if scenario and imported else ("", {})
    return [
        Step(
            "Import your workbook",
            "Your schools, and the children who ride between them. It need not be tidy.",
            imported,
            "Import a spreadsheet" if scenario else "Start from a spreadsheet",
            page("imports:workbook") or reverse("imports:new"),
        ),
        Step(
            "Set your prices",
            "What a bus and a mile cost you. Savings are only as true as these.",
            bool(scenario and _has_own_prices(scenario)),
            "Enter prices",
            page("district:rules"),
            optional=bool(search_url or plans),
        ),
        Step(
            "Enter your existing routes",
            "Savings are counted against them.",
            bool(scenario and scenario.todays_routes.exists()),
            "Enter routes",
            page("workbench:todays_routes"),
            optional=True,
        ),
        Step(
            "Find the best plan",
            "We try every kind of routes, and recommend one.",
            bool(plans),
            "See the search" if search_url else "Start the search",
            search_url or (page("comparing:start") if imported and not plans else ""),
            starts_search=not search_url,
        ),
        Step(
            "Print the board paper",
            "The recommendation, its savings and its maps, ready for a vote.",
            bool(plans) and _was_printed(plans["morning"]),
            "Open the board paper",
            reverse("reports:board", args=[plans["morning"].pk]) if plans else "",
        ),
        Step(
            "Publish the routes",
            "Drivers and offices then get their lists.",
            False,
            "Choose the first day",
            reverse("publishing:publish", query={period: plan.pk for period, plan in plans.items()})
            if plans
            else "",
        ),
    ]


def _has_own_prices(scenario: Scenario) -> bool:
    """Those that a new scenario starts with are only samples."""
    fleet = scenario.fleet
    typed = any(getattr(fleet, price) not in (None, NEW_SCENARIO_FLEET[price]) for price in PRICES)
    listed = (vehicle.get(price) for vehicle in fleet.vehicles or [] for price in (*PRICES, "cost_per_hour"))
    return typed or any((scenario.driver_hourly_pay, *listed))


def _found(scenario: Scenario) -> tuple[str, dict[str, Plan]]:
    """The address of the last search that is not out of date, and by period the plans to go on with."""
    current = {"snapshot__scenario": scenario, "snapshot__revision__gte": scenario.data_revision}
    search = searches().filter(**{f"morning__{name}": value for name, value in current.items()}).first()
    if search and search.is_active:
        return search.get_absolute_url(), {}
    lists = [shortlist(*each) for each in search.analyses.items()] if search else []
    plans = {each.period: each.best for each in lists if each.best}
    if "morning" not in plans:  # They may have chosen the kind of routes themselves.
        valid = Plan.objects.filter(**current, status__in=(Plan.Status.OPTIMAL, Plan.Status.FEASIBLE))
        chosen = valid.filter(run__options__period="morning", snapshot__change="").defer("document").last()
        plans = {"morning": chosen} if chosen else {}
    return search.get_absolute_url() if search else "", plans


def _was_printed(plan: Plan) -> bool:
    """The paper of any plan for the same data counts, as the board may be shown another option."""
    siblings = Plan.objects.filter(snapshot=plan.snapshot_id).values("pk")
    return AuditEntry.objects.filter(action="plan.board_paper", subject_id__in=siblings).exists()
