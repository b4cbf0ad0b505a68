from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from solver import InputError
from transfer_planner.advice.placement import presentation, studies
from transfer_planner.advice.placement.forms import DecisionForm, StudyForm
from transfer_planner.advice.placement.models import Study
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.core.downloads import attachment
from transfer_planner.papers.spreadsheets import xlsx
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario

STUDIES_SHOWN = 10


@require_safe
def index(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    return _render_index(request, visible_or_404(request, Scenario, pk=scenario_id), StudyForm())


@planner_required
@require_POST
def start(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario, form = visible_or_404(request, Scenario, pk=scenario_id), StudyForm(request.POST)
    if form.is_valid():
        try:
            return redirect(studies.start_study(request.user, scenario, **form.cleaned_data))
        except InputError as error:
            form.add_error(None, str(error))
    return _render_index(request, scenario, form)


def _render_index(request: SignedInRequest, scenario: Scenario, form: StudyForm) -> HttpResponse:
    earlier = Study.objects.filter(snapshot__scenario=scenario).select_related("job").order_by("-pk")
    context = {
        "scenario": scenario,
        "form": form,
        "studies": Paginator(earlier, STUDIES_SHOWN).get_page(request.GET.get("page")),
    }
    document = scenario_document(scenario, with_travel=False)
    if any("grades" in school for school in document["schools"]):
        grid = presentation.seat_grid(document)
        grade = request.GET["grade"] if request.GET.get("grade") in grid["grades"] else ""
        context |= {"grid": grid, "grade": grade, "map": presentation.seat_map(document, grade)}
    return render(request, "placement/index.html", context)


@require_safe
def detail(request: SignedInRequest, placement_id: int) -> HttpResponse:
    study = visible_or_404(request, Study, pk=placement_id)
    # The job is read first: once it has ended, its results are there to be read.
    context: dict[str, object] = {"job": study.job}
    study.refresh_from_db(fields=["advice"])
    context |= {"study": study, "scenario": study.snapshot.scenario, "sides": presentation.proposals(study)}
    return render(request, "placement/study.html", context)


@planner_required
@require_POST
def decide(request: SignedInRequest, placement_id: int) -> HttpResponse:
    study, form = visible_or_404(request, Study, pk=placement_id), DecisionForm(request.POST)
    if not form.is_valid():
        messages.error(request, "Choose a suggestion to accept or reject.")
        return redirect(study)
    decision, ids = form.cleaned_data["decision"], form.cleaned_data["suggestions"].split(",")
    try:
        studies.decide(request.user, study, decision, [int(pk) for pk in ids])
    except InputError as error:
        messages.error(request, f"Nothing was changed. {error}")
    else:
        accepted = "Accepted, and added to the transfers. Plan the buses again when you have finished."
        messages.success(request, accepted if decision == "accept" else "Rejected. They still need a seat.")
    return redirect(study)


@require_safe
def spreadsheet(request: SignedInRequest, placement_id: int) -> HttpResponse:
    study = visible_or_404(request, Study, pk=placement_id)
    title = f"{study.snapshot.scenario} placement {study.pk}"
    content = xlsx(presentation.worksheets(study), title)
    return attachment(content, title=title, extension="xlsx")
