"""The points of each analysis: what changes in the scenario or the options from one to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from solver.formats.documents import read_scenario, read_sites
from solver.formats.fields import Field
from solver.judging.bounds import least_buses, least_late
from solver.methods.search.hubs import rank_single_hubs
from solver.model.document import Document, PlanDoc, ScenarioDoc, SchoolDoc, Unchecked
from solver.model.options import Options, Strategy
from solver.model.problem import Problem, pose
from solver.model.units import END_OF_DAY, counted, format_clock, parse_clock

KINDS = ("buses", "hubs", "ready", "strategies")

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
    """`follows` says that earlier points' plans are valid here too, and `effort` is its share of the time."""

    value: int | str
    label: str
    pose: Callable[[], Problem]
    facts: Document = field(default_factory=dict)
    follows: bool = False
    effort: float = 1


Answers = list[tuple[Question, PlanDoc]]


def point_scenario(scenario: ScenarioDoc, kind: str, value: int | str) -> ScenarioDoc:
    """The scenario that one point of an analysis solved."""
    schools = scenario["schools"]
    if kind == "ready":
        schools = [_shifted(school, int(value) * 60) for school in schools]
    elif kind == "hubs":
        zone = next(school.get("zone") for school in schools if school["id"] == value)
        separate = (scenario.get("rules") or {}).get("separate_zones")
        schools = [
            school if separate and school.get("zone") != zone else school | {"hub": school["id"] == value}
            for school in schools
        ]
    return scenario | {"schools": schools}


def _shifted(school: SchoolDoc, seconds: int) -> SchoolDoc:
    """In the afternoon it is the bell that frees the children, so that is what moves."""
    shifted = school.copy()
    for name in "ready", "dismissal":
        if school.get(name):
            shifted[name] = format_clock(
                min(END_OF_DAY, max(0, (parse_clock(school[name] or "") or 0) + seconds))
            )
    return shifted


class Study:
    def __init__(self, document: ScenarioDoc, kind: str, options: Options) -> None:
        self.document, self.kind = document, kind
        self.problem = pose(read_scenario(document), options)
        if kind == "hubs" and not self.problem.max_hubs:
            options = replace(options, strategy="mixed").changed({"max_hubs": 1})
        elif kind == "buses" and options.objective != "miles":
            # A fleet too small to be on time still has something to show: how late it would be.
            options = replace(options, objective="lateness").changed({"max_late_minutes": None})
        elif kind == "ready" and self.problem.max_late is None:
            options = replace(options, objective="lateness")
        self.options = options

    def questions(self, usual_fleet: Callable[[Question], int | None]) -> list[Question]:
        match self.kind:
            case "buses":
                return self._fleet_sizes(usual_fleet)
            case "hubs":
                return self._hubs()
            case "ready":
                return self._ready_times()
            case _:
                return self._strategies()

    def in_order(self, answers: Answers) -> Answers:
        if self.kind == "hubs":
            return sorted(answers, key=lambda answer: self.standing(answer[1]))
        return answers[::-1] if self.kind == "ready" else answers

    def standing(self, plan: PlanDoc) -> tuple[float, ...]:
        """Lower is better."""
        first = {"lateness": "max_late_minutes"}.get(self.options.objective, self.options.objective)
        totals: Unchecked = plan["totals"]
        terms = (first, "buses", "miles") if first == "cost" else (first, "miles", "buses")
        return "reasons" in plan, *(totals[name] for name in (*terms, "max_late_minutes"))

    def _posing(self, options: Options) -> Callable[[], Problem]:
        return partial(pose, self.problem.scenario, options)

    def _changed_scenario(self, value: int | str) -> Problem:
        """Only the schools change, so the travel tables need not be read again."""
        schools = read_sites(Field(point_scenario(self.document, self.kind, value)))
        return pose(replace(self.problem.scenario, schools=schools), self.options)

    def _fleet_sizes(self, usual_fleet: Callable[[Question], int | None]) -> list[Question]:
        """Around the fewest buses that keep the scenario's own limits, or else around its fleet."""
        least = max(1, least_buses(pose(self.problem.scenario, self.options)))
        lean = replace(self.problem.options, objective="buses").changed({"buses": None})
        if self.problem.max_late is None and self.options.strategy in ("multi_stop", "circuit", "mixed"):
            lean = lean.changed({"max_late_minutes": 15 + least_late(self.problem) // 60})
        usual = (
            usual_fleet(Question(0, "a first plan", self._posing(lean))) or self.problem.fleet.buses or least
        )
        step = 1 + usual // 25
        fewest = max(
            least, usual - step * (0 if self.options.strategy in ("direct", "hub") else _SIZES_EACH_WAY)
        )
        return [
            Question(
                size,
                counted(size, "bus", "buses"),
                self._posing(self.options.changed({"buses": size})),
                follows=True,
            )
            for size in range(fewest, fewest + step * 2 * _SIZES_EACH_WAY + 1, step)
        ]

    def _hubs(self) -> list[Question]:
        """Every school, or in a large district the likeliest of those that may be hubs and of those that may
        not.
        """
        problem = self.problem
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
            Question(shift, _shift_label(shift), partial(self._changed_scenario, shift), follows=True)
            for shift in _READY_SHIFTS
        ]

    def _strategies(self) -> list[Question]:
        questions = []
        for value, strategy, label, effort in _STRATEGIES:
            options = replace(self.options, strategy=strategy)
            if value == "no_change":
                options = options.changed({"max_hubs": 0})
            questions.append(
                Question(value, label, self._posing(options), follows=strategy == "mixed", effort=effort)
            )
        return questions


def _shift_label(shift: int) -> str:
    return (
        f"{counted(abs(shift), 'minute')} {'later' if shift > 0 else 'sooner'}" if shift else "today's times"
    )
