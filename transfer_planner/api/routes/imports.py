"""Spreadsheets, sent as text or in base64. All of a sheet is kept, or none of it."""

from django.urls import path
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.inner import Document, Field, format_clock
from transfer_planner.api import shapes
from transfer_planner.api.base import IF_MATCH, Route, ScenarioRoute, operation, read_base64
from transfer_planner.api.idempotency import idempotent
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.imports.importing import FIRST_KIND, Import
from transfer_planner.scenarios.imports.kinds import Kind, registered
from transfer_planner.sheets.grid import column_letter
from transfer_planner.sheets.layout import LIST, Choices

MAX_CHANGES = 1_000
_TEXTS: Document = {"type": "object", "additionalProperties": shapes.TEXT}
_SHEET = {
    "text": shapes.TEXT | {"description": "The cells, as CSV or TSV. Give this or `file`."},
    "file": shapes.TEXT | {"description": "An XLSX, CSV or TSV file in base64."},
    "preview": shapes.FLAG | {"description": "Say what would change, and keep nothing."},
    "worksheet": shapes.TEXT,
    "header_row": shapes.whole() | {"description": "0 if there are no headings."},
    "form": shapes.TEXT
    | {"description": "`list`, or what a matrix holds: `students`, `miles` or `minutes`."},
    "transposed": shapes.FLAG | {"description": "A matrix has the destinations down its side."},
    "columns": _TEXTS | {"description": "From a field to its heading or letter. Empty leaves the field out."},
    "matches": _TEXTS
    | {"description": "From a name in the sheet to a school's id. Empty leaves its rows out."},
    "options": {"type": "object"},
}
NEW = shapes.named(
    "NewImport",
    shapes.record({}, _SHEET | {"name": shapes.TEXT}, closed=True),
    {
        "name": "Fall",
        "text": "School,Lat,Long\nAsh,36.2,-94.1\nBirch,36.16,-94.13\n",
        "options": {"ready": "07:40", "start": "08:00"},
    },
)
INTO = shapes.named(
    "Import",
    shapes.record({"kind": shapes.one_of(registered())}, _SHEET, closed=True),
    {"kind": "demand", "text": "From,To,Students\nAsh,Beech,4\n", "preview": True},
)


def _rows(*names: str) -> Document:
    return shapes.list_of(shapes.record(dict.fromkeys(names, shapes.TEXT)))


RESULT = shapes.named(
    "ImportResult",
    shapes.record(
        {
            "imported": shapes.FLAG,
            "read_as": {"type": "object"},
            "problems": _rows("path", "message"),
            "warnings": shapes.list_of(shapes.TEXT),
            "unmatched": {"type": "object", "additionalProperties": shapes.list_of(shapes.TEXT)},
            "counts": shapes.record(dict.fromkeys(("added", "changed", "removed"), shapes.whole())),
            "changes": _rows("action", "subject", "before", "after"),
        },
        {"scenario": {"type": "integer"}, "revision": shapes.whole()},
    ),
)


def _read(body: Field, kind: Kind, scenario: Scenario | None) -> Import:
    choices = Choices(
        worksheet=body["worksheet"].text() if body["worksheet"].given else None,
        header_row=body["header_row"].whole() if body["header_row"].given else None,
        form=body["form"].choice([LIST, *kind.shape.matrices]) if body["form"].given else None,
        columns=_texts(body["columns"]),
        transposed=body["transposed"].flag() if body["transposed"].given else None,
    )
    given = body["options"].otherwise({})
    given.allow_only([option.key for option in kind.options])
    options = {
        option.key: value.flag() if option.type == "flag" else format_clock(value.clock()).removesuffix(":00")
        for option in kind.options
        if (value := given[option.key]).given
    }
    return Import(kind, scenario, _content(body), choices, _texts(body["matches"]), options)


def _texts(field: Field) -> dict[str, str]:
    return {Field(name, field.place).text(): field[name].text() for name in field.otherwise({}).mapping()}


def _content(body: Field) -> bytes:
    if body["text"].given == body["file"].given:
        raise InputError("text", "give either text or file")
    if body["text"].given:
        return body["text"].text().encode()
    return read_base64(body["file"])


def _answer(route: Route, job: Import, name: str = "") -> Response:
    preview = route.body["preview"].otherwise(False).flag()
    if not preview and job.report.problems:
        causes: dict[str, list[str]] = {}
        for problem in job.report.problems:
            causes.setdefault(problem.place, []).append(problem.cause)
        raise ValidationError(causes)
    scenario = job.scenario if preview else job.commit(route.user, name=name)
    job.shown_to(route.user)
    where = {"scenario": scenario and scenario.pk, "revision": scenario and scenario.revision}
    return Response(
        {"imported": not preview} | where | _described(job), 200 if scenario is job.scenario else 201
    )


def _described(job: Import) -> Document:
    layout, questions = job.reading.layout, job.reading.questions
    return {
        "read_as": {
            "worksheet": layout.grid.name,
            "header_row": layout.header.number,
            "form": layout.form or None,
            "transposed": layout.transposed,
            "columns": {key: f"column {column_letter(at)}" for key, at in layout.columns.items()},
        },
        "problems": [{"path": problem.place, "message": problem.cause} for problem in job.report.problems],
        "warnings": job.report.warnings,
        "unmatched": {name: one.suggestions for name, one in questions.items() if one.answer is None},
        "counts": job.counts,
        "changes": [{"action": change.action} | change._asdict() for change in job.changes[:MAX_CHANGES]],
    }


class NewImport(Route):
    @operation("Make a scenario from a sheet of schools", takes=NEW, gives={200: RESULT, 201: RESULT})
    @idempotent
    def post(self, request: Request) -> Response:
        name = self.body["name"].otherwise("").text()
        return _answer(self, _read(self.body, registered()[FIRST_KIND], None), name)


class ScenarioImport(ScenarioRoute):
    @operation(
        "Import a sheet into a scenario, or preview what it would change",
        takes=INTO,
        gives={200: RESULT},
        parameters=[IF_MATCH],
    )
    def post(self, request: Request, scenario_id: int) -> Response:
        # Reading can take seconds, and the lock would hold other edits back for as long.
        job = _read(self.body, registered()[self.body["kind"].choice(registered())], self.scenario)
        read_at = self.scenario.revision
        with self.locked() as revision:
            if revision != read_at or self.scenario.revision != read_at:
                raise EditConflict
            job.scenario = self.scenario
            return _answer(self, job)


urlpatterns = [
    path("imports/", NewImport.as_view(), name="import_new"),
    path("scenarios/<int:scenario_id>/imports/", ScenarioImport.as_view(), name="import_sheet"),
]
