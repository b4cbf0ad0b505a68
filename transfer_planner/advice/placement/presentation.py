"""Seats and advice, arranged for pages and spreadsheets."""

from solver.inner import Document, ScenarioDoc, seat_balance
from transfer_planner.advice.placement.models import Study
from transfer_planner.base.core.maps import Map, Place, draw_map
from transfer_planner.papers.parts import Cell, Grid
from transfer_planner.sheets.names import school_names


def seat_grid(document: ScenarioDoc) -> Document:
    balance = seat_balance(document)
    grades = list(dict.fromkeys(grade for _, grade in balance))
    rows: list[Document] = []
    for key, name in school_names(document).items():
        cells = [balance.get((key, grade)) for grade in grades]
        over, free = (sum(max(0, sign * (cell or 0)) for cell in cells) for sign in (1, -1))
        rows.append({"name": name, "cells": cells, "over": over, "free": free})
    totals = {name: sum(row[name] for row in rows) for name in ("over", "free")}
    return {"grades": grades, "rows": rows, **totals}


def seat_map(document: ScenarioDoc, grade: str) -> Map:
    """Of one grade, or of all for the empty one."""
    schools = [
        school | {"grades": {grade: school["grades"][grade]} if grade in school.get("grades", {}) else {}}
        for school in document["schools"]
    ]
    rows = seat_grid(document | {"schools": schools} if grade else document)["rows"]
    places = [
        Place(_label(row), school["latitude"], school["longitude"])
        for row, school in zip(rows, schools, strict=True)
    ]
    return draw_map(places)


def _label(row: Document) -> str:
    counts = ", ".join(f"{row[name]} {name}" for name in ("over", "free") if row[name])
    return f"{row['name']}: {counts}" if counts else str(row["name"])


def proposals(study: Study) -> list[Document]:
    names = school_names(study.snapshot.document)
    return [
        {
            "proposal": proposal,
            "suggestions": [
                (row, names[row.origin], names[row.destination]) for row in proposal.suggestions.all()
            ],
            "open": [row.pk for row in proposal.suggestions.all() if row.state == row.State.OPEN],
            "unplaced": [row | {"school": names[row["from"]]} for row in proposal.unplaced],
        }
        for proposal in study.proposals.select_related("plan").prefetch_related("suggestions")
    ]


def worksheets(study: Study) -> list[Grid]:
    if study.kind == Study.Kind.CLASSES:
        facts = ("sentence", "transfers_ended", "buses_saved", "miles_saved", "cost_saved")
        head = ["Advice", "Transfers ended", "Buses saved", "Miles saved", "Dollars saved"]
        return [_sheet("One more class", head, [[row[fact] for fact in facts] for row in study.advice])]
    placed: list[list[Cell]] = []
    unplaced: list[list[Cell]] = []
    for side in proposals(study):
        method = str(side["proposal"])
        placed += [
            [method, origin, destination, grade, students, row.siblings, row.get_state_display()]
            for row, origin, destination in side["suggestions"]
            for grade, students in row.grades.items()
        ]
        unplaced += [
            [method, row["school"], row["grade"], row["students"], row["reason"]] for row in side["unplaced"]
        ]
    return [
        _sheet("Suggestions", ["Method", "From", "To", "Grade", "Students", "Siblings", "Decision"], placed),
        _sheet("No seat", ["Method", "From", "Grade", "Students", "Reason"], unplaced),
    ]


def _sheet(name: str, head: list[str], rows: list[list[Cell]]) -> Grid:
    return {"name": name, "head": head, "rows": rows, "clocks": []}
