"""The layouts of classes that the search starts from."""

from solver.methods.budget import Budget
from solver.special_needs.class_locations import Choices, Layout, Layouts, class_layouts
from solver.special_needs.class_relaxation import fractional_layout, rounded_layout
from solver.special_needs.district import District
from solver.special_needs.evaluate import evaluate
from solver.special_needs.plans import Plan

_LAYOUTS = 6
_SHARE = 0.15
_NEAREST_SCHOOLS = 8
# With more children, CP-SAT is only quick enough among the schools that the relaxation uses.
_SMALL_DISTRICT = 150
_LAYOUT_FAULTS = ("rooms", "classes", "class_size", "moved_classes")


def starting_layouts(district: District, choices: Choices, budget: Budget, *, any_plan: bool) -> Layouts:
    """Promising layouts first, and today's last. Only the model with every choice in it gives a proof."""
    known = [district.classes_today] if _is_allowed(district, district.classes_today) else []
    if known and _is_in_reach(district, choices) and (any_plan or district.rules.max_moved_classes == 0):
        return Layouts(known, False)
    if not any_plan and district.rules.max_moved_classes != 0:
        found, rounded = _promising(district, choices, budget)
        known = found[:1] + rounded + found[1:] + known
        if found:
            return Layouts(known, False)
    found, impossible = class_layouts(district, choices, budget.share(0.1 if known else 0.9), 0)
    return Layouts([] if impossible else known[:1] + found + known[1:], impossible)


def _promising(district: District, choices: Choices, budget: Budget) -> tuple[list[Layout], list[Layout]]:
    """CP-SAT's layouts, and the rounded relaxation if it keeps the rules."""
    likely = [
        {
            at: ride
            for rank, (at, ride) in enumerate(rides.items())
            if rank < _NEAREST_SCHOOLS or district.schools[at].classes.get(child.program)
        }
        for child, rides in zip(district.students, choices, strict=True)
    ]
    fractions = None if budget.is_spent else fractional_layout(district, likely, budget.share(0.5))
    rounded = rounded_layout(district, fractions) if fractions else None
    if fractions and len(choices) > _SMALL_DISTRICT:
        likely = [
            dict(
                [(at, ride) for at, ride in rides.items() if fractions[at][child.program] > 0][
                    :_NEAREST_SCHOOLS
                ]
            )
            for child, rides in zip(district.students, choices, strict=True)
        ]
    found = class_layouts(district, likely, budget.share(_SHARE), _LAYOUTS).found
    return found, [rounded] if rounded and _is_allowed(district, rounded) else []


def _is_in_reach(district: District, choices: Choices) -> bool:
    """Whether no ride limit keeps a child from any of today's classes, so that there are places for all."""
    return all(
        at in rides
        for child, rides in zip(district.students, choices, strict=True)
        for at, school in enumerate(district.schools)
        if school.classes.get(child.program) and child.school in (None, at)
    )


def _is_allowed(district: District, layout: Layout) -> bool:
    bound = {at: child.school for at, child in enumerate(district.students) if child.school is not None}
    return not any(
        fault.kind in _LAYOUT_FAULTS for fault in evaluate(district, Plan(layout, bound, [])).faults
    )
