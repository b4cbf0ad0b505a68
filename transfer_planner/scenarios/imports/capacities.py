"""Importing seats and enrollment by grade."""

from solver.inner import Document, Field, ScenarioDoc, Unchecked, counted
from transfer_planner.scenarios.district.changes import sync_capacities
from transfer_planner.scenarios.imports.kinds import Kind, Option, Proposal, Source, differences
from transfer_planner.sheets.capacities import CAPACITIES, read_capacities


def propose(source: Source) -> Proposal:
    read = {(row["school"], row["grade"]): row for one in source.readings for row in read_capacities(one)}
    rows, replace = list(read.values()), bool(source.options.get("remove_others"))
    before, label = _worded(_stored(source.document)), source.reading.names.label
    after = ({} if replace else before) | _worded(rows)
    return Proposal(
        counted(len(rows), "grade capacity", "grade capacities"),
        differences(before, after, lambda key: f"{label(key[0])}, grade {key[1]}"),
        lambda scenario: sync_capacities(scenario, Field(rows, "capacities"), replace=replace),
        needless=() if before else ["remove_others"],
    )


def _stored(document: ScenarioDoc) -> list[Document]:
    return [
        counts | {"school": school["id"], "grade": grade}
        for school in document["schools"]
        for grade, counts in school.get("grades", {}).items()
    ]


def _worded(rows: list[Document]) -> dict[tuple[str, str], str]:
    return {
        (row["school"], row["grade"]): f"{counted(row['capacity'], 'seat')}, {row['enrolled']} zoned"
        for row in rows
    }


def template(document: ScenarioDoc) -> list[list[object]]:
    rows: list[list[object]] = [[column.label for column in CAPACITIES.columns]]
    for school in document["schools"]:
        grades: Unchecked = school.get("grades") or {grade: Document() for grade in "K12345"}
        for grade, counts in grades.items():
            rows.append([school["name"], grade, counts.get("capacity"), counts.get("enrolled")])
    return rows


KIND = Kind(
    "capacities",
    "Grade capacities",
    "One row for each school and grade, with its seats and the children zoned to it.",
    CAPACITIES,
    propose,
    template,
    then="district:schools",
    options=(Option("remove_others", "Remove grades that are not in the sheet", "flag"),),
    order=3,
    fits_new_scenario=True,
    several="ask",
)
