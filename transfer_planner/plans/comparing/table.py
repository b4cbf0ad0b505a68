"""Plans' figures as the rows of a table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from transfer_planner.base.core.templatetags.wording import minutes, whole_dollars
from transfer_planner.plans.planning.figures import Figures, tenths
from transfer_planner.plans.planning.models import Plan

_count, _tenths = "{:,.0f}".format, "{:,.1f}".format


class Measure(NamedTuple):
    """`name` is a field of Figures. The row is left out unless some plan is `relevant` to it."""

    name: str
    title: str
    read: Callable[[float], str] = _count
    places: int = 0
    relevant: Callable[[Figures], object] = lambda _: True
    is_harm: bool = False
    is_part: bool = False
    adds_up: bool = True


MEASURES = (
    Measure("drivers", "Drivers", adds_up=False),
    Measure("miles", "Miles driven", _tenths, 1),
    Measure("loaded_miles", "Miles on route", _tenths, 1, lambda f: f.has_depot, is_part=True),
    Measure("empty_miles", "Miles to and from the yard", _tenths, 1, lambda f: f.has_depot, is_part=True),
    Measure("driver_hours", "Driver hours", _tenths, 1, lambda f: f.has_depot or f.has_pay),
    Measure("paid_hours", "Hours paid", _tenths, 1, lambda f: f.has_pay, is_part=True),
    Measure("dollars_a_year", "Dollars a year", whole_dollars, relevant=lambda f: f.dollars),
    Measure(
        "students_left_out", "Children with no ride", relevant=lambda f: f.students_left_out, is_harm=True
    ),
    Measure("late_students", "Children late", is_harm=True),
    Measure(
        "class_minutes_lost", "Class minutes lost a day", minutes, 3, lambda f: f.period == "morning", True
    ),
    Measure(
        "missed_bus_home",
        "Children who miss the bus home",
        relevant=lambda f: f.period == "afternoon",
        is_harm=True,
    ),
    Measure("changing_students", "Children who change bus"),
    Measure("max_ride_minutes", "Longest ride", minutes, 1, adds_up=False),
    Measure("max_load", "Children on the fullest bus", adds_up=False),
    Measure(
        "crowded_schools", "Schools short of parking", relevant=lambda f: f.crowded_schools, is_harm=True
    ),
    Measure(
        "early_students", "Children at school very early", relevant=lambda f: f.early_students, is_harm=True
    ),
    Measure(
        "waiting_students", "Children with a long wait", relevant=lambda f: f.waiting_students, is_harm=True
    ),
    Measure("rushed_stops", "Stops short of time", relevant=lambda f: f.rushed_stops, is_harm=True),
)


class Cell(NamedTuple):
    text: str
    flagged: bool = False


class Row(NamedTuple):
    measure: Measure
    cells: list[Cell]


def rows(plans: Sequence[Plan | None]) -> list[Row]:
    shown = [plan.figures for plan in plans if plan]
    return [
        Row(
            measure,
            [_cell(measure, _amount(measure, plan)) if plan else Cell("\N{EN DASH}") for plan in plans],
        )
        for measure in MEASURES
        if any(map(measure.relevant, shown))
    ]


def two_plans(first: Plan, second: Plan) -> list[Row]:
    """A third cell has the difference or, for a morning and an afternoon, the whole day."""
    third = difference if first.figures.period == second.figures.period else _whole_day
    return [
        Row(measure, [*cells, third(measure, _amount(measure, first), _amount(measure, second))])
        for measure, cells in rows([first, second])
    ]


def _amount(measure: Measure, plan: Plan) -> float:
    """As it is shown, so that the columns add up."""
    if measure.name == "miles":
        return plan.figures.miles_driven
    amount = float(getattr(plan.year_figures, measure.name))
    return tenths(amount) if measure.places == 1 else round(amount, measure.places)


def _cell(measure: Measure, amount: float) -> Cell:
    return Cell(measure.read(amount), measure.is_harm and amount > 0)


def difference(measure: Measure, first: float, second: float) -> Cell:
    if first == second:
        return Cell("Same")
    lower = "fewer" if measure.read is _count else "less"
    return Cell(f"{measure.read(abs(second - first))} {'more' if second > first else lower}")


def _whole_day(measure: Measure, first: float, second: float) -> Cell:
    return _cell(measure, first + second if measure.adds_up else max(first, second))
