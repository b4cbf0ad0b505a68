"""The solver's options in a transportation director's words."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from django.template.defaultfilters import pluralize

from solver.inner import JourneyDoc, OptionsDoc, PlanDoc, Unchecked, counted, fewest_buses
from transfer_planner.base.core.templatetags.wording import dollars, rate


class Strategy(NamedTuple):
    name: str
    description: str


STRATEGIES = {
    "mixed": Strategy("Whatever works best", "Any mix of the kinds below."),
    "hybrid": Strategy("Hub and direct", "Most buses meet at one school; some skip it."),
    "multi_stop": Strategy("Hub, with stops", "Several schools on the way in, and out."),
    "hub": Strategy("Hub only", "Every bus goes through one school."),
    "circuit": Strategy("Circuits", "School to school. Nobody changes bus."),
    "direct": Strategy("Direct only", "One bus for each pair of schools."),
}
OBJECTIVES = {
    "on_time": "Fewest children late, then lowest cost",
    "cost": "Lowest cost",
    "buses": "Fewest buses",
    "miles": "Fewest miles",
    "lateness": "Least lateness",
}
PERIODS = {"morning": "Morning", "afternoon": "Afternoon"}
HUB_DEPARTURES = {"when_ready": "Each as soon as its riders are there", "together": "All at the same time"}
BUS_KINDS = {"direct": "Direct", "hub": "Through the hub", "route": "School to school"}
# For each objective: its total, and how an amount of it reads.
MEASURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "cost": ("cost", dollars),
    "on_time": ("late_students", "{:g} late".format),
    "buses": ("buses", "{:g} buses".format),
    "miles": ("miles", lambda miles: f"{math.floor(miles * 10) / 10:,.1f} miles on route"),
    "lateness": ("max_late_minutes", "{:.1f} minutes late".format),
}
TRAVEL = {
    "road": "Road times",
    "estimated": "Estimated times",
    "typed": "Typed times",
    "forbidden": "Forbidden trips",
}
TELLING_BOUND = 0.8
# How a what-if's choice reads in a title, where its label alone would not say.
SUPPOSING = {"hubs": "What if the hub is {}", "ready": "What if children are ready {}"}

LIMITS = {
    "buses": "at most {n} bus{es}",
    "seats": "{n} seat{s} on a bus",
    "cost_per_bus": "{price} a bus",
    "cost_per_mile": "{price} a mile",
    "cost_per_hub": "{price} a hub",
    "max_late_minutes": "up to {n} minute{s} late",
    "max_ride_minutes": "rides of up to {n} minute{s}",
    "max_wait_minutes": "waits of up to {n} minute{s} at a hub",
    "max_early_minutes": "arrivals up to {n} minute{s} before the bell",
    "max_hubs": "up to {n} hub{s}",
    "stop_minutes": "{n} minute{s} at a stop",
    "seconds_per_child": "{n} second{s} for each child at a stop",
    "transfer_minutes": "{n} minute{s} to change bus",
    "loading_minutes": "{n} minute{s} to load",
    "margin_minutes": "a margin of {n} minute{s}",
}
LIFTED = {
    "buses": "buses",
    "seats": "seats",
    "max_late_minutes": "lateness",
    "max_ride_minutes": "rides",
    "max_wait_minutes": "waits",
    "max_early_minutes": "early arrivals",
    "max_hubs": "hubs",
}
# How each reads when it is off, and on.
SWITCHES = {
    "separate_zones": ("buses free to cross zones", "buses kept in their zones"),
    "keep_parking": ("no limit on parking", "parking limits kept"),
}


def title(options: OptionsDoc) -> str:
    """Such as "Hub and direct, fewest miles"."""
    strategy = STRATEGIES[options.get("strategy", "mixed")].name
    if options.get("strategy") == "mixed" and (options.get("rules") or {}).get("max_hubs") == 0:
        strategy = "No change of bus"
    return f"{strategy}, {OBJECTIVES[options.get('objective', 'cost')].lower()}"


def asked(options: OptionsDoc) -> str:
    """What was chosen for a plan, less what is usual: "Lowest cost, at most 6 buses"."""
    chosen = title(options).removeprefix(f"{STRATEGIES['mixed'].name}, ")
    return ", ".join([chosen[0].upper() + chosen[1:], *conditions(options)[1:]])


def again(plan_id: int, is_changed: bool) -> str:
    """The origin of a run that repeats a plan's."""
    return f"{'Tried again with other rules' if is_changed else 'Searched longer'} from plan {plan_id}"


def stranding(children: int) -> str:
    return f"{counted(children, 'child has', 'children have')} no way home"


def fix(document: Unchecked) -> str:
    """What a reason's button offers."""
    spares_others = "max_late_minutes" in (document.get("rules") or {})
    return " and ".join(limits(document)) + (", for as few children as possible" if spares_others else "")


def travel(counts: dict[str, int]) -> str:
    """Such as "Road times", or "Times: 11 road, 1 typed" for a plan whose legs differ."""
    used = {source: legs for source, legs in counts.items() if legs}
    if len(used) == 1:
        return TRAVEL[next(iter(used))]
    return "Times: " + ", ".join(f"{legs:,} {source}" for source, legs in used.items()) if used else ""


def bound(plan: PlanDoc, shown_cost: float) -> str | None:
    """The proven floor, if it is close. A distant one would read as a saving that is there to be had."""
    total, phrase = MEASURES[plan["options"]["objective"]]
    floor = plan.get("bound")
    totals: Unchecked = {**plan["totals"], "cost": shown_cost}
    if total == "buses" and fewest_buses(plan):  # That sentence says it.
        return None
    return phrase(floor) if floor and floor >= TELLING_BOUND * totals[total] else None


def conditions(options: OptionsDoc) -> list[str]:
    """What sets a run apart from others with the same title."""
    phrases = [PERIODS[options.get("period", "morning")]]
    if options.get("hub_departure") == "together":
        phrases.append("buses leave the hub together")
    if without := options.get("without_vehicles"):
        phrases.append(f"without vehicle{pluralize(without)} {', '.join(without)}")
    return phrases + limits(options)


def limits(document: Unchecked) -> list[str]:
    """The `fleet` and `rules` of a scenario, a run's options or a fix."""
    given = (document.get("fleet") or {}) | (document.get("rules") or {})
    phrases = [_limit(name, given[name]) for name in LIMITS if name in given]
    phrases += [words[bool(given[name])] for name, words in SWITCHES.items() if name in given]
    if (grades := given.get("no_change_grades")) is not None:
        kept = f"no change of bus in grade{pluralize(grades)} {', '.join(grades)}"
        phrases.append(kept if grades else "every grade free to change bus")
    if "vehicles" in given:
        phrases.append(_fleet(given["vehicles"]))
    return phrases


def _fleet(vehicles: list[Unchecked] | None) -> str:
    """A fix adds its vehicles at the end of the list, as "extra", and then "extra 2"."""
    if vehicles is None:
        return "buses all alike"
    added = [row for row in vehicles if re.fullmatch(r"extra( \d+)?", row["id"])]
    count = sum(row.get("count", 1) for row in added or vehicles)
    lift = " with wheelchair spaces" if any(row.get("wheelchair_spaces") for row in added) else ""
    return counted(count, "extra vehicle" if added else "listed vehicle") + lift


def needs(journey: JourneyDoc) -> str:
    """What sets these children apart from others who go their way, such as "grade K, 1 wheelchair"."""
    grade, chairs = journey.get("grade"), journey.get("wheelchairs")
    return ", ".join(
        filter(None, [grade and f"grade {grade}", counted(chairs, "wheelchair") if chairs else ""])
    )


def _limit(name: str, amount: float | None) -> str:
    if amount is None:
        return f"no limit on {LIFTED[name]}"
    if name == "max_late_minutes" and amount == 0:
        return "nobody late"
    if name == "max_hubs" and amount == 0:
        return "no hub"
    return LIMITS[name].format(
        n=f"{amount:,.10g}", price=rate(amount), s=pluralize(amount), es=pluralize(amount, "es")
    )
