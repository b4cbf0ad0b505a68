from django.contrib import messages
from django.db.models import Count, OuterRef, Q, Subquery, Sum
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.locks import one_at_a_time
from transfer_planner.base.core.downloads import json_attachment
from transfer_planner.base.core.forms import posted
from transfer_planner.base.core.merging import merged
from transfer_planner.scenarios.district.examples import EXAMPLES
from transfer_planner.scenarios.district.forms import ScenarioForm, UploadForm
from transfer_planner.scenarios.district.models import Scenario, Transfer
from transfer_planner.scenarios.district.spelling import document_as_written
from transfer_planner.scenarios.district.storing import copy_scenario, create_scenario, delete_scenario
from transfer_planner.scenarios.district.views.edit import EditPage


@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    students = (
        Transfer.objects.filter(scenario=OuterRef("pk")).values("scenario").annotate(all=Sum("students"))
    )
    scenarios = (
        Scenario.objects.visible_to(request.user)
        .annotate(
            school_count=Count("schools", filter=Q(schools__is_place=False)),
            student_count=Subquery(students.values("all")),
        )
        .order_by("-changed_at")
    )
    context = {
        "scenarios": scenarios,
        "examples": EXAMPLES.values(),
        "has_own_data": any(not scenario.is_example for scenario in scenarios),
    }
    return render(request, "district/index.html", context)


@planner_required
def create(request: SignedInRequest) -> HttpResponse:
    form = ScenarioForm(posted(request))
    if form.is_valid():
        return redirect(form.create(request.user))
    return render(request, "district/create.html", {"form": form})


@planner_required
def upload(request: SignedInRequest) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid() and form.is_spreadsheet:
        return redirect("imports:new", preserve_request=True)
    if form.is_valid() and (scenario := form.create(request.user)):
        messages.success(request, f"Uploaded {scenario}.")
        for warning in form.warnings:
            messages.warning(request, warning)
        return redirect(scenario)
    return render(request, "district/upload.html", {"form": form})


@planner_required
@require_POST
def open_example(request: SignedInRequest, slug: str) -> HttpResponse:
    if slug not in EXAMPLES:
        raise Http404
    document = EXAMPLES[slug].document()
    return redirect(create_scenario(request.user, document, origin=f"The example {slug}", is_example=True))


@require_safe
def download(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    return json_attachment(document_as_written(scenario), title=scenario.name)


@planner_required
@require_POST
def copy(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    duplicate = copy_scenario(request.user, visible_or_404(request, Scenario, pk=scenario_id))
    messages.success(request, "This is your copy. Changes here leave the original as it is.")
    return redirect(duplicate)


@planner_required
@one_at_a_time
def details(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    page = EditPage(request, scenario_id)
    form = merged(ScenarioForm(page.data, instance=page.scenario))
    if form.is_valid() and page.save(form.save, "Saved the name and notes.", merged=True, outdates=False):
        return redirect(page.scenario)
    return page.render("district/details.html", form=form)


@planner_required
def delete(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario = visible_or_404(request, Scenario, pk=scenario_id)
    if request.method != "POST":
        return render(request, "district/delete.html", {"scenario": scenario})
    delete_scenario(request.user, scenario)
    messages.success(request, f"Deleted {scenario}.")
    return redirect("district:list")
