"""Demand as one total for each pair of schools, and edits to those totals."""

from collections import defaultdict

from django.db.models import Sum

from solver.inner import MAX_STUDENTS, counted
from transfer_planner.scenarios.district.cells import Edit, stop_on_errors
from transfer_planner.scenarios.district.changes import DELETED_AT_ONCE
from transfer_planner.scenarios.district.models import Scenario, Transfer


def totals(scenario: Scenario) -> list[tuple[int, int, int]]:
    """Origin, destination and students, largest first."""
    pairs = scenario.transfers.values_list("origin", "destination").annotate(size=Sum("students"))
    return list(pairs.filter(size__gt=0).order_by("-size", "origin_id", "destination_id"))


def save_edits(scenario: Scenario, edits: list[Edit]) -> None:
    """An edit's row is the origin and its column the destination. Call it inside `revising`."""
    names = {str(pk): name for pk, name in scenario.schools.values_list("pk", "name")}
    pairs: dict[tuple[int, str], list[Transfer]] = defaultdict(list)
    for row in scenario.transfers.all():
        pairs[row.origin_id, str(row.destination_id)].append(row)
    touched: list[Transfer] = []
    for edit in edits:
        if str(edit.row) in names and edit.column in names:
            edit.label = f"{names[str(edit.row)]} to {names[edit.column]}"
            touched += _enter(scenario, pairs[edit.row, edit.column], edit)
        else:
            edit.error = "Someone has removed one of these schools. Save again to go on without it."
    stop_on_errors(edits)
    emptied = [row.pk for row in touched if row.pk and not row.students]
    for start in range(0, len(emptied), DELETED_AT_ONCE):
        scenario.transfers.filter(pk__in=emptied[start : start + DELETED_AT_ONCE]).delete()
    Transfer.objects.bulk_update([row for row in touched if row.pk and row.students], ["students"], 200)
    Transfer.objects.bulk_create([row for row in touched if not row.pk and row.students])


def _enter(scenario: Scenario, rows: list[Transfer], edit: Edit) -> list[Transfer]:
    text = edit.now.strip() or "0"
    if not (text.isdecimal() and len(text) < 10 and int(text) <= MAX_STUDENTS):
        edit.error = f"Enter a whole number of children, from 0 to {MAX_STUDENTS:,}."
        return []
    wanted, saved = int(text), sum(row.students for row in rows)
    if wanted and str(edit.row) == edit.column:
        edit.error = "Children who attend the school they are zoned to need no transfer."
        return []
    edit.check_unchanged(str(saved or ""), str(wanted or ""))
    if wanted > saved:
        # Nobody has said what grade the new students are in.
        new = Transfer(scenario=scenario, origin_id=edit.row, destination_id=int(edit.column), students=0)
        row = next((row for row in rows if not row.grade), new)
        row.students += wanted - saved
        return [row]
    graded = [row for row in rows if row.grade]
    if 0 < wanted < sum(row.students for row in graded) and len({row.grade for row in graded}) > 1:
        edit.error = "These children are in several grades. Use the list to say which grade has fewer."
        return []
    wheelchairs = sum(row.wheelchairs or 0 for row in rows)
    if wanted < wheelchairs:
        edit.error = (
            f"This transfer has {counted(wheelchairs, 'wheelchair')}. Use the list to say who has left."
        )
        return []
    walking = wanted - wheelchairs
    for row in sorted(rows, key=lambda row: not row.grade):
        kept = min(row.students - (row.wheelchairs or 0), walking)
        row.students, walking = (row.wheelchairs or 0) + kept, walking - kept
    return rows
