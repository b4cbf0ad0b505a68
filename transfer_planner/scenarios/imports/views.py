"""The wizard. The browser keeps the file and sends it with each correction, so we store no draft."""

from pathlib import PurePath
from typing import Any, cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect

from solver import InputError
from solver.inner import ScenarioDoc
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.core.downloads import attachment
from transfer_planner.base.core.forms import posted
from transfer_planner.papers.parts import Grid
from transfer_planner.papers.spreadsheets import xlsx
from transfer_planner.scenarios.district.defaults import new_document
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import NAME_LENGTH, Scenario
from transfer_planner.scenarios.imports.forms import Corrections, SheetForm
from transfer_planner.scenarios.imports.importing import FIRST_KIND, Import
from transfer_planner.scenarios.imports.kinds import Kind, registered
from transfer_planner.sheets.report import sentence

SAMPLE_LINES = 4
SHOWN_CHANGES = 500
STALE = "The sheet or the scenario changed after the preview, so nothing was imported. Check the new preview."


def _kind(slug: str) -> Kind:
    if slug not in registered():
        raise Http404
    return registered()[slug]


@planner_required
def new_scenario(request: SignedInRequest) -> HttpResponse:
    return _wizard(request, _kind(FIRST_KIND), None)


@planner_required
def into_scenario(request: SignedInRequest, scenario_id: int, sheet: str) -> HttpResponse:
    return _wizard(request, _kind(sheet), visible_or_404(request, Scenario, pk=scenario_id))


@planner_required
@require_safe
def first_template(request: SignedInRequest) -> HttpResponse:
    kind = _kind(FIRST_KIND)
    return _template_file(kind, new_document(""))


@planner_required
@require_safe
def template(request: SignedInRequest, scenario_id: int, sheet: str) -> HttpResponse:
    kind, scenario = _kind(sheet), visible_or_404(request, Scenario, pk=scenario_id)
    return _template_file(kind, scenario_document(scenario, with_travel=False))


def _template_file(kind: Kind, document: ScenarioDoc) -> HttpResponse:
    head, *rows = cast(list[list[Any]], kind.template(document))
    sheet = Grid(name=kind.title, head=head, rows=rows, clocks=[])
    return attachment(xlsx([sheet], kind.title, first_to_scroll="B2"), title=kind.title, extension="xlsx")


def _wizard(request: SignedInRequest, kind: Kind, scenario: Scenario | None) -> HttpResponse:
    form = SheetForm(posted(request), request.FILES or None, kind=kind, is_new=scenario is None)
    partial = "HX-Request" in request.headers
    context: dict[str, Any] = {
        "scenario": scenario,
        "kind": kind,
        "kinds": registered().values(),
        "form": form,
    }
    if form.is_valid():
        content = form.content()
        corrections = Corrections(request.POST, content)
        try:
            if not content and form.cleaned_data["file"] is None:
                raise InputError("", "Choose a file, or paste some cells.")
            job = Import(
                kind, scenario, content, corrections.choices(kind), corrections.answers(), form.options()
            )
            context |= _review(job, corrections)
            job.shown_to(request.user)
            if seen := request.POST.get("commit"):
                url = _commit(request, job, form, seen)
                return HttpResponseClientRedirect(url) if partial else redirect(url)
        except EditConflict:
            context["refusal"] = STALE
        except InputError as error:
            context["refusal"] = f"{sentence(error.place, error.cause).rstrip('.')}."
    context |= {"frame": "district/scenario.html" if scenario else "base.html", "partial": partial}
    context["needs_schools"] = scenario and kind.slug != FIRST_KIND and not scenario.schools.exists()
    return render(request, "imports/review.html" if partial else "imports/wizard.html", context)


def _review(job: Import, corrections: Corrections) -> dict[str, Any]:
    lines = job.reading.lines[:SAMPLE_LINES]
    columns = [column for column in job.kind.shape.columns if lines and column.key in lines[0].cells]
    asked = {question.place for question in job.reading.questions.values()}
    return {
        "job": job,
        "corrections": corrections,
        "layout_form": corrections.form(job),
        "questions": corrections.questions(job),
        "problems": [
            sentence(*problem.args) for problem in job.report.problems if problem.place not in asked
        ],
        "sample_columns": columns,
        "sample": [(line.row, [line.cells[column.key] for column in columns]) for line in lines],
        "changes": sorted(job.changes, key=lambda change: change.action != "removed")[:SHOWN_CHANGES],
    }


def _commit(request: SignedInRequest, job: Import, form: SheetForm, seen: str) -> str:
    """Imports what was previewed, and nothing else. Gives the page to go to."""
    if seen != job.fingerprint:
        raise EditConflict
    file = form.cleaned_data["file"]
    name = form.cleaned_data.get("name") or (
        PurePath(file.name).stem[:NAME_LENGTH] if file is not None else ""
    )
    scenario = job.commit(request.user, name=name)
    done = f"Imported {job.proposal.summary}."
    if job.kind.slug == FIRST_KIND and scenario.waiting_schools.exists():
        messages.success(request, f"{done} Next, put those that have only an address on the map.")
        return reverse("addresses:index", args=[scenario.pk])
    if job.kind.slug == FIRST_KIND and not scenario.transfers.exists():
        messages.success(
            request, f"{done} Next, the transfers: import them here, or type them in under Transfers."
        )
        return reverse("imports:sheet", args=[scenario.pk, "demand"])
    messages.success(request, done)
    return reverse(job.kind.then, args=[scenario.pk])
