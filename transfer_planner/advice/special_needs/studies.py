"""Making, changing and purging studies. The audit log gets no child's id, home or program."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.db.models import Model

from solver import InputError
from solver.inner import Document, Field, counted, read_special_needs, shown
from transfer_planner.advice.special_needs.models import Advice, HomeLookUp, Study
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import locked, writes
from transfer_planner.base.accounts.models import District, User
from transfer_planner.year.children import privacy

ROW_INDEX = re.compile(r"(programs|schools|students)\[(\d+)\](\.?)")
LISTS = {"programs": "program", "schools": "school", "students": "child"}
FLEET = {"buses": 10, "seats": 10, "wheelchair_spaces": 2, "cost_per_bus": 150, "cost_per_mile": 3}
RULES = {"stop_minutes": 1, "wheelchair_minutes": 4, "max_ride_minutes": 60, "early_minutes": 15}


def example() -> Document:
    return dict(json.loads((Path(__file__).parent / "example_files" / "springdale.json").read_bytes()))


@writes
def create_study(user: User, document: Any = None, name: str = "Special needs") -> Study:
    """Without a document, the study starts empty."""
    if document is None:
        lists: Document = {key: [] for key in LISTS}
        document = {"format": 1, "kind": "special_needs", **lists, "fleet": FLEET, "rules": RULES}
    else:
        document = checked(document)
    name = Field(document)["name"].otherwise(name).text()[:200]
    study = Study.objects.create(district=user.district, name=name, document=document | {"name": name})
    audit.record(user, "study.create", study)
    return study


def checked(document: Any) -> Document:
    _read(document)
    try:
        text = json.dumps(document, allow_nan=False, ensure_ascii=False)
        text.encode()
    except ValueError:
        raise InputError("the document", "holds a number or a character that cannot be stored") from None
    if "\\u0000" in text:
        raise InputError("the document", "holds a null character, which cannot be stored")
    return dict(document) | {key: document.get(key) or {} for key in ("fleet", "rules")}


@contextmanager
def revising(study: Study, user: User, summary: str, seen_revision: int | None = None) -> Iterator[None]:
    """Change the study's fields inside it. A stale or unreadable change raises InputError and is undone."""
    try:
        with locked(user):
            study.refresh_from_db()
            if seen_revision not in (None, study.revision):
                raise InputError("the study", "was changed meanwhile; reload the page and try again")
            places, travel = _places(study.document), study.document.get("travel")
            yield
            if _places(study.document) != places and study.document.get("travel") is travel:
                study.document.pop("travel", None)  # Its rows would belong to other places.
            _check(study)
            study.name = Field(study.document)["name"].otherwise(study.name).text()[:200]
            study.revision += 1
            study.save()
            audit.record(user, "study.edit", study, summary)
    except InputError:
        study.refresh_from_db()
        raise


def replace_document(study: Study, user: User, document: Any) -> None:
    """Also forgets the decisions, and the children who were waiting for a location."""
    with revising(study, user, "Replaced the document."):
        study.document, study.waiting, study.decisions = checked(document), [], []


def _read(document: Any) -> None:
    """A refusal keeps its path for programs, and gains `in_names` for people."""

    def name(found: re.Match[str]) -> str:
        with suppress(LookupError, TypeError, AttributeError):
            row = document[found[1]][int(found[2])]
            called = f"child {shown(row['id'])}" if found[1] == "students" else label(row)
            return f"{called}, " if found[3] else called
        return found[0]

    try:
        read_special_needs(document)
    except InputError as error:
        vars(error)["in_names"] = [ROW_INDEX.sub(name, text) for text in (error.place, error.cause)]
        raise


def _places(document: Document) -> list[tuple[float, float]]:
    return [(row["latitude"], row["longitude"]) for row in document["schools"] + document["students"]]


def _check(study: Study) -> None:
    document = study.document
    programs, schools = ({row["id"] for row in document[key]} for key in ("programs", "schools"))
    for school in document["schools"]:
        for program in (school.get("classes") or {}).keys() - programs:
            raise InputError(f"the program {shown(program)}", f"still has a class at {label(school)}")
    for child in document["students"] + study.waiting:
        if child["program"] not in programs or child.get("school") not in {None, *schools}:
            raise InputError(f"child {shown(child['id'])}", "still needs that program or school")
    _read(document)
    study.decisions = [
        move
        for move in study.decisions
        if move["program"] in programs and {move["from"], move["to"]} <= schools
    ]


def label(row: Document) -> str:
    return str(row.get("name") or row["id"])


def labels(document: Document, key: str) -> dict[str, str]:
    return {row["id"]: label(row) for row in document[key]}


@writes
def delete_study(study: Study, user: User) -> None:
    audit.record(user, "study.delete", study)
    study.delete()


def log_sight(user: User, children: int, purpose: str) -> None:
    """Call it whenever homes or programs are shown or exported."""
    if children:
        privacy.record_count(user, children, f"Special needs, {purpose}")


def children_held(district: District, **_: object) -> str:
    studies = Study.objects.filter(district=district)
    held = sum(len(study.document["students"]) + len(study.waiting) for study in studies)
    return f"{counted(held, 'child', 'children')} in special-needs studies" if held else ""


def purge(district: District, **_: object) -> list[type[Model]]:
    """Programs, schools and the fleet stay. Results hold homes, so they go."""
    for study in Study.objects.filter(district=district):
        kept = ("format", "kind", "name", "programs", "schools", "fleet", "rules")
        study.document = {key: study.document[key] for key in kept if key in study.document} | {
            "students": []
        }
        study.waiting = []
        study.revision += 1
        study.save()
    Advice.objects.filter(district=district).delete()
    HomeLookUp.objects.filter(district=district).delete()
    return [Study, Advice, HomeLookUp]
