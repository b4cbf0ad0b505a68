"""Explains a request with no plan, by loosening its limits and solving again."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, count, pairwise
from math import ceil
from typing import Any, NamedTuple

from solver.judging.bounds import find_obstacles, least_buses
from solver.methods.budget import Budget
from solver.methods.incumbent import Checked, Incumbent
from solver.model.document import Document, OptionsDoc, ReasonDoc
from solver.model.limits import MAX_VEHICLES
from solver.model.options import Objective, Options
from solver.model.problem import pose
from solver.model.sentences import one_full_stop
from solver.solving import reason_text
from solver.solving.planner import Planner, fair_work, is_plainly_impossible

# In the order that a director would rather give way.
LIMITS = (
    "max_late_minutes",
    "buses",
    "vehicles",
    "max_ride_minutes",
    "max_wait_minutes",
    "max_early_minutes",
    "max_hubs",
    "seats",
)
# Rules that are on or off, and their value when off.
SWITCHES: Document = {"keep_parking": False, "no_change_grades": [], "separate_zones": False}
# These limits have an objective of their own, which brings them down far sooner than bisection can.
_AIMS: dict[str, Objective] = {"max_late_minutes": "lateness", "buses": "buses"}
_FLEET_LIMITS, _FLEET_WEIGHT = ("buses", "vehicles"), 4


class Trial(NamedTuple):
    """Settings that were tried, and the plan that they gave."""

    settings: Document
    checked: Checked


def explain(incumbent: Incumbent, budget: Budget) -> list[ReasonDoc]:
    """The `reasons` of a plan document. There are none if a plan turns up that needs no limit loosened."""
    problem, proven, diagnosis = incumbent.problem, incumbent.impossible, _Diagnosis(incumbent)
    limits = diagnosis.limits()
    hopeful = [name for name in limits if diagnosis.is_worth_trying([name])]
    trials: list[Trial] = []
    hasty: list[Trial] = []
    # A larger fleet is the dearest advice to get wrong, so it has the first turn and the longest.
    turns = sorted(hopeful, key=lambda name: name not in _FLEET_LIMITS)
    weights = [_FLEET_WEIGHT if name in _FLEET_LIMITS else 1 for name in turns]
    for position, name in enumerate(turns):
        # Some time is held back, in case no limit helps alone.
        share = budget.share(weights[position] / (sum(weights[position:]) + (0 if trials else 0.5)))
        allowed, began = share.seconds, time.process_time()
        if trial := diagnosis.least_change([name], share):
            trials.append(trial)
            was_cut_short = not budget.iterations and share.seconds < allowed / 4
            hasty += [trial] if was_cut_short and time.process_time() - began < 2 * fair_work(problem) else []
    trials.sort(key=lambda trial: [limits.index(name) for name in trial.settings])
    if not trials:
        names = limits + (
            ["separate_zones"] if any(o.kind == "zones" for o in find_obstacles(problem)) else []
        )
        if (len(names) > 1 or names != limits) and (trial := diagnosis.least_change(names, budget)):
            trials.append(trial)
    if incumbent.best is not None:
        return []
    if not trials:
        return [{"message": one_full_stop(reason_text.without_fix(problem, proven)), "fix": None}]
    buses_cannot_help = "buses" in limits and "buses" not in hopeful
    reasons: list[ReasonDoc] = []
    for trial in (trial for trial in trials if trial.settings):
        message = one_full_stop(reason_text.with_fix(problem, *trial, proven, buses_cannot_help))
        reasons.append({"message": message, "fix": _as_fix(diagnosis.as_options(trial.settings))})
        if trial in hasty:
            reasons[-1] |= {"message": f"{message} {reason_text.HASTY}", "settled": False}
    return reasons


def _as_fix(settings: Document) -> OptionsDoc:
    options = Options().changed(settings)
    return {"rules": options.rules, "fleet": options.fleet}


class _Diagnosis:
    def __init__(self, incumbent: Incumbent) -> None:
        self.incumbent, self.problem, start = incumbent, incumbent.problem, incumbent.start
        self.start = replace(start, move_price=0) if start else None

    def _now(self, name: str) -> Any:
        """As a limit, `vehicles` is how many are added to the fleet."""
        if name == "vehicles":
            return 0 if self.problem.lists_vehicles or "wheelchairs" in self.problem.extras else None
        value = getattr(self.problem.fleet if name in ("buses", "seats") else self.problem.rules, name)
        return list(value) if name == "no_change_grades" else value

    def limits(self) -> list[str]:
        """Those that are set, and tight enough to matter."""
        problem, rows = self.problem, self.problem.fleet.vehicles
        slack = {
            "max_hubs": problem.strategy != "mixed" or problem.max_hubs >= problem.may_be_hub.sum(),
            "seats": (problem.fleet.seats or 0) >= problem.students
            or (rows is not None and all("seats" in row for row in rows)),
            "max_wait_minutes": "wait" not in problem.extras,
            "max_early_minutes": "early" not in problem.extras,
            "keep_parking": "parking" not in problem.extras,
            "no_change_grades": not problem.max_hubs or all(map(problem.may_change, problem.pairs)),
            "separate_zones": True,
        }
        return [name for name in (*LIMITS, *SWITCHES) if self._now(name) is not None and not slack.get(name)]

    def _lifted(self, names: Sequence[str]) -> Document:
        most = min(MAX_VEHICLES, 2 * self.problem.group_count)
        unlimited = {"max_hubs": int(self.problem.may_be_hub.sum()), "vehicles": most, **SWITCHES}
        return {name: unlimited.get(name) for name in names}

    def as_options(self, settings: Document) -> Document:
        """Added vehicles are like buses that are free at any time, with room for any wheelchairs."""
        if not settings.get("vehicles"):
            return {name: value for name, value in settings.items() if name != "vehicles"}
        rows = self.problem.fleet.vehicles
        extra = {"id": self._extra_id, "count": settings["vehicles"]}
        if chairs := max(pair.wheelchairs for pair in self.problem.pairs):
            extra["wheelchair_spaces"] = chairs
        buses = [{"id": "bus", "count": min(MAX_VEHICLES, self.problem.most_buses)}]
        return settings | {"vehicles": [*(buses if rows is None else rows), extra]}

    @property
    def _extra_id(self) -> str:
        taken = {row["id"] for row in self.problem.fleet.vehicles or ()}
        return next(name for name in chain(["extra"], (f"extra {n}" for n in count(2))) if name not in taken)

    def is_worth_trying(self, names: Sequence[str]) -> bool:
        return not is_plainly_impossible(self.problem.changed(self.as_options(self._lifted(names))))

    def _attempt(self, settings: Document, budget: Budget, aim: Objective | None = None) -> Checked | None:
        """With no `aim`, the first plan found will do."""
        options = replace(self.problem.options.changed(self.as_options(settings)), objective=aim or "buses")
        incumbent = Incumbent(pose(self.problem.scenario, options), self.start)
        Planner(incumbent, first_plan_only=aim is None, shows_floor=False).run(budget)
        if incumbent.best is not None and not self.incumbent.impossible:
            self.incumbent.try_sketch(incumbent.best.plan.sketch())
        return incumbent.best

    def least_change(self, names: Sequence[str], budget: Budget) -> Trial | None:
        """Lifts these limits, then brings each back as far as a plan is still found."""
        settings = self._lifted(names)
        aim = _AIMS.get(names[0]) if len(names) == 1 else None
        checked = self._attempt(settings, budget.share(0.9 if aim else 0.4), aim)
        if checked is None:
            return None
        numbers = [name for name in reversed(names) if name in LIMITS or len(names) > 1]
        for position, name in enumerate(numbers):
            share = budget.share(1 / (len(numbers) - position))
            settings, checked = self._tighten(name, Trial(settings, checked), share, alone=len(names) == 1)
        changed = {name: value for name, value in settings.items() if value != self._now(name)}
        return Trial(changed, checked)

    def _needed(self, name: str, checked: Checked) -> int:
        """The least whole value of a limit that a plan keeps."""
        totals, zones = checked.totals, [self.problem.zones[hub] for hub in checked.plan.hubs]
        plan, problem = checked.plan, self.problem
        waits = (
            plan.boarding(on).depart - plan.alighting(off).arrive
            for each in plan.journeys
            for off, on in pairwise(each.legs)
        )
        early = (
            problem.due_of(each) + problem.margin - plan.alighting(each.legs[-1]).arrive
            for each in plan.journeys
        )
        return {
            "vehicles": sum(bus.vehicle == self._extra_id for bus in plan.buses),
            "max_wait_minutes": ceil(max(waits, default=0) / 60),
            "max_early_minutes": ceil(max(early) / 60),
            "max_late_minutes": ceil(totals.max_late / 60),
            "max_ride_minutes": ceil(totals.max_ride / 60),
            "buses": totals.buses,
            "seats": max(totals.peak_loads),
            "max_hubs": max(map(zones.count, zones), default=0),
        }[name]

    def _tighten(self, name: str, trial: Trial, budget: Budget, alone: bool) -> Trial:
        """A bisection over whole values. Each plan found shows how low the limit can go."""
        settings, checked = trial
        now = self._now(name)
        if not alone:
            restored = self._attempt(settings | {name: now}, budget.share(0.3))
            if restored is not None:
                return Trial(settings | {name: now}, restored)
        if name in SWITCHES:
            return trial
        low, high = int(now) + 1, self._needed(name, checked)
        if name == "buses":
            low = max(low, least_buses(self.problem.changed(self.as_options(settings))))
        value = high - 1 if alone and name in _AIMS else low
        while low < high and not budget.is_spent:
            found = self._attempt(settings | {name: value}, budget.share(1 / min(4, high - low)))
            if found is None:
                low = value + 1
            else:
                checked, high = found, min(value, self._needed(name, found))
            value = (low + high - 1) // 2
        return Trial(settings | {name: max(high, now)}, checked)
