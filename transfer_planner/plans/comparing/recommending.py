"""Which plan to recommend, and why, in a sentence. docs/using/guide.md gives the same rules in words."""

from typing import NamedTuple

from solver.inner import counted
from transfer_planner.base.core.templatetags.wording import whole_dollars
from transfer_planner.plans.planning.figures import Figures
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.wording import stranding

# What it is worth paying, as a share of the cost, to spare children a change of bus, or everyone new routes.
WORTH_STAYING_ABOARD = 0.05
WORTH_KEEPING_TODAY = 0.02
NAMES = {"cheapest": "the cheapest plan", "no_change": "the plan with no change of bus"}
KEEP_TODAY = (
    "Keep the existing routes: they keep {rules}, and no plan found saves enough to be worth a change."
)


class Recommendation(NamedTuple):
    """With no `choice`, the sentence says why not."""

    choice: str | None
    sentence: str


def expense(figures: Figures) -> tuple[float, ...]:
    """With no prices, drivers and then miles decide."""
    return figures.dollars, figures.drivers, figures.miles


def recommend(today: Plan | None, cheapest: Plan | None, no_change: Plan | None) -> Recommendation | None:
    """Never a plan that breaks a rule, or leaves a child with no way home. None if none was found."""
    if cheapest is None:
        return None
    if cheapest.figures.stranded:
        if today and today.keeps_rules and not today.figures.stranded:
            return Recommendation(
                "today", "Keep the existing routes: no other plan found gets every child home."
            )
        return Recommendation(
            None, f"No plan is recommended: in the best one found, {stranding(cheapest.figures.stranded)}."
        )
    choice, best = "cheapest", cheapest.year_figures
    if (
        no_change
        and best.changing_students
        and _nearly_as_good(no_change.figures, best, WORTH_STAYING_ABOARD)
    ):
        choice, best = "no_change", no_change.year_figures
    if today and today.keeps_rules:
        rival = cheapest.figures if today.figures.changing_students else best
        if _nearly_as_good(today.figures, rival, WORTH_KEEPING_TODAY):
            rules = (
                f"the rules that you set{_though(today.figures)}"
                if today.figures.has_concerns or today.figures.late_students
                else "every rule"
            )
            return Recommendation("today", KEEP_TODAY.format(rules=rules))
    reasons = [*_against_today(best, today), _among_the_new(choice, cheapest.year_figures, no_change)]
    return Recommendation(choice, f"Choose {NAMES[choice]}: {', and '.join(reasons)}{_though(best)}.")


def _nearly_as_good(other: Figures, best: Figures, tolerance: float) -> bool:
    amount, least = (other.dollars, best.dollars) if best.dollars else (other.miles, best.miles)
    return (
        amount <= least * (1 + tolerance)
        and (other.drivers <= best.drivers or (amount < least and best.dollars > 0))
        and other.late_students <= best.late_students
        and other.class_minutes_lost <= best.class_minutes_lost
        and other.missed_bus_home <= best.missed_bus_home
        and other.crowded_schools <= best.crowded_schools
    )


def _against_today(best: Figures, today: Plan | None) -> list[str]:
    if today is None:
        return []
    now = today.year_figures
    if now.students_left_out:
        return [f"it carries the {_children(now.students_left_out)} whom the existing routes leave out"]
    saved, added = _savings(now, best), _savings(best, now)
    if now.late_students > best.late_students:
        fewer = counted(now.late_students - best.late_students, "fewer child", "fewer children")
        gain = f"makes {fewer} late"
    else:
        gain = "eases parking" if now.crowded_schools > best.crowded_schools else ""
    gains = [phrase for phrase in (saved and f"saves {saved}", gain) if phrase]
    price = f" for an extra {added}" if added else ""
    if not gains:
        return [] if today.keeps_rules else ["the existing routes break a rule"]
    return [f"against the existing routes it {' and '.join(gains)}{price}"]


def _among_the_new(choice: str, cheapest: Figures, no_change: Plan | None) -> str:
    if no_change is None:
        return f"it needs {_needs(cheapest)}, where no plan was found without a change of bus"
    if not cheapest.changing_students:
        return f"it needs {_needs(cheapest)} with no child changing bus"
    extra = _savings(no_change.year_figures, cheapest)
    if choice == "no_change":
        price = f"only {extra}" if extra else "nothing more"
        return f"it spares {_children(cheapest.changing_students)} a change of bus for {price}"
    if extra:
        return f"keeping every child on one bus would add {extra}"
    return "it does better on lateness or parking than keeping every child on one bus"


def _yearly(dollars: float, figures: Figures) -> str:
    """A plan is half of the day, and its year must not pass for the whole."""
    return f"{whole_dollars(dollars)} a year for {figures.period}s"


def _needs(figures: Figures) -> str:
    amount = (
        _yearly(figures.dollars_a_year, figures)
        if figures.dollars
        else f"{figures.miles_driven:,.1f} miles driven"
    )
    return f"{counted(figures.drivers, 'driver')} and {amount}"


def _savings(before: Figures, after: Figures) -> str:
    """What `after` needs less of, such as "2 drivers and $40,000 a year for mornings"."""
    drivers, miles = before.drivers - after.drivers, round(before.miles_driven - after.miles_driven, 1)
    dollars = round(before.dollars_a_year) - round(after.dollars_a_year)
    parts = [counted(drivers, "driver")] if drivers > 0 else []
    if dollars > 0:
        parts.append(_yearly(dollars, before))
    elif miles > 0 and not before.dollars:
        parts.append(counted(miles, "mile driven", "miles driven"))
    return " and ".join(parts)


def _though(figures: Figures) -> str:
    counts = [
        (figures.changing_students, "child changes bus", "children change bus"),
        (figures.late_students, "child is late", "children are late"),
        (figures.crowded_schools, "school is short of parking", "schools are short of parking"),
        (figures.early_students, "child arrives very early", "children arrive very early"),
        (figures.waiting_students, "child has a long wait", "children have a long wait"),
        (figures.rushed_stops, "stop is short of time", "stops are short of time"),
    ]
    drawbacks = [counted(*count) for count in counts if count[0]]
    return f", though {_listed(drawbacks)}" if drawbacks else ""


def _children(count: int) -> str:
    return counted(count, "child", "children")


def _listed(phrases: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
