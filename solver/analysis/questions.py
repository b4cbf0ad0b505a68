"""The points of each analysis: what changes in the scenario or the options from one to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from solver.analysis.vehicles import Choice, one_fewer, one_more, who_changes
from solver.formats.documents import read_scenario, read_sites
from solver.formats.fields import Field
from solver.judging.bounds import least_buses, least_late
from solver.methods.incumbent import Checked
from solver.methods.search.hubs import rank_single_hubs
from solver.model.document import Document, PlanDoc, ScenarioDoc, Unchecked
from solver.model.errors import InputError
from solver.model.options import Options, Strategy
from solver.model.problem import Problem, pose
from solver.model.scenario import Scenario
from solver.model.units import END_OF_DAY, counted, format_clock, parse_clock

VEHICLE_KINDS = ("extra", "worth")
KINDS = ("buses", "hubs", "ready", "strategies", *VEHICLE_KINDS, "changes")

_SIZES_EACH_WAY = 4
_MOST_HUBS = 24
_READY_SHIFTS = (10, 5, 0, -5, -10, -15, -20)
# Each with its share of the time. `mixed` comes last, and starts from the best of the others.
_STRATEGIES: tuple[tuple[str, Strategy, str, float], ...] = (
    ("direct", "direct", "direct buses", 0.1),
    ("hub", "hub", "one hub", 0.5),
    ("hybrid", "hybrid", "a hub and direct buses", 0.5),
    ("multi_stop", "multi_stop", "a hub with several stops", 1),
    ("circuit", "circuit", "circuits", 1),
    ("no_change", "mixed", "no change of bus", 2),
    ("mixed", "mixed", "any mix", 4),
)


@dataclass(frozen=True)
class Question:
    """`effort` is its share of the time, and one that `may_borrow` takes more from later ones if it must.

    One that `leads` is answered from the other plans even if its own turn never comes.
    """

    value: int | str
    label: str
    pose: Callable[[], Problem]
    facts: Document = field(default_factory=dict)
    effort: float = 1
    leads: bool = False
    may_borrow: bool = True


class Answer(NamedTuple):
    """Unless it is `settled`, it had too little time, and a far better plan may exist."""

    question: Question
    plan: PlanDoc
    settled: bool


FirstLook = Callable[[Problem], Checked | None]


def point_scenario(scenario: ScenarioDoc, kind: str, value: int | str) -> ScenarioDoc:
    """The scenario that one point of an analysis solved."""
    given: Unchecked = scenario
    sites = {name: given[name] for name in ("schools", "places") if given.get(name)}
    changed = {}
    if kind == "ready":
        changed = {"schools": [_shifted(school, int(value) * 60) for school in given["schools"]]}
    elif kind == "hubs":
        zone = next(site.get("zone") for rows in sites.values() for site in rows if site["id"] == value)
        separate = (scenario.get("rules") or {}).get("separate_zones")
        changed = {
            name: [
                site if separate and site.get("zone") != zone else site | {"hub": site["id"] == value}
                for site in rows
            ]
            for name, rows in sites.items()
        }
    return cast(ScenarioDoc, {**scenario, **changed})


def _shifted(times: Unchecked, seconds: int) -> Document:
    """A school's, or one grade's. In the afternoon it is the bell that frees the children, so that moves."""
    shifted = dict(times)
    for name in "ready", "dismissal":
        if times.get(name):
            shifted[name] = format_clock(min(END_OF_DAY, max(0, (parse_clock(times[name]) or 0) + seconds)))
    if times.get("grade_times"):
        shifted["grade_times"] = {
            grade: _shifted(own, seconds) for grade, own in times["grade_times"].items()
        }
    return shifted


class Study:
    def __init__(self, document: ScenarioDoc, kind: str, options: Options) -> None:
        self.document, self.kind = document, kind
        self.problem = pose(read_scenario(document), options)
        lateness = options if options.objective == "on_time" else replace(options, objective="lateness")
        if kind == "hubs" and not self.problem.max_hubs:
            options = replace(options, strategy="mixed").changed({"max_hubs": 1})
        elif kind == "buses" and options.objective != "miles":
            # A fleet too small to be on time still has something to show: how late it would be.
            options = lateness.changed({"max_late_minutes": None})
        elif kind == "ready" and self.problem.max_late is None:
            options = lateness
        elif kind in (*VEHICLE_KINDS, "changes"):
            if kind in VEHICLE_KINDS and not self.problem.lists_vehicles:
                raise InputError("fleet.vehicles", "this question needs a list of the district's vehicles")
            # A smaller vehicle, or a grade apart, lets a pair be split further. That is not what is asked.
            strategy = "mixed" if kind == "changes" else options.strategy
            options = replace(options, strategy=strategy, split_pairs=True)
        self.options = options

    def questions(self, first_look: FirstLook) -> list[Question]:
        match self.kind:
            case "buses":
                return self._fleet_sizes(first_look)
            case "hubs":
                return self._hubs(first_look)
            case "ready":
                return self._ready_times()
            case "extra" | "worth":
                return self._vehicles(first_look)
            case "changes":
                return list(map(self._question, who_changes(self._pose(self.options))))
            case _:
                return self._strategies()

    def in_order(self, answers: list[Answer]) -> list[Answer]:
        if self.kind in ("hubs", *VEHICLE_KINDS):
            ranked = sorted(
                answers, key=lambda answer: self.standing(answer.plan), reverse=self.kind == "worth"
            )
            return sorted(ranked, key=lambda answer: (answer.question.value != "", not answer.settled))
        return answers[::-1] if self.kind in ("ready", "changes") else answers

    def standing(self, plan: PlanDoc) -> tuple[float, ...]:
        """Lower is better."""
        totals: Unchecked = plan["totals"] | {"cost": dollars(plan)}
        terms = {
            "cost": ("cost", "buses", "miles"),
            "on_time": ("late_students", "cost", "buses", "miles"),
            "lateness": ("max_late_minutes", "miles", "buses"),
            "buses": ("buses", "miles"),
            "miles": ("miles", "buses"),
        }[self.options.objective]
        return "reasons" in plan, *(totals[name] for name in (*terms, "max_late_minutes"))

    def _pose(self, options: Options, scenario: Scenario | None = None) -> Problem:
        """No point changes the roads, so all share the tables that are worked out from them."""
        problem, usual = pose(scenario or self.problem.scenario, options), self.problem
        vars(problem).update(
            travel=usual.travel, roads=usual.roads, quickest=usual.quickest, shortest=usual.shortest
        )
        return problem

    def _posing(self, options: Options) -> Callable[[], Problem]:
        return partial(self._pose, options)

    def _changed_scenario(self, value: int | str) -> Problem:
        """Only the sites change, so the travel tables need not be read again."""
        sites = read_sites(Field(point_scenario(self.document, self.kind, value)))
        return self._pose(self.options, replace(self.problem.scenario, schools=sites))

    def _fleet_sizes(self, first_look: FirstLook) -> list[Question]:
        """Around the fewest buses that keep the scenario's own limits, or else around its fleet."""
        unlimited = self._pose(self.options.changed({"buses": None}))
        most = max(1, unlimited.most_buses)
        least = min(most, max(1, least_buses(unlimited)))
        lean = replace(self.problem.options, objective="buses").changed({"buses": None})
        if self.problem.max_late is None and self.options.strategy in ("multi_stop", "circuit", "mixed"):
            lean = lean.changed({"max_late_minutes": 15 + least_late(self.problem) // 60})
        first = first_look(self._pose(lean))
        owned = most if self.problem.lists_vehicles else least
        usual = min(most, (first and first.totals.buses) or self.problem.fleet.buses or owned)
        step = 1 + usual // 25
        fewest = max(
            least, usual - step * (0 if self.options.strategy in ("direct", "hub") else _SIZES_EACH_WAY)
        )
        sizes = range(fewest, fewest + step * 2 * _SIZES_EACH_WAY + 1, step)
        return [
            Question(size, counted(size, "bus", "buses"), self._posing(self.options.changed({"buses": size})))
            for size in sorted({min(size, most) for size in sizes})
        ]

    def _hubs(self, first_look: FirstLook) -> list[Question]:
        """Every site, or in a large district the likeliest of those that may be hubs and of the others."""
        problem = self.problem
        if self.options.strategy == "mixed":  # No hub can be worse than none.
            first_look(self._pose(self.options.changed({"max_hubs": 0})))
        ranked = rank_single_hubs(problem, np.random.default_rng(0))
        eligible = [hub for hub in ranked if problem.schools[hub].hub]
        chosen = eligible[: max(_MOST_HUBS // 2, _MOST_HUBS - len(ranked) + len(eligible))]
        chosen += [hub for hub in ranked if hub not in eligible][: _MOST_HUBS - len(chosen)]
        return [
            Question(
                school.id,
                school.name,
                partial(self._changed_scenario, school.id),
                {"eligible": school.hub, "zone": school.zone if problem.rules.separate_zones else None},
            )
            for school in (problem.schools[hub] for hub in chosen)
        ]

    def _ready_times(self) -> list[Question]:
        return [
            Question(shift, _shift_label(shift), partial(self._changed_scenario, shift), leads=not shift)
            for shift in _READY_SHIFTS
        ]

    def _vehicles(self, first_look: FirstLook) -> list[Question]:
        problem = self._pose(self.options)
        first = first_look(problem)
        choices = (one_more if self.kind == "extra" else one_fewer)(problem, first.plan if first else None)
        today = self._question(Choice("", "existing vehicles", self.options, {}, 2))
        return [today, *map(self._question, choices)]

    def _question(self, choice: Choice) -> Question:
        value, label, options, facts, effort = choice
        return Question(value, label, self._posing(options), facts, effort, leads=not value)

    def _strategies(self) -> list[Question]:
        questions = []
        for value, strategy, label, effort in _STRATEGIES:
            options = replace(self.options, strategy=strategy)
            if value == "no_change":
                options = options.changed({"max_hubs": 0})
            leads = strategy == "mixed"
            questions.append(
                Question(value, label, self._posing(options), {}, effort, leads, may_borrow=False)
            )
        return questions


def dollars(plan: PlanDoc) -> float:
    return plan["totals"].get("full_cost", plan["totals"]["cost"])


def _shift_label(shift: int) -> str:
    return (
        f"{counted(abs(shift), 'minute')} {'later' if shift > 0 else 'sooner'}" if shift else "existing times"
    )
