"""A study's programs, schools and children, for the import wizard. A row updates the one with its id."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import partial

from django.urls import reverse

from solver.inner import Document, Unchecked, counted
from transfer_planner.advice.special_needs import studies
from transfer_planner.advice.special_needs.models import Study
from transfer_planner.advice.special_needs.presentation import classes_in_words
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.imports.kinds import Change, Kind, Proposal, Source
from transfer_planner.scenarios.imports.targets import Target
from transfer_planner.sheets import clocks
from transfer_planner.sheets.reading import Reading
from transfer_planner.sheets.special_needs import read_listing, shape_of

_LABELS = {
    **{"name": "Name", "class_size": "Class size", "start": "Bell", "rooms": "Rooms", "classes": "Classes"},
    **{"program": "Program", "address": "Address", "latitude": "Latitude", "longitude": "Longitude"},
    **{"wheelchair": "Wheelchair", "school": "Must attend", "max_ride_minutes": "Ride limit"},
}


class StudyTarget(Target):
    key, model, frame = "study", Study, "special_needs/frame.html"

    def document(self) -> Document:
        return dict(self.row.document)

    def waiting(self) -> list[Document]:
        return list(self.row.waiting)

    def revising(self, summary: str) -> AbstractContextManager[None]:
        return studies.revising(self.row, self.user, summary)

    def url(self, slug: str = "", *, template: bool = False) -> str:
        route = "special_needs:" + ("template" if template else "import") + ("_sheet" if slug else "")
        return reverse(route, args=[self.row.pk, slug] if slug else [self.row.pk])

    def next_step(self, imported: Sequence[Kind]) -> tuple[str, str]:
        return reverse(imported[-1].then, args=[self.row.pk, imported[-1].slug]), ""


def put(study: Study, listing: str, row: Document) -> None:
    """Adds a row, or replaces the one with its id. A child with no location waits for one."""
    target, other = study.document[listing], study.waiting if listing == "students" else []
    if listing == "students" and "latitude" not in row:
        target, other = other, target
    other[:] = [old for old in other if old["id"] != row["id"]]
    at = next((at for at, old in enumerate(target) if old["id"] == row["id"]), len(target))
    target[at : at + 1] = [row]


def propose(listing: str, source: Source) -> Proposal:
    document: Document = dict(source.document)
    waiting = source.waiting if listing == "students" else []
    before = {row["id"]: row for row in [*document[listing], *waiting]}
    read: dict[str, Document] = {}
    for reading in source.readings:
        read |= {row["id"]: row for row in read_listing(reading, listing, document, source.waiting)}
        document[listing] = list((before | read).values())
    changed = {
        key: change for key, row in read.items() if (change := _change(document, before.get(key), row))
    }

    def save(study: Study) -> None:
        for key in changed:
            put(study, listing, read[key])

    summary = counted(len(read), studies.LISTS[listing], "children" if listing == "students" else listing)
    return Proposal(summary, list(changed.values()), save, {listing: document[listing]})


def _change(document: Document, old: Document | None, new: Document) -> Change | None:
    subject = f"Child {new['id']}" if "program" in new else studies.label(new)
    was, now = _facts(document, old or {}), _facts(document, new)
    keys = [key for key in _LABELS if was.get(key) != now.get(key) and (old or key != "name")]
    before, after = (
        " · ".join(f"{_LABELS[key]}: {side.get(key, 'none')}" for key in keys) for side in (was, now)
    )
    return Change(subject, before if old else "", after) if keys else None


def _facts(document: Document, row: Unchecked) -> dict[str, object]:
    facts = {key: row[key] for key in _LABELS if row.get(key) or (key == "rooms" and key in row)}
    for key, listing in ("program", "programs"), ("school", "schools"):
        if key in facts:
            facts[key] = studies.labels(document, listing).get(row[key], row[key])
    if "max_ride_minutes" in facts:
        facts["max_ride_minutes"] = f"{row['max_ride_minutes']:g} minutes"
    if "start" in facts:
        facts["start"] = clocks.spoken(row["start"])
    if "classes" in facts:
        facts["classes"] = classes_in_words(document, row["classes"])
    return facts | ({"wheelchair": "yes"} if "wheelchair" in facts else {})


def _template(listing: str, document: Document) -> list[list[object]]:
    return [[column.label for column in shape_of(listing, document).columns]]


def _log_children(user: User, reading: Reading, changes: list[Change]) -> None:
    studies.log_sight(user, max(len(reading.lines), len(changes)), "importing children")


def _kind(listing: str, title: str, description: str, **more: object) -> Kind:
    more = {"needs": "", "order": list(studies.LISTS).index(listing)} | more
    return Kind(
        listing,
        title,
        f"{description} What the sheet leaves out or blank stays as it is.",
        partial(shape_of, listing),
        partial(propose, listing),
        partial(_template, listing),
        then="special_needs:list",
        target=StudyTarget.key,
        several="ask",
        **more,  # type: ignore[arg-type]
    )


KINDS = [
    _kind("programs", "Programs", "One row for each program, with its class size."),
    _kind(
        "schools", "Schools", "One row for each school: its location, bell, rooms and each program's classes."
    ),
    _kind(
        "students",
        "Children",
        "One row for each child, with an ID, a program, and an address or a location. Names are not kept.",
        needs="programs",
        on_shown=_log_children,
    ),
]
