"""What differs between a version and the one that it replaced."""

from dataclasses import dataclass
from typing import cast

from solver.inner import PERIODS, Document, PlanDoc, compare_plans, counted
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import Service

WORDS = {
    "added": "added",
    "removed": "no longer riding",
    "moved": "on another bus",
    "retimed": "at another time",
}
NO_ROUTES = cast(PlanDoc, {"options": {}, "buses": [], "journeys": [], "hubs": []})


@dataclass(frozen=True)
class Difference:
    period: str
    groups: list[tuple[str, str, int, str]]
    buses: list[str]
    schools: list[str]


def work_out(new: Publication, old: Publication) -> Document:
    """`compare_plans` for each period, and the buses whose number or driver is `renamed`."""
    changes = {}
    for period in new.plans | old.plans:
        before, after = old.plans.get(period), new.plans.get(period)
        names, old_names = new.bus_names.get(period, {}), old.bus_names.get(period, {})
        renamed = [bus for bus, name in names.items() if old_names.get(bus, name) != name]
        routes = compare_plans(
            before.document if before else NO_ROUTES, after.document if after else NO_ROUTES
        )
        changes[period] = routes | {"renamed": renamed}
    return changes


def summary(version: Publication) -> list[str]:
    """A line for each period that differs. It reads no plan, so a long history stays quick."""
    if version.previous_id is None:
        return ["No published routes ran before it."]
    return in_words(version.changes)


def in_words(changes: Document) -> list[str]:
    lines = [
        f"{period.capitalize()}: {', '.join(phrases)}."
        for period in PERIODS
        if period in changes and (phrases := _phrases(changes[period]))
    ]
    return lines or ["The same routes, times and drivers."]


def in_full(version: Publication) -> list[Difference]:
    if version.previous is None:
        return []
    both = (version.previous, version)
    documents = (plan.snapshot.document for each in both for plan in each.plans.values())
    names = site_names(*documents)
    differences = []
    for period, change in sorted(version.changes.items(), reverse=True):
        groups = [
            (names[group["from"]], names[group["to"]], group["students"], WORDS[group["change"]])
            for group in change["groups"]
        ]
        buses = [_number(version, period, bus) for bus in dict.fromkeys(change["buses"] + change["renamed"])]
        if groups or buses:
            differences.append(
                Difference(period, groups, buses, sorted(names[key] for key in change["schools"]))
            )
    return differences


def _number(version: Publication, period: str, bus: str) -> str:
    """A bus that no longer runs goes by the number that it had."""
    owner = version if bus in version.bus_names.get(period, {}) else version.previous or version
    return Service(owner, None, {}).bus_name(period, bus).number


def _phrases(change: Document) -> list[str]:
    counts = {words: change[f"{kind}_students"] for kind, words in WORDS.items()}
    phrases = [f"{counted(count, 'child', 'children')} {words}" for words, count in counts.items() if count]
    if change["buses"]:
        phrases.append(f"{counted(len(change['buses']), 'bus', 'buses')} affected")
    if change["renamed"]:
        phrases.append(f"a new number or driver for {counted(len(change['renamed']), 'bus', 'buses')}")
    return phrases
