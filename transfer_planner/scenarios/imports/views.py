"""The wizard. The browser keeps the file and sends it with each correction, so we store no draft."""

import hashlib
from dataclasses import replace
from typing import Any, cast

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect

from solver import InputError
from transfer_planner.base.accounts.access import SignedInRequest, planner_required
from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.core.downloads import attachment
from transfer_planner.base.core.forms import posted
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.views import progress_context
from transfer_planner.papers.parts import Grid
from transfer_planner.papers.spreadsheets import xlsx
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.imports import presentation, services
from transfer_planner.scenarios.imports.forms import SheetForm, order_of
from transfer_planner.scenarios.imports.importing import Import
from transfer_planner.scenarios.imports.kinds import Kind
from transfer_planner.scenarios.imports.targets import ScenarioTarget, Target


@planner_required
def into_scenario(request: SignedInRequest, scenario_id: int | None = None, sheet: str = "") -> HttpResponse:
    return wizard(request, ScenarioTarget(request.user, scenario_id), sheet)


@planner_required
@require_safe
def template(request: SignedInRequest, scenario_id: int | None = None, sheet: str = "") -> HttpResponse:
    return template_file(ScenarioTarget(request.user, scenario_id), sheet)


def _kind(target: Target, slug: str) -> Kind | None:
    if slug and slug not in target.kinds():
        raise Http404
    return target.kinds().get(slug)


def template_file(target: Target, slug: str) -> HttpResponse:
    """With no kind, a worksheet for each."""
    kind, document, sheets = _kind(target, slug), target.document(), []
    for one in [kind] if kind else target.kinds().values():
        head, *rows = cast(list[list[Any]], one.template(document))
        sheets.append(Grid(name=one.title, head=head, rows=rows, clocks=[]))
    title = kind.title if kind else "Workbook"
    return attachment(xlsx(sheets, title, first_to_scroll="B2"), title=title, extension="xlsx")


def wizard(request: SignedInRequest, target: Target, slug: str) -> HttpResponse:
    """The page for one kind of sheet, or with no `slug` for a whole workbook. The caller checks the role."""
    kind, form = _kind(target, slug), SheetForm(posted(request), request.FILES or None, is_new=not target.row)
    context: dict[str, Any] = {"form": form, "partial": _is_partial(request)}
    if form.is_valid():
        try:
            if url := _answer(request, target, slug, form, context):
                return _go(request, url)
        except (InputError, EditConflict) as error:
            context["refusal"] = presentation.refusal(error)
    if _is_partial(request):
        return render(request, "imports/answer.html", context)
    context |= {"target": target, target.key: target.row, "kind": kind, "tab": "import"}
    context["links"] = [(one, target.url(one.slug)) for one in target.kinds().values()]
    context["put_off"] = [] if slug else services.sheets_put_off(target.user, target.scenario)
    context["template_url"] = target.url(slug, template=True)
    return render(request, "imports/wizard.html", context)


def _answer(
    request: SignedInRequest, target: Target, slug: str, form: SheetForm, context: dict[str, Any]
) -> str:
    """Puts the preview in `context`, or gives the page to go to."""
    content, put_off = form.content(), []
    if not content and form.cleaned_data["file"] is None:
        if not (target.scenario and "rest" in request.POST):
            raise InputError("", "Choose a file, or paste some cells.")
        put_off = services.sheets_put_off(target.user, target.scenario)
        content = services.kept_file(target.user, target.scenario)
    context["source"] = hashlib.sha256(content).hexdigest()
    order = order_of(request.POST, target, slug, context["source"], form.scenario_name())
    order = replace(order, put_off=put_off)
    if (book := services.short_workbook(content)) is None:
        long = services.start_import(target, content, order, "page")
        context |= {"progress": progress_context(long, "")}
        return reverse("imports:wait", args=[long.pk]) if order.commit else ""
    job = Import(target, book, order)
    try:
        if order.commit and not job.problems:
            with locked(target.user):  # Or a purge could come between the two, and miss the file.
                job.commit()
                services.keep_rest(job, content)
            url, message = presentation.conclusion(job)
            messages.success(request, message)
            return url
    except (InputError, EditConflict) as error:
        context["refusal"] = presentation.refusal(error)
    job.log_sight()
    context |= {"job": job, "review": presentation.review(job)}
    return ""


@planner_required
@require_safe
def wait(request: SignedInRequest, job_id: int) -> HttpResponse:
    """A long import's progress, and then its preview or the page that it leads to."""
    job = services.own_job(request.user, job_id)
    context: dict[str, Any] = {}
    if job.is_active:
        context["progress"] = progress_context(job, "")
    elif (answer := services.collect(job, "page") or {}).get("url"):
        messages.success(request, answer["message"])
        return _go(request, answer["url"])
    elif "html" in answer:
        context["review"] = mark_safe(answer["html"])  # Our own template's output.
    else:
        stopped = "It was stopped, and nothing was imported." * (job.state == Job.State.STOPPED)
        context["refusal"] = services.why_failed(job) or stopped or services.GONE
    return render(request, "imports/progress.html" if _is_partial(request) else "imports/wait.html", context)


def _is_partial(request: SignedInRequest) -> bool:
    return "HX-Request" in request.headers


def _go(request: SignedInRequest, url: str) -> HttpResponse:
    return HttpResponseClientRedirect(url) if _is_partial(request) else redirect(url)
