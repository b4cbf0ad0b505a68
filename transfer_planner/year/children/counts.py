"""Keeps a scenario's transfer counts in step with the roll. Call these inside `revising`."""

from collections import Counter
from collections.abc import Iterable

from django.db.models import Q, QuerySet, Sum
from django.db.models.functions import Coalesce

from solver.inner import DemandDoc, Field
from transfer_planner.scenarios.district.changes import sync_demand
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario, Transfer
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.needs import covering, grades_apart, planned_grade


def count_in(scenario: Scenario, child: Child) -> None:
    """Adds to the row of the child's grade, or else to the one with no grade."""
    rows = _rows(scenario, child)
    if row := _of_grade(rows, child) or rows.filter(grade="").first():
        row.students += 1
        if child.wheelchair:
            row.wheelchairs = (row.wheelchairs or 0) + 1
        row.save(update_fields=["students", "wheelchairs"])
        return
    scenario.transfers.create(
        origin=scenario.schools.get(school=child.zoned),
        destination=scenario.schools.get(school=child.attending),
        grade=child.grade,
        students=1,
        wheelchairs=1 if child.wheelchair else None,
    )


def count_out(scenario: Scenario, child: Child) -> None:
    rows = _rows(scenario, child).filter(students__gt=0)
    alike = Q(wheelchairs__gt=0) if child.wheelchair else Q(students__gt=Coalesce("wheelchairs", 0))
    rows = rows.filter(alike) or rows
    row = _of_grade(rows, child) or rows.filter(grade="").first() or rows.first()
    if row and row.students > 1:
        row.students -= 1
        if row.wheelchairs:
            row.wheelchairs = min(row.students, row.wheelchairs - child.wheelchair)
        row.save(update_fields=["students", "wheelchairs"])
    elif row:
        row.delete()


def regrade(scenario: Scenario, before: Child, after: Child) -> None:
    """Only counts that are kept by grade need to follow."""
    if before.grade and _of_grade(_rows(scenario, before), before):
        count_out(scenario, before)
        count_in(scenario, after)


def cover_needs(scenario: Scenario) -> None:
    """Shows in the counts each named child who uses a wheelchair, or whose grade is planned apart."""
    document = scenario_document(Scenario.objects.get(pk=scenario.pk), with_travel=False)
    apart, roll = grades_apart(document), Child.objects.filter(district=scenario.district_id).with_schools()
    demand = covering(document["demand"], roll if apart else roll.filter(wheelchair=True), apart)
    if demand != document["demand"]:
        replace_demand(scenario, document["demand"], demand)


def replace_demand(scenario: Scenario, old: list[DemandDoc], new: list[DemandDoc]) -> None:
    """Rows that went are set to 0, as `sync_demand` would otherwise hand their wheelchairs on."""
    emptied = [row | {"students": 0, "wheelchairs": 0} for row in old if row.get("wheelchairs")]
    sync_demand(scenario, Field([*new, *emptied], "demand"), replace=True)


def is_covered(scenario: Scenario, child: Child) -> bool:
    """Whether the count of this stored child's pair is at least the number of its named children."""
    named = Child.objects.filter(zoned=child.zoned, attending=child.attending, withdrawn=False).count()
    return bool(named <= (_rows(scenario, child).aggregate(all=Sum("students"))["all"] or 0))


def by_pair(children: Iterable[Child]) -> Counter[tuple[str, str]]:
    """Withdrawn children are not counted."""
    return Counter(child.pair for child in children if not child.withdrawn)


def short_of_seats(
    named: Counter[tuple[str, str]], old: list[DemandDoc], new: list[DemandDoc]
) -> list[tuple[str, str]]:
    """The pairs whose count falls, and falls below their named children."""
    before, after = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for students, demand in (before, old), (after, new):
        for row in demand:
            students[row["from"], row["to"]] += row["students"]
    return [pair for pair in before - after if after[pair] < named[pair]]


def _of_grade(rows: QuerySet[Transfer], child: Child) -> Transfer | None:
    grade = planned_grade(child.grade, {row.grade for row in rows})
    return next((row for row in rows if grade and row.grade == grade), None)


def _rows(scenario: Scenario, child: Child) -> QuerySet[Transfer]:
    return scenario.transfers.filter(origin__school=child.zoned, destination__school=child.attending)
