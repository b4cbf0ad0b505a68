"""Works out a paper's numbers from evaluated plans."""

from collections import Counter

from solver.inner import accounts, bad_day
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import places_of, site_names
from transfer_planner.plans.planning.sources import Pair, Sources, driven
from transfer_planner.year.reports.board import days, effects, money
from transfer_planner.year.reports.board.days import Day
from transfer_planner.year.reports.board.model import Drawing, Facts, Half, LateDay, Leg, Option, Site, Source


def work_out(
    day: Day, others: dict[str, Day], school_days: int, on_the_road: bool, delays: tuple[int, ...]
) -> Facts:
    def option(key: str, title: str, plans: Day) -> tuple[Option, effects.DayTrips]:
        return _option(key, title, plans, school_days, on_the_road, delays if key not in others else ())

    compared = {period: days.comparison(plan) for period, plan in day.items()}
    sources = {period: source for period, (source, _) in compared.items()}
    old_day = {period: plan for period, (_, plan) in compared.items()}
    before, old_trips = option("before", _title(set(sources.values())), old_day)
    proposal, new_trips = option("proposal", "Proposal", day)
    names = site_names(*(plan.snapshot.document for plan in day.values()))
    pairs, schools = effects.compare(old_trips, new_trips, names)
    first = next(iter(day))
    sites, drawings = _drawings([old_day[first], day[first]])
    return Facts(
        school_days=school_days,
        on_the_road=on_the_road,
        children=sum(pair.children for pair in pairs),
        compared_with=sources,
        keeps_existing=all(
            sources[each] == "existing" and _stops(day[each]) == _stops(old_day[each]) for each in day
        ),
        forbidden_trips=sum(leg.source == "forbidden" for leg in _legs(old_day, names)),
        before=before,
        proposal=proposal,
        alternatives=[option(key, days.AIMS[key].title, plans)[0] for key, plans in others.items()],
        cash_saved=before.cash - proposal.cash,
        time_freed=before.time - proposal.time,
        hours_freed=round(before.route_hours - proposal.route_hours, 1),
        worse_off=sum(pair.worse_off for pair in pairs),
        pairs=pairs,
        schools=schools,
        legs=_legs(day, names),
        sites=sites,
        drawings=drawings,
    )


def _title(sources: set[Source]) -> str:
    if "direct" not in sources:
        return "Existing routes"
    return "Direct buses" if len(sources) == 1 else "Existing and direct"


def _stops(plan: Plan) -> list[list[tuple[str, str]]]:
    return sorted(
        [(stop["school"], stop["depart"]) for stop in bus["stops"]] for bus in plan.document["buses"]
    )


def _option(
    key: str, title: str, day: Day, school_days: int, on_the_road: bool, delays: tuple[int, ...]
) -> tuple[Option, effects.DayTrips]:
    halves = [_half(plan, delays) for plan in day.values()]
    trips = {period: effects.trips_of(plan) for period, plan in day.items()}
    lines = money.lines((half.accounts for half in halves), school_days, on_the_road)
    quantities, everyone = (
        {line.item: line.quantity for line in lines},
        effects.outcome(trips, effects.pairs_of(trips)),
    )
    figures = [plan.figures for plan in day.values()]
    option = Option(
        key=key,
        title=title,
        halves=halves,
        lines=lines,
        cash=money.total(lines, "cash"),
        time=money.total(lines, "time"),
        not_incurred=money.total(lines, "not_incurred"),
        buses=max(each.drivers for each in figures),
        route_miles=quantities["route_miles"],
        route_hours=quantities["route_hours"],
        changing=everyone.changing,
        late=everyone.late,
        class_minutes_lost=sum(each.class_minutes_lost for each in figures),
        missed_bus_home=everyone.missed_bus_home,
        no_ride=max(each.students_left_out for each in figures),
        longest_ride_minutes=everyone.longest_ride_minutes,
    )
    return option, trips


def _half(plan: Plan, delays: tuple[int, ...]) -> Half:
    scenario, late_days = plan.snapshot.document, []
    for minutes in delays:
        waiting, leaving = (
            bad_day(scenario, plan.document, traffic_minutes=minutes, buses_wait=wait)
            for wait in (True, False)
        )
        late, left = waiting.late, leaving.missed_connections + leaving.missed_buses
        late_days.append(LateDay(minutes, *(sum(upset.students for upset in each) for each in (late, left))))
    return Half(
        plan.figures.period,
        plan.pk,
        plan.keeps_rules,
        accounts(scenario, plan.document),
        late_days,
    )


def _legs(day: Day, names: dict[str, str]) -> list[Leg]:
    found: dict[Pair, Leg] = {}
    for plan in day.values():
        sources = Sources(plan.snapshot.document, plan.snapshot.travel_sources)
        found |= {(a, b): Leg(names[a], names[b], sources.of(a, b)) for a, b in driven(plan.document)}
    return list(found.values())


def _drawings(plans: list[Plan]) -> tuple[list[Site], list[Drawing]]:
    """Of plans on one snapshot. The sites are those that a bus or a child needs, the busiest first."""
    scenario = plans[0].snapshot.document
    busy = Counter({site: 0 for plan in plans for leg in driven(plan.document) for site in leg})
    for row in scenario["demand"]:
        busy.update({row["from"]: row["students"], row["to"]: row["students"]})
    known = places_of(scenario)
    places = {key: known[key] for key, _ in busy.most_common()}
    at = {key: position for position, key in enumerate(places)}
    drawings = []
    for plan in plans:
        links = Counter(tuple(sorted((at[a], at[b]))) for a, b in driven(plan.document))
        stops = {bus["id"]: bus["stops"] for bus in plan.document["buses"]}
        changes = (leg for journey in plan.document["journeys"] for leg in journey["legs"][1:])
        hubs = {at[stops[leg["bus"]][leg["board"]]["school"]] for leg in changes}
        drawings.append(Drawing([[*ends, buses] for ends, buses in links.items()], sorted(hubs)))
    return [Site(place.name, place.latitude, place.longitude) for place in places.values()], drawings
