"""A study's programs, schools and children."""

from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from solver import InputError
from solver.inner import Document
from transfer_planner.advice.special_needs import forms, importing, services, studies
from transfer_planner.advice.special_needs.models import Study
from transfer_planner.advice.special_needs.presentation import classes_in_words
from transfer_planner.advice.special_needs.views.studies import form_page, words
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.locks import one_at_a_time
from transfer_planner.base.core.merging import REMOVED, merged, merges
from transfer_planner.base.core.templatetags.wording import clock
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.views import poll

TITLES = {"programs": "Programs", "schools": "Schools", "students": "Children"}


def _entries(study: Study, listing: str) -> list[Document]:
    if listing not in TITLES:
        raise Http404
    return [*(study.waiting if listing == "students" else []), *study.document[listing]]


def _table(document: Document, listing: str, rows: list[Document]) -> tuple[list[str], list[list[object]]]:
    if listing == "programs":
        return ["Program", "Children in a class"], [[studies.label(row), row["class_size"]] for row in rows]
    if listing == "schools":
        return ["School", "Bell", "Rooms", "Existing classes"], [
            [
                studies.label(row),
                clock(row.get("start")),
                row.get("rooms"),
                classes_in_words(document, row.get("classes")),
            ]
            for row in rows
        ]
    programs, schools = studies.labels(document, "programs"), studies.labels(document, "schools")
    return ["Child", "Program", "Home", "Wheelchair", "Must attend", "Ride limit"], [
        [
            row["id"],
            programs[row["program"]],
            f"{row['latitude']}, {row['longitude']}"
            if "latitude" in row
            else f"{row['address']} ({row.get('problem', 'No location yet')})",
            "Yes" if row.get("wheelchair") else "",
            schools.get(row.get("school", ""), ""),
            row.get("max_ride_minutes"),
        ]
        for row in rows
    ]


@form_page
@planner_required
def table(request: SignedInRequest, study_id: int, listing: str) -> HttpResponse:
    study = visible_or_404(request, Study, pk=study_id)
    rows = _entries(study, listing)
    if request.FILES:
        return redirect("special_needs:import_sheet", study.pk, listing, preserve_request=True)
    if listing == "students":
        studies.log_sight(request.user, len(rows), f"children of study {study.pk}")
    head, cells = _table(study.document, listing, rows)
    context = {"study": study, "tab": listing, "heading": TITLES[listing], "noun": studies.LISTS[listing]}
    context |= {"head": head, "rows": cells}
    return render(request, "special_needs/list.html", context)


@form_page
@planner_required
@one_at_a_time
def edit(request: SignedInRequest, study_id: int, listing: str, entry: int | None = None) -> HttpResponse:
    study = visible_or_404(request, Study, pk=study_id)
    rows = _entries(study, listing)
    data, noun, is_gone = request.POST.copy(), studies.LISTS[listing], False
    if merges(data) and "row_id" in data:
        old = next((row for row in rows if row["id"] == data["row_id"]), {})
        if is_gone := bool(data["row_id"] and not old):
            data["id"], data["row_id"] = str(data["row_id"]), ""
    elif entry is not None and entry >= len(rows):
        raise Http404
    else:
        old = {} if entry is None else rows[entry]
    if is_gone and "remove" in data:
        return redirect("special_needs:list", study.pk, listing)
    removing = bool(old) and "remove" in data
    form = forms.ENTRY_FORMS[listing](data if request.method == "POST" else None, study, old)
    if is_gone:
        form.add_error(None, REMOVED)
    else:
        merged(form)
    if (form.is_valid() or removing) and "revision" in form.cleaned_data:
        summary = f"{'Removed' if removing else 'Saved'} a {noun}."
        try:
            with studies.revising(study, request.user, summary, form.seen_revision()):
                if removing:
                    (study.waiting if old in study.waiting else study.document[listing]).remove(old)
                else:
                    importing.put(study, listing, form.row())
            messages.success(request, summary)
            return redirect("special_needs:list", study.pk, listing)
        except InputError as error:
            form.add_error(None, words(error))
    if old and listing == "students":
        studies.log_sight(request.user, 1, f"a child of study {study.pk}")
    context = {"study": study, "form": form, "tab": listing, "removable": noun if old else ""}
    return render(
        request, "special_needs/form.html", context | {"heading": f"{'Change' if old else 'Add'} a {noun}"}
    )


@form_page
@planner_required
def look_up(request: SignedInRequest, study_id: int) -> HttpResponse:
    study = visible_or_404(request, Study, pk=study_id)
    if request.method == "POST":
        try:
            if "stop" in request.POST:
                queue.stop(request.user, *(row.job for row in study.look_ups.all()))
            else:
                services.start_look_up(request.user, study, agreed="agreed" in request.POST)
        except InputError as error:
            messages.error(request, words(error))
        return redirect(request.path)
    latest = study.look_ups.select_related("job").last()
    if "HX-Request" in request.headers:
        return poll(request, latest.job if latest else None)
    context = {"study": study, "tab": "students", "job": latest.job if latest else None}
    return render(
        request, "special_needs/look_up.html", context | {"host": urlsplit(settings.GEOCODER_URL).hostname}
    )
