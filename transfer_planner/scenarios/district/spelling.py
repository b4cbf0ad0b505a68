"""Gives a document back in its author's words.

Rows hold meanings, so `"hub": true` and no `hub` are stored alike, as are `7:30` and `07:30:00`. Each such
difference is kept with the plain form that it stands for, and applies while the scenario still has that form.
"""

from collections.abc import Iterator
from typing import Any

from solver.inner import Document, Unchecked
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario, Spelling


def remember(scenario: Scenario, written: Unchecked) -> None:
    plain = scenario_document(Scenario.objects.get(pk=scenario.pk), with_travel=False)
    # Travel tables are stored as they came.
    written = {name: value for name, value in written.items() if name != "travel" or value is None}
    differences = list(_differences(_by_key(plain), _by_key(written), []))
    Spelling.objects.update_or_create(scenario=scenario, defaults={"differences": differences})


def copy(original: Scenario, duplicate: Scenario) -> None:
    Spelling.objects.create(scenario=duplicate, differences=_remembered(original))


def document_as_written(scenario: Scenario) -> Document:
    """For people and other systems. The solver and the pages read `scenario_document`."""
    document = _by_key(scenario_document(scenario))
    for difference in _remembered(scenario):
        *path, name = difference["at"]
        parent: Any = document
        for step in path:
            parent = parent.get(step) if parent else None
        if parent is None or parent.get(name) != difference["plain"]:
            continue
        if "written" in difference:
            parent[name] = difference["written"]
        else:
            parent.pop(name, None)
    return dict(document) | {name: list(document[name].values()) for name in ("schools", "demand")}


def _remembered(scenario: Scenario) -> list[Document]:
    return Spelling.objects.filter(scenario=scenario).values_list("differences", flat=True).first() or []


def _by_key(document: Unchecked) -> Document:
    return dict(document) | {
        "schools": {school["id"]: school for school in document["schools"]},
        "demand": {str(index): row for index, row in enumerate(document["demand"])},
    }


def _differences(plain: Document, written: Document, path: list[str]) -> Iterator[Document]:
    for name in plain | written:
        ours, theirs = plain.get(name), written.get(name)
        if isinstance(ours, dict) and isinstance(theirs, dict):
            yield from _differences(ours, theirs, [*path, name])
        elif name not in written:
            yield {"at": [*path, name], "plain": ours}
        elif name not in plain or ours != theirs:
            yield {"at": [*path, name], "plain": ours, "written": theirs}
