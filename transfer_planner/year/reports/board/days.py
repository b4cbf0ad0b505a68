"""Which plans a paper is about: the other half of the day, the alternatives, and the comparison."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from django.db.models import F, Q, QuerySet

from solver import InputError
from solver.inner import PERIODS, Document, OptionsDoc, direct_plan, plan_from_routes, vehicle_choices
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.comparing.recommending import expense
from transfer_planner.plans.comparing.services import searches
from transfer_planner.plans.comparing.shortlist import shortlist
from transfer_planner.plans.planning.figures import Figures
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.runs import new_plan
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.plans.workbench.baseline import reversed_routes, saved_routes, still_drivable
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.reports.board.model import Source

# By period, the morning first.
Day = dict[str, Plan]

PRICES = ("cost_per_bus", "cost_per_mile", "cost_per_hub", "vehicles")
VALID = (Plan.Status.OPTIMAL, Plan.Status.FEASIBLE)
MOST_OFFERED = 30


class Aim(NamedTuple):
    title: str
    rank: Callable[[Figures], tuple[float, ...]]


AIMS = {
    "no_change": Aim("Fewest changes", lambda each: (each.changing_students, *expense(each))),
    "cheapest": Aim("Lowest full cost", expense),
    "on_time": Aim("Fewest late", lambda each: (each.late_students, each.class_minutes_lost, *expense(each))),
    "fewest_miles": Aim("Fewest miles", lambda each: (each.loaded_miles, *expense(each))),
    "short_rides": Aim("Shortest rides", lambda each: (each.max_ride_minutes, *expense(each))),
}


def day_of(*plans: Plan | None) -> Day:
    given = {plan.figures.period: plan for plan in plans if plan}
    return {period: given[period] for period in PERIODS if period in given}


def version_of(plan: Plan) -> Publication | None:
    """The last version that has it, and the usual routes before a change for some dates."""
    found = Publication.objects.filter(Q(morning=plan) | Q(afternoon=plan))
    return found.filter(expires_after=None).first() or found.first()


def other_halves(plan: Plan) -> list[int]:
    """The ids of the plans that could complete its day. The first is the likeliest."""
    [period] = set(PERIODS) - {plan.figures.period}
    version = version_of(plan)
    published = version.plans.get(period) if version else None
    others = _on_the_same_data(plan.snapshot, period).filter(found_early_by=None).order_by("-pk")
    # Somebody chose to make these, where an analysis makes many that nobody would run.
    wanted = others.filter(Q(run__isnull=False) | Q(point=None), status__in=VALID, baseline=None).first()
    existing = others.filter(baseline__isnull=False).first()
    starred = others.filter(mark__starred=True).first()
    likely = [
        published,
        starred,
        _from_a_search(plan, period),
        existing if is_existing(plan) else None,
        wanted,
    ]
    rest = others.values_list("pk", flat=True)[:MOST_OFFERED] if any(likely) else []
    return list(dict.fromkeys([*(each.pk for each in likely if each), *rest]))


def is_existing(plan: Plan) -> bool:
    return hasattr(plan, "baseline")


def _on_the_same_data(snapshot: Snapshot, period: str) -> QuerySet[Plan]:
    same = Q(snapshot=snapshot)
    if not (snapshot.change or snapshot.is_out_of_date):
        scenario = snapshot.scenario
        same |= Q(
            snapshot__scenario=scenario, snapshot__change="", snapshot__revision__gte=scenario.data_revision
        )
    plans = Plan.objects.filter(same, status__in=(*VALID, Plan.Status.BROKEN)).defer("document")
    return plans.filter(document__options__period=period)


def _search_of(plan: Plan) -> Search | None:
    """The one that found it or what it was made from, or else the last to finish on its data."""
    own, origin = plan.figures.period, plan
    while origin.parent and origin.parent.snapshot_id == plan.snapshot_id:
        origin = origin.parent
    found = searches().filter(Q(**{f"{own}__points__plan": origin}) | Q(**{f"{own}__early_plans": origin}))
    finished = searches().filter(morning__points__plan__in=_on_the_same_data(plan.snapshot, "morning"))
    return found.first() or finished.first()


def _from_a_search(plan: Plan, period: str) -> Plan | None:
    """What the search recommends, unless this plan is another of its shortlist: then the same kind."""
    search = _search_of(plan)
    if search is None or search.afternoon is None:
        return None
    own, other = (shortlist(each, search.analyses[each]) for each in (plan.figures.period, period))
    alike = (other.plans[kind] for kind, each in own.plans.items() if each == plan != own.best)
    return next(filter(None, alike), other.best)


def alternatives(day: Day) -> dict[str, Day]:
    """For each aim, the best day of stored plans, where that beats this day and is not there already."""
    pools, found = {period: _rivals(plan) for period, plan in day.items()}, dict[str, Day]()
    for key, aim in AIMS.items():
        best = {
            period: min([day[period], *pool], key=lambda plan: aim.rank(plan.figures))
            for period, pool in pools.items()
        }
        is_better = any(aim.rank(best[each].figures)[0] < aim.rank(day[each].figures)[0] for each in day)
        known = ([plan.figures for plan in other.values()] for other in found.values())
        if is_better and [plan.figures for plan in best.values()] not in known:
            found[key] = best
    return found


def _rivals(plan: Plan) -> list[Plan]:
    """They keep the rules, at the same prices. Those that ran with other rules would not be a fair choice."""
    period, options = plan.figures.period, plan.document["options"]
    search = _search_of(plan)
    searched = search.analyses.get(period) if search else None
    fair = [_rules(options), *([_rules(searched.options)] if searched else [])]
    plans = _on_the_same_data(plan.snapshot, period).filter(status__in=VALID, baseline=None)
    plans = plans.annotate(options=F("document__options")).order_by("pk")
    lifted = plan.snapshot.limits_lifted_by
    return [
        each
        for each in plans
        if _prices(each.options) == _prices(options)
        and _rules(each.options) in fair
        and set(lifted(each.options)) <= set(lifted(options))
        and not each.stranded
    ]


def _prices(options: OptionsDoc) -> Document:
    return {name: value for name, value in (options.get("fleet") or {}).items() if name in PRICES}


def _rules(options: OptionsDoc) -> Document:
    """Without the limits by which a search or a what-if asks for one kind of plan."""
    limits = (options.get("rules") or {}) | (options.get("fleet") or {})
    return {name: value for name, value in limits.items() if name not in ("max_hubs", "buses")}


def has_unknown_stops(plan: Plan) -> bool:
    """Whether the existing routes were entered for schools that the plan's data does not have."""
    saved, sites = (
        saved_routes(plan.snapshot.scenario, plan.figures.period),
        site_names(plan.snapshot.document),
    )
    return any(site not in sites for route in (saved.routes if saved else []) for site in route["schools"])


def comparison(plan: Plan) -> tuple[Source, Plan]:
    """Evaluated on the plan's own children, times and prices, however old those are. Nothing is saved."""
    snapshot, period = plan.snapshot, plan.figures.period
    options = {"period": period, "fleet": _prices(plan.document["options"])}
    own, morning = (saved_routes(snapshot.scenario, each) for each in (period, "morning"))
    if own and not options["fleet"] and (known := snapshot.plans.filter(baseline__routes=own).first()):
        return "existing", known
    sources: dict[Source, list[Document]] = {
        "existing": own.routes if own else [],
        "reversed": reversed_routes(morning.routes) if morning and period == "afternoon" else [],
    }
    sites, vehicles = site_names(snapshot.document), vehicle_choices(snapshot.document, options)
    for source, routes in sources.items():
        with suppress(InputError):  # Routes that cannot be driven any more. The paper says what it used.
            if routes := still_drivable(routes, sites, vehicles):
                document = plan_from_routes(snapshot.document, routes, options)
                return source, new_plan(snapshot, document, allow_faults=True)
    return "direct", new_plan(snapshot, direct_plan(snapshot.document, options), allow_faults=True)
