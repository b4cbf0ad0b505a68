"""Keeps a scenario's transfer counts in step with the roll. Call these inside `revising`."""

from collections import Counter
from collections.abc import Iterable

from django.db.models import QuerySet, Sum

from transfer_planner.scenarios.district.models import Scenario, Transfer
from transfer_planner.year.children.models import Child


def count_in(scenario: Scenario, child: Child) -> None:
    """Adds to the row of the child's grade, or else to the one with no grade."""
    rows = _rows(scenario, child)
    if row := rows.filter(grade=child.grade).first() or rows.filter(grade="").first():
        row.students += 1
        row.save(update_fields=["students"])
        return
    scenario.transfers.create(
        origin=scenario.schools.get(school=child.zoned),
        destination=scenario.schools.get(school=child.attending),
        grade=child.grade,
        students=1,
    )


def count_out(scenario: Scenario, child: Child) -> None:
    rows = _rows(scenario, child).filter(students__gt=0)
    row = rows.filter(grade=child.grade).first() or rows.filter(grade="").first() or rows.first()
    if row and row.students > 1:
        row.students -= 1
        row.save(update_fields=["students"])
    elif row:
        row.delete()


def regrade(scenario: Scenario, before: Child, after: Child) -> None:
    """Only counts that are kept by grade need to follow."""
    if before.grade and _rows(scenario, before).filter(grade=before.grade).exists():
        count_out(scenario, before)
        count_in(scenario, after)


def is_covered(scenario: Scenario, child: Child) -> bool:
    """Whether the count of this stored child's pair is at least the number of its named children."""
    named = Child.objects.filter(zoned=child.zoned, attending=child.attending, withdrawn=False).count()
    return bool(named <= (_rows(scenario, child).aggregate(all=Sum("students"))["all"] or 0))


def by_pair(children: Iterable[Child]) -> Counter[tuple[str, str]]:
    """Withdrawn children are not counted."""
    return Counter(child.pair for child in children if not child.withdrawn)


def _rows(scenario: Scenario, child: Child) -> QuerySet[Transfer]:
    return scenario.transfers.filter(origin__school=child.zoned, destination__school=child.attending)
