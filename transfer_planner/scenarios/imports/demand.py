"""Importing transfers."""

from collections import Counter
from collections.abc import Sequence

from solver.inner import Field, ScenarioDoc, Unchecked, counted
from transfer_planner.scenarios.district.changes import keeping_wheelchairs, sync_demand
from transfer_planner.scenarios.imports.kinds import Kind, Option, Proposal, Source, differences
from transfer_planner.sheets.demand import DEMAND, read_demand
from transfer_planner.sheets.names import school_names

Key = tuple[str, str, str]


def propose(source: Source) -> Proposal:
    rows, keep = read_demand(source.reading), bool(source.options.get("keep_others"))
    before, label = _worded(source.document["demand"]), source.reading.names.label

    def subject(key: Key) -> str:
        return f"{label(key[0])} to {label(key[1])}" + (f", grade {key[2]}" if key[2] else "")

    return Proposal(
        counted(sum(row["students"] for row in rows), "transfer student"),
        differences(
            before,
            (before if keep else {})
            | _worded(keeping_wheelchairs(rows, source.document["demand"], replace=not keep)),
            subject,
        ),
        lambda scenario: sync_demand(scenario, Field(rows, "demand"), replace=not keep),
    )


def _worded(rows: Sequence[Unchecked]) -> dict[Key, str]:
    counts, chairs = Counter[Key](), Counter[Key]()
    for row in rows:
        key = row["from"], row["to"], row.get("grade") or ""
        counts[key] += row["students"]
        chairs[key] += row.get("wheelchairs", 0)
    return {
        key: counted(students, "student")
        + (f", with {counted(chairs[key], 'wheelchair')}" if chairs[key] else "")
        for key, students in counts.items()
        if students
    }


def template(document: ScenarioDoc) -> Sequence[Sequence[object]]:
    names = school_names(document)
    rows = [
        [names[row["from"]], names[row["to"]], row["students"], row.get("grade"), row.get("wheelchairs")]
        for row in document["demand"]
    ]
    return [["Zoned school", "Attending school", "Students", "Grade", "Wheelchairs"], *rows]


KIND = Kind(
    "demand",
    "Transfers",
    "Who is zoned to one school and attends another: one row for each pair of schools, a table with the"
    " zoned schools down the side, or one row for each child. Only the counts are kept.",
    DEMAND,
    propose,
    template,
    then="planning:overview",
    options=(Option("keep_others", "Keep transfers that are not in the sheet", "flag"),),
    order=2,
)
