"""A paper's findings in sentences, which every form of it shares."""

import math
from collections import Counter

from django.utils.text import get_text_list

from solver.inner import Rates, counted
from transfer_planner.base.core.templatetags.wording import rate, whole_dollars
from transfer_planner.year.reports.board.effects import NOTICED_MINUTES
from transfer_planner.year.reports.board.model import Facts, Figure, Option, PairEffect, Source

SOURCES: dict[Source, str] = {
    "existing": "the existing routes",
    "reversed": "the existing morning routes in reverse",
    "direct": "one direct bus for each pair of schools",
}
TIMES = {
    "road": "from a street map, with no traffic",
    "typed": "from a table that was typed or imported",
    "estimated": "estimated from straight-line distance",
    "forbidden": "on roads that buses may not use",
}
WORSE_OFF = (
    f"A child is worse off who gains a change of bus, rides at least {NOTICED_MINUTES} minutes longer, "
    "arrives further past a bell, or loses a ride."
)


def children(count: int) -> str:
    return counted(count, "child", "children")


def buses(count: int) -> str:
    return counted(count, "bus", "buses")


def span(facts: Facts) -> str:
    """Half of each day is never called a year."""
    return "a year" if facts.periods[1:] else f"over {counted(facts.school_days, facts.periods[0])}"


def each_day(facts: Facts) -> str:
    return "a day" if facts.periods[1:] else f"each {facts.periods[0]}"


def against(facts: Facts) -> str:
    sources = facts.compared_with
    if len(set(sources.values())) == 1:
        return SOURCES[sources[facts.periods[0]]]
    if facts.is_a_saving:
        return SOURCES["existing"]  # A gap says that the afternoon's are supposed.
    return " and ".join(f"{SOURCES[source]} in the {period}" for period, source in sources.items())


def _against(facts: Facts, new: float, old: float) -> str:
    were = "on the existing routes" if facts.is_a_saving else f"with {facts.before.title.lower()}"
    return f"as {were}" if round(new) == round(old) else f"against {f'{old:,.0f}' if old else 'none'} {were}"


def is_fit(facts: Facts) -> bool:
    """Whether it can be recommended."""
    plan = facts.proposal
    return all(half.keeps_rules for half in plan.halves) and not (plan.no_ride or plan.missed_bus_home)


def recommendation(facts: Facts) -> str:
    plan = facts.proposal
    when = "morning and afternoon" if facts.periods[1:] else f"{facts.periods[0]}s only"
    if facts.keeps_existing:
        opening = "Keep the existing routes, which carry" if is_fit(facts) else "The existing routes carry"
    else:
        opening = "Adopt a plan that carries" if is_fit(facts) else "This plan carries"
    carried = f"{facts.children - plan.no_ride:,} of " if plan.no_ride else ""
    cost = f", for {whole_dollars(plan.cash)} in cash {span(facts)}" if facts.has_prices else ""
    sentence = f"{opening} {carried}{children(facts.children)} on {buses(plan.buses)}, {when}{cost}"
    return sentence + ("" if facts.keeps_existing else f": {_gain(facts)}") + f"{_drawbacks(facts)}."


def _gain(facts: Facts) -> str:
    if facts.has_prices:
        saved, amount = facts.cash_saved, whole_dollars(abs(facts.cash_saved))
        gain = f"{amount} {'less' if saved > 0 else 'more'} than" if saved else "the same as"
    else:
        miles = round(facts.before.route_miles - facts.proposal.route_miles, 1)
        amount = f"{abs(miles):,.1f} {'fewer' if miles > 0 else 'more'} miles {each_day(facts)} than"
        gain = amount if miles else "the same miles as"
    hours = f"{abs(facts.hours_freed):,.1f} {'fewer' if facts.hours_freed > 0 else 'more'} hours of driving"
    # Carrying fewer children costs less, and the sentence may be quoted without the cautions.
    unequal = f" (where {_some(left, 'has', 'have')} no ride)" if (left := facts.before.no_ride) else ""
    time = f", with {hours} {each_day(facts)}" if facts.hours_freed else ""
    return f"{gain} {against(facts)}{unequal}{time}"


def _drawbacks(facts: Facts) -> str:
    plan = facts.proposal
    if is_fit(facts):
        return f"; but {_some(plan.late, 'is', 'are')} late for class" if plan.late else ""
    if plan.missed_bus_home:
        return f"; but {counted(plan.missed_bus_home, 'child misses', 'children miss')} the bus home"
    return (
        f"; but {counted(plan.no_ride, 'child has', 'children have')} no ride"
        if plan.no_ride
        else "; but a rule is broken"
    )


def figures(facts: Facts) -> list[Figure]:
    old, new = facts.before, facts.proposal
    why = "by a change of bus, a longer ride or lateness"
    return [
        _cash(facts),
        _time(facts),
        Figure("Buses and drivers", f"{new.buses:,}", _against(facts, new.buses, old.buses)),
        Figure("Children worse off", f"{facts.worse_off:,}", f"of {facts.children:,}, {why}"),
    ]


def _time(facts: Facts) -> Figure:
    hours, note = facts.hours_freed, f"{each_day(facts)}, on route"
    if not facts.is_a_saving:
        title = "More time than direct" if hours < 0 else "Less time than direct"
        return Figure(title, f"{abs(hours):,.1f} hours", note)
    if facts.time_freed * hours > 0:
        worth = f"{whole_dollars(abs(facts.time_freed))} {span(facts)}"
        note = f"{each_day(facts)}. With the buses, that is worth {worth}, but is not cash"
    return Figure(
        "Drivers' time added" if hours < 0 else "Drivers' time freed", f"{abs(hours):,.1f} hours", note
    )


def _cash(facts: Facts) -> Figure:
    saved = facts.cash_saved
    if not facts.has_prices:
        return Figure(
            "Miles on route",
            f"{facts.proposal.route_miles:,.1f}",
            f"{each_day(facts)}; no prices are entered",
        )
    if facts.is_a_saving:
        return Figure(
            "Extra cash" if saved < 0 else "Cash saved",
            whole_dollars(abs(saved)),
            f"{span(facts)}, against the existing routes",
        )
    title = "More cash than direct" if saved < 0 else "Less cash than direct"
    return Figure(title, whole_dollars(abs(saved)), f"{span(facts)}; a yardstick, not a cut in the budget")


def cautions(facts: Facts) -> list[str]:
    found, old = [], facts.before
    if broken := [half.period for half in facts.proposal.halves if not half.keeps_rules]:
        found.append(
            f"The proposal breaks one of the district's rules in the {get_text_list(broken, 'and')}."
        )
    if facts.proposal.no_ride:
        found.append(
            f"The proposal gives {children(facts.proposal.no_ride)} no ride, so its cost is too low."
        )
    if old.no_ride and not facts.keeps_existing:
        found.append(f"The routes that it is compared with give {children(old.no_ride)} no ride.")
    if facts.forbidden_trips:
        found.append(
            f"The routes that it is compared with make {counted(facts.forbidden_trips, 'trip')} on roads "
            "that buses may not use, counted as no miles and no time."
        )
    unlisted = [each for each in _rates(old) if each.vehicle is None]
    if unlisted and facts.has_prices and any(each.vehicle for each in _rates(facts.proposal)):
        found.append(
            "Buses in the comparison that are not listed vehicles are priced on other terms: "
            f"{rate(unlisted[0].per_bus)} a bus, {rate(unlisted[0].per_mile)} a mile "
            f"and {rate(unlisted[0].per_hour)} an hour."
        )
    if facts.on_the_road and facts.is_a_saving and (added := facts.proposal.buses - old.buses) > 0:
        found.append(
            f"The proposal needs {counted(added, 'more bus', 'more buses')} than the existing routes. "
            "Its cash leaves out buying or hiring any, and paying their drivers."
        )
    return found


def _rates(option: Option) -> list[Rates]:
    return [bus.rates for half in option.halves for bus in half.accounts.buses]


def basis(facts: Facts) -> str:
    if facts.on_the_road:
        return (
            "The buses are already on the road for their home runs, so only fuel, wear and aides are cash. "
            "The buses' and drivers' time becomes cash only if the district cuts paid hours or sells buses."
        )
    return (
        "Each bus is paid for on its own terms, so its cost, empty miles and paid hours are all cash. "
        "Drivers' pay is in that sum, and is not counted again as time."
    )


def estimates(facts: Facts) -> list[str]:
    legs = Counter(leg.source for leg in facts.legs)
    counts = [
        f"{f'{legs[source]:,}' if len(legs) > 1 else 'all'} {meaning}"
        for source, meaning in TIMES.items()
        if legs[source]
    ]
    trips = counted(len(facts.legs), "trip")
    found = [f"The proposal rests on the times of {trips} between stops: {'; '.join(counts)}."]
    if len(legs) > 1:
        found.append("The workbook says which is which.")
    if legs["estimated"]:
        found.append("An estimate knows nothing of rivers, railways or traffic, so drive the routes first.")
    return [*found, "Every option's timetable is worked out in the same way."]


def for_children(facts: Facts) -> list[str]:
    old, new = facts.before, facts.proposal
    changing = (
        f"{_some(new.changing, 'changes', 'change')} bus, {_against(facts, new.changing, old.changing)}."
    )
    if hubs := [facts.sites[at].name for at in facts.drawings[1].hubs]:
        where = counted(len(hubs), "place") if hubs[2:] else " and ".join(hubs)
        changing += f" In the {facts.periods[0]} they change at {where}."
    rides = new.longest_ride_minutes, old.longest_ride_minutes
    found = [
        changing,
        f"The longest ride is {counted(round(rides[0]), 'minute')}, {_against(facts, *rides)}.",
    ]
    if "morning" in facts.periods:
        slow, old_slow = (option.halves[0].late_days[1] for option in (new, old))
        found += [
            f"{_some(new.late, 'is', 'are')} late for class, {_against(facts, new.late, old.late)}.",
            f"With every bus {slow.minutes} minutes slower, {_some(slow.late, 'is', 'are').lower()} late, "
            f"{_against(facts, slow.late, old_slow.late)}.",
        ]
    return found + ([going_home(facts)] if "afternoon" in facts.periods else [])


def _some(count: int, one_does: str, many_do: str) -> str:
    return f"{children(count) if count else 'No child'} {many_do if count > 1 else one_does}"


def going_home(facts: Facts) -> str:
    if "afternoon" not in facts.periods:
        return "That is not known, as this paper has no afternoon plan."
    new, old = facts.proposal.missed_bus_home, facts.before.missed_bus_home
    return (
        f"{_some(new, 'misses', 'miss')} the bus home from their zoned school, {_against(facts, new, old)}."
    )


def way_home(pair: PairEffect) -> str:
    late = pair.minutes_late_home
    return f"Back {counted(math.ceil(late), 'minute')} after it leaves" if late else "No ride back"


def spare(minutes: float) -> str:
    """Rounded down, so that it never claims time that is not there."""
    return f"{math.ceil(-minutes)} late" if minutes < 0 else str(math.floor(minutes))


def trade_offs(facts: Facts) -> list[str]:
    """What each alternative would cost or save against the proposal."""
    found, plan = [], facts.proposal
    for other in facts.alternatives:
        cash = other.cash - plan.cash
        phrases = [f"{whole_dollars(abs(cash))} {'more' if cash > 0 else 'less'} cash"] if cash else []
        phrases += _more(other.buses - plan.buses, "bus", "buses")
        phrases += _more(other.changing - plan.changing, "child changing bus", "children changing bus")
        phrases += _more(other.late - plan.late, "child late", "children late")
        if other.key == "fewest_miles":
            phrases.append(f"{plan.route_miles - other.route_miles:,.1f} fewer miles {each_day(facts)}")
        if other.key == "short_rides":
            phrases.append(f"rides of at most {counted(round(other.longest_ride_minutes), 'minute')}")
        found += [f"“{other.title}” means {get_text_list(phrases, 'and')}."] if phrases else []
    return found


def _more(count: int, one: str, many: str) -> list[str]:
    way = "more" if count > 0 else "fewer"
    return [counted(abs(count), f"{way} {one}", f"{way} {many}")] if count else []
