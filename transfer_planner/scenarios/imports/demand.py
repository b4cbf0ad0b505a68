"""Importing transfers."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from solver.inner import Document, Field, ScenarioDoc, Unchecked, counted
from transfer_planner.scenarios.district.changes import keeping_wheelchairs, sync_demand
from transfer_planner.scenarios.imports.kinds import Change, Kind, Option, Proposal, Source, differences
from transfer_planner.sheets.demand import DEMAND, read_demand
from transfer_planner.sheets.names import SchoolNames, school_names

Key = tuple[str, str, str]


def propose(source: Source) -> Proposal:
    rows = added_up([row for reading in source.readings for row in read_demand(reading)])
    before = added_up(source.document["demand"])
    counts = _beside_stored(source, rows, before, keep=bool(source.options.get("keep_others")))
    stated = [_row(key) | rows.get(key, {}) | {"students": students} for key, students in counts.items()]
    after = keeping_wheelchairs(stated, source.document["demand"], replace=True)
    summary = counted(
        sum(row["students"] for row in rows.values()), "transferred child", "transferred children"
    )
    return to_become(source, after, summary)


def to_become(source: Source, demand: Sequence[Unchecked], summary: str) -> Proposal:
    """Makes these the scenario's transfers. Those that stay as they are, are not touched."""
    before, after = added_up(source.document["demand"]), added_up(demand)
    old, new = _worded(before), _worded(after)
    changed = [
        before.get(key, {})
        | after.get(key, {"students": 0})
        | (
            {"wheelchairs": after.get(key, {}).get("wheelchairs", 0)}
            if before.get(key, {}).get("wheelchairs")
            else {}
        )
        for key in new | old
        if old.get(key) != new.get(key)
    ]
    return Proposal(
        summary,
        _changes(old, new, source.reading.names),
        lambda scenario: sync_demand(scenario, Field(changed, "demand"), replace=False),
        {"demand": [row for row in after.values() if row["students"]]},
        needless=() if before else ["keep_others"],
    )


def added_up(demand: Sequence[Unchecked]) -> dict[Key, Document]:
    rows: dict[Key, Document] = {}
    for row in demand:
        old = rows.get(key := (row["from"], row["to"], row.get("grade") or ""), {})
        sums = {name: old.get(name, 0) + row[name] for name in ("students", "wheelchairs") if name in row}
        rows[key] = old | dict(row) | sums
    return rows


def _beside_stored(
    source: Source, rows: dict[Key, Document], before: dict[Key, Document], keep: bool
) -> dict[Key, int]:
    """The students of each pair and grade afterwards. Counts with and without a grade overlap."""
    said, stored = _by_pair(rows), _by_pair(before)
    after = dict(stored) if keep else {}
    for pair, new in said.items():
        old, name = stored.get(pair, {}), " to ".join(map(source.reading.names.label, pair))
        graded = {grade: students for grade, students in old.items() if grade}
        if new.keys() == {""} and 0 < (known := sum(graded.values())) <= new[""]:
            new = graded | {"": new[""] - known}
        elif new.keys() == {""}:
            if graded and new[""]:
                cause = f"has {new['']} children, and {known} are stored by grade; their grades will be lost"
                source.reading.report.warn(name, cause)
        elif keep:
            named = sum(students for grade, students in new.items() if grade not in old)
            new = old | {"": max(0, old.get("", 0) - named)} | new
        after[pair] = new
    return {(*pair, grade): students for pair, grades in after.items() for grade, students in grades.items()}


def _by_pair(rows: dict[Key, Document]) -> dict[tuple[str, str], dict[str, int]]:
    pairs: dict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for (origin, destination, grade), row in rows.items():
        pairs[origin, destination][grade] = row["students"]
    return pairs


def _row(key: Key) -> Document:
    return {"from": key[0], "to": key[1]} | ({"grade": key[2]} if key[2] else {})


def _changes(old: dict[Key, str], new: dict[Key, str], names: SchoolNames) -> list[Change]:
    def subject(key: Key) -> str:
        return f"{names.label(key[0])} to {names.label(key[1])}" + (f", grade {key[2]}" if key[2] else "")

    return differences(old, new, subject)


def _worded(rows: dict[Key, Document]) -> dict[Key, str]:
    """A count with no grade also says how many of its pair have one, so that the whole pair is in view."""
    graded = Counter[tuple[str, str]]()
    for key, row in rows.items():
        graded[key[:2]] += row["students"] * bool(key[2])
    return {
        key: counted(row["students"], "child", "children")
        + (f", with {counted(row['wheelchairs'], 'wheelchair')}" if row.get("wheelchairs") else "")
        + (f", besides {graded[key[:2]]} by grade" if graded[key[:2]] and not key[2] else "")
        for key, row in rows.items()
        if row["students"]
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
    fits_new_scenario=True,
    several="ask",
)
