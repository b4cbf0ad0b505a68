"""Says why there is no plan, and finds small changes that give one. Every fix has been tried."""

from collections.abc import Iterator
from dataclasses import replace
from math import floor
from typing import NamedTuple

from solver.methods.budget import Budget
from solver.model.document import Document
from solver.special_needs.district import District
from solver.special_needs.obstacles import reason
from solver.special_needs.search import Search

_TRIAL_SHARE, _TRIAL_SECONDS = 0.2, 3
_LONGEST_RIDE_MINUTES = 240


class Setting(NamedTuple):
    """`fails` is the greatest whole value that is no help, and `loosest` the greatest worth trying."""

    section: str
    name: str
    words: str
    fails: int
    loosest: int


Change = dict[Setting, int]


def explain(search: Search, budget: Budget, *, keep_classes: bool) -> list[Document]:
    settings = [s for s in _settings(search.district) if not keep_classes or s.name != "max_moved_classes"]
    trials, reasons = _Trials(search, budget), search.obstacles or list(_causes(search, budget))
    changes = [trials.tighten({one: one.loosest}) for one in settings if trials.works({one: one.loosest})]
    everything = {one: one.loosest for one in settings}
    if not changes and len(settings) > 1 and trials.works(everything):
        changes = [trials.tighten(everything)]
    offers = [_offer(change) for change in changes if change]
    if not offers:
        return reasons
    first = {"message": f"{reasons[0]['message']} {offers[0]['message']}", "fix": offers[0]["fix"]}
    return [reasons[0] | first, *reasons[1:], *offers[1:]]


def _causes(search: Search, budget: Budget) -> Iterator[Document]:
    district = search.district
    if not search.impossible:
        yield reason("No way was found to take every child to school with this fleet and these rules.")
        return
    is_named = False
    for at, program in enumerate(district.programs):
        if _is_impossible_alone(search, at, budget.share(0.1)):
            is_named = True
            yield reason(
                f"No allowed layout of {program.name} gives each of its children a place within their ride"
                " limit and at the school that they must attend.",
                program=program.id,
            )
    if not is_named:
        yield reason("The rooms, the fixed classes and the limit on moves allow no layout for all programs.")


def _is_impossible_alone(search: Search, program: int, budget: Budget) -> bool:
    from solver.special_needs.class_locations import class_layouts
    from solver.special_needs.reach import school_choices

    district = search.district
    members = [at for at, child in enumerate(district.students) if child.program == program]
    alone = replace(district, students=tuple(district.students[at] for at in members))
    return class_layouts(alone, school_choices(alone, search.rides[members]), budget, 0).impossible


def _settings(district: District) -> Iterator[Setting]:
    fleet, rules, children = district.fleet, district.rules, len(district.students)
    chairs, classes = (
        sum(child.wheelchair for child in district.students),
        sum(map(sum, district.classes_today)),
    )
    for section, name, words, value, loosest in (
        ("fleet", "buses", "the number of buses", fleet.buses, children),
        (
            "rules",
            "max_ride_minutes",
            "the ride limit in minutes",
            rules.max_ride_minutes,
            _LONGEST_RIDE_MINUTES,
        ),
        ("rules", "max_moved_classes", "the limit on moved classes", rules.max_moved_classes, classes),
        ("fleet", "wheelchair_spaces", "each bus's wheelchair spaces", fleet.wheelchair_spaces, chairs),
        ("fleet", "seats", "each bus's seats", fleet.seats, children - chairs),
    ):
        if value is not None and value < loosest:
            yield Setting(section, name, words, floor(value), loosest)


def _fix(change: Change) -> Document:
    return {
        section: {one.name: value for one, value in change.items() if one.section == section}
        for section in ("fleet", "rules")
    }


def _offer(change: Change) -> Document:
    steps = " and ".join(f"{one.words} to {value}" for one, value in change.items())
    return {"message": f"Raising {steps} gives a plan.", "fix": _fix(change)}


class _Trials:
    def __init__(self, search: Search, budget: Budget) -> None:
        self.search, self.budget = search, budget

    def works(self, change: Change) -> bool:
        if self.budget.is_spent:
            return False
        district, fix = self.search.district, _fix(change)
        fleet, rules = replace(district.fleet, **fix["fleet"]), replace(district.rules, **fix["rules"])
        trial = Search(replace(district, fleet=fleet, rules=rules), self.search.rides)
        trial.run(self.budget.share(_TRIAL_SHARE, _TRIAL_SECONDS), any_plan=True)
        return trial.best is not None

    def tighten(self, change: Change) -> Change:
        """Bisects each setting of a change that works."""
        for one in list(change):
            without = {other: value for other, value in change.items() if other != one}
            if without and self.works(without):
                change = without
                continue
            fails = one.fails
            while change[one] - fails > 1:
                middle = (fails + change[one]) // 2
                if self.works(change | {one: middle}):
                    change = change | {one: middle}
                else:
                    fails = middle
        return change
