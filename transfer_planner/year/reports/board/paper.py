"""From a plan and a few assumptions to a `Paper`."""

import re
from dataclasses import asdict, dataclass
from functools import cached_property

from django.utils import timezone
from django.utils.text import Truncator, get_text_list

from solver.inner import counted, read_solved
from transfer_planner.base.core.templatetags.wording import rate
from transfer_planner.plans.planning import titles
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.wording import LIMITS, limits
from transfer_planner.scenarios.district.defaults import NEW_SCENARIO_FLEET
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.reports.board import days, wording
from transfer_planner.year.reports.board.days import Day
from transfer_planner.year.reports.board.facts import work_out
from transfer_planner.year.reports.board.model import Facts, Gap, Paper

MOST_ALTERNATIVES = 2
DELAYS = (0, 5, 10, 15)
LONGEST_SUPPOSITION = 240
STARTING_PRICES = ("cost_per_bus", "cost_per_mile")
SYNTHETIC = re.compile(r"\bsynthetic\b", re.IGNORECASE)
SENTENCE = re.compile(r"[^.!?\n]+[.!?]?")
REMEDIES = {
    "hold": ("school holds its home buses", "schools hold their home buses"),
    "release": ("group leaves class early", "groups leave class early"),
    "collect": ("group goes home some other way", "groups go home some other way"),
}


@dataclass
class Brief:
    """What a paper is to be about. Each None takes the default."""

    day: Day
    school_days: int | None = None
    on_the_road: bool | None = None
    options: list[str] | None = None
    version: Publication | None = None

    @classmethod
    def around(cls, plan: Plan, other: int | None) -> "Brief":
        day, version = days.day_of(plan, Plan.objects.get(pk=other) if other else None), days.version_of(plan)
        return cls(day, version=version if version and version.plans == day else None)

    @property
    def first(self) -> Plan:
        return next(iter(self.day.values()))

    @property
    def usual_days(self) -> int:
        return self.first.year_figures.school_days

    @property
    def usually_on_the_road(self) -> bool:
        """A list of vehicles says for itself which are out anyway, and charges them only what is extra."""
        return not any("vehicle" in bus for plan in self.day.values() for bus in plan.document["buses"])

    @cached_property
    def alternatives(self) -> dict[str, Day]:
        return days.alternatives(self.day)

    @property
    def shown(self) -> list[str]:
        return [key for key in self.alternatives if self.options is None or key in self.options][
            :MOST_ALTERNATIVES
        ]


def write(brief: Brief, *, late_days: bool = True) -> Paper:
    """`late_days` are most of the work in a large district."""
    on_the_road = brief.usually_on_the_road if brief.on_the_road is None else brief.on_the_road
    others = {key: brief.alternatives[key] for key in brief.shown}
    facts = work_out(
        brief.day, others, brief.school_days or brief.usual_days, on_the_road, DELAYS if late_days else ()
    )
    snapshot = brief.first.snapshot
    name, notes = snapshot.scenario.name, snapshot.document.get("notes") or ""
    # The rest of the notes are staff's own, and might name a child.
    synthetic = [sentence.strip() for sentence in SENTENCE.findall(notes) if SYNTHETIC.search(sentence)]
    return Paper(
        district=str(snapshot.district),
        scenario=name,
        made_on=timezone.localdate(),
        standing=f"Published as {str(brief.version).lower()}"
        if brief.version
        else "A proposal, not yet published",
        is_synthetic=bool(synthetic or SYNTHETIC.search(f"{name} {snapshot.district}")),
        span=wording.span(facts),
        recommendation=wording.recommendation(facts),
        figures=wording.figures(facts),
        cautions=wording.cautions(facts) + _suppositions(brief.day),
        gaps=_gaps(brief, facts),
        estimates=wording.estimates(facts),
        assumptions=_assumptions(brief, facts) + synthetic,
        facts=facts,
    )


def _suppositions(day: Day) -> list[str]:
    changes = dict.fromkeys(plan.snapshot.change for plan in day.values() if plan.snapshot.change)
    supposed = Truncator(" ".join(changes)).chars(LONGEST_SUPPOSITION)
    found = [f"Every figure supposes a change to the district's data. {supposed}"] if supposed else []
    if lifted := [period for period, plan in day.items() if plan.lifted_limits]:
        found.append(
            f"The {' and '.join(lifted)} routes were planned with looser limits than the district's own."
        )
    return found


def _gaps(brief: Brief, facts: Facts) -> list[Gap]:
    gaps, sources, scenario = [], facts.compared_with, brief.first.snapshot.document
    if not facts.periods[1:]:
        own, other = ("morning", "afternoon") if "morning" in sources else ("afternoon", "morning")
        half = f"This paper covers {own}s only, so it is not the cost of a year"
        if all(school.get("dismissal") and school.get("due_back") for school in scenario["schools"]):
            gaps.append(Gap("half", f"{half}: no {other} plan goes with it."))
        else:
            gaps.append(Gap("times", f"{half}: the schools' afternoon times are not all entered."))
    if any(plan.snapshot.is_out_of_date for plan in brief.day.values()):
        stale = "The district's data has been edited since this plan was made."
        gaps.append(
            Gap("fresh", f"{stale} Every figure here, on both sides, is for the data as it was then.")
        )
    if not facts.has_prices:
        gaps.append(Gap("prices", "The plan was made with no prices, so this paper has no dollars."))
    elif all((scenario.get("fleet") or {}).get(name) == NEW_SCENARIO_FLEET[name] for name in STARTING_PRICES):
        per_bus, per_mile = (rate(NEW_SCENARIO_FLEET[name]) for name in STARTING_PRICES)
        starting = f"{per_bus} a bus and {per_mile} a mile are the prices that every scenario starts with."
        gaps.append(Gap("own_prices", f"{starting} Check them with finance."))
    if unknown := [period for period, plan in brief.day.items() if days.has_unknown_stops(plan)]:
        routes = f"The existing {' and '.join(unknown)} routes stop at schools that this plan's data lacks."
        gaps.append(Gap("existing", f"{routes} Those stops and their cost are left out of the comparison."))
    if direct := [period for period, source in sources.items() if source == "direct"]:
        missing = f"No existing {' or '.join(direct)} routes {'are left' if unknown else 'are entered'}"
        gaps.append(Gap("existing", f"{missing}, so the comparison is with {wording.SOURCES['direct']}."))
    if "reversed" in sources.values():
        reverse = (
            "No existing afternoon routes are entered, so they are taken to be the morning's in reverse."
        )
        gaps.append(Gap("afternoon_routes", reverse))
    if not brief.alternatives:
        gaps.append(
            Gap("options", "No other plan found so far is better in cost, changes, lateness, miles or rides.")
        )
    return gaps


def _assumptions(brief: Brief, facts: Facts) -> list[str]:
    whence = brief.first.source_of_days if facts.school_days == brief.usual_days else "as set for this paper"
    found = [
        f"There are {counted(facts.school_days, 'school day')}, {whence}. Each is a usual day, and all ride.",
        wording.basis(facts),
        "Time on route runs from loading at the first stop to arriving at the last.",
    ]
    if facts.periods[1:]:
        found.append("Buses and children are counted in the half of the day that has more; all else in both.")
    if set(facts.compared_with.values()) != {"direct"}:
        found.append("Who rides which existing bus, and where they change, is worked out from its stops.")
    found += [*_yard(brief), *_remedies(brief)]
    for period, plan in brief.day.items():
        edited = ", edited by hand and then checked like any other" if hasattr(plan, "hand_edit") else ""
        found.append(f"The {period} is “{titles.title(plan)}”{edited}. Its rules: {_allowances(plan)}.")
    return found


def _allowances(plan: Plan) -> str:
    """The seats, limits and times that its timetable was made with."""
    problem, _ = read_solved(plan.snapshot.document, plan.document)
    rules = {
        name: value
        for name, value in asdict(problem.rules).items()
        if name in LIMITS and (value or (value == 0 and name.startswith("max_")))
    }
    fleet = {"seats": problem.fleet.seats} if problem.fleet.seats and not problem.lists_vehicles else {}
    return get_text_list(list(limits({"fleet": fleet, "rules": rules})), "and") or "none"


def _yard(brief: Brief) -> list[str]:
    if not brief.usually_on_the_road:
        return ["A listed vehicle's empty miles leave out those that it would drive anyway."]
    if brief.first.figures.has_depot:
        return ["Trips to and from the yard are estimated from straight-line distance."]
    return ["No yard is entered, so trips to and from it are not counted."]


def _remedies(brief: Brief) -> list[str]:
    afternoon = brief.day.get("afternoon")
    kinds = [row["kind"] for row in afternoon.snapshot.document.get("remedies") or ()] if afternoon else []
    agreed = "; ".join(
        counted(kinds.count(kind), *words) for kind, words in REMEDIES.items() if kind in kinds
    )
    return [f"In every option, {agreed}. That is not priced, or counted as class lost."] if agreed else []
