from functools import partial
from typing import Any

from django.db.models import Q, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST, require_safe

from transfer_planner.base.accounts.access import SignedInRequest, planner_required
from transfer_planner.base.accounts.locks import one_at_a_time
from transfer_planner.base.core.merging import merged, merged_rows
from transfer_planner.scenarios.district import placement_rules, travel, vehicles
from transfer_planner.scenarios.district.changes import remove_school
from transfer_planner.scenarios.district.documents import school_entry
from transfer_planner.scenarios.district.editing import identity_for_new_school
from transfer_planner.scenarios.district.forms import HubsForm, SchoolForm, grade_formset, grade_times_formset
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool
from transfer_planner.scenarios.district.views.edit import EditPage


@require_safe
def index(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    page = EditPage(request, scenario_id)
    return _list(page)


@planner_required
@require_POST
@one_at_a_time
def save_hubs(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    page = EditPage(request, scenario_id)
    form = HubsForm(page.data, page.scenario)
    if not form.is_valid():
        page.problem = (
            "Nothing was saved, because one of these schools was removed. Check the list and save again."
        )
    elif page.save(form.save, "Saved the hubs and first stops.", merged=True, outdates=form.has_changed()):
        return redirect("district:schools", scenario_id)
    return _list(page, form)


def _list(page: EditPage, form: HubsForm | None = None) -> HttpResponse:
    schools = list(page.scenario.schools.order_by("name"))
    was = {
        name: " ".join(str(each.pk) for each in schools if getattr(each, name))
        for name in HubsForm.base_fields
    }
    for field in form or ():
        ticked = set(field.data)
        for school in schools:
            setattr(school, field.name, str(school.pk) in ticked)
    return page.render("district/schools.html", schools=schools, was=was)


@planner_required
@one_at_a_time
def edit(request: SignedInRequest, scenario_id: int, school_id: int | None = None) -> HttpResponse:
    page = EditPage(request, scenario_id)
    found = None if school_id is None else page.find(page.scenario.schools.all(), school_id, "name")
    school = found or _new_school(page.scenario)
    title = found.name if found else "Add a school"
    picked_on_map = {name: request.GET[name] for name in ("latitude", "longitude") if name in request.GET}
    form = SchoolForm(page.data, instance=school, initial=picked_on_map)
    times_data = page.data if "times-TOTAL_FORMS" in request.POST else None  # Left out, the times stay.
    if found:
        merged(form, {name: getattr(school, name) for name in picked_on_map})
        grades = merged_rows(partial(grade_formset, school), page.data, "grade")
        times = merged_rows(partial(grade_times_formset, school), times_data, "grade")
    else:
        grades, times = grade_formset(school, page.data), grade_times_formset(school, times_data)
    is_valid = form.is_valid() and grades.is_valid() and (times.is_valid() or not times.is_bound)
    if is_valid and page.save(
        lambda: _save(form, grades, times),
        f"Saved {school}.",
        merged=True,
        outdates=form.cleaned_data.get("estimate_travel") or partial(_as_stored, school),
    ):
        return redirect(
            "district:add_school" if "another" in request.POST else "district:schools", scenario_id
        )
    return page.render(
        "district/school.html",
        title=title,
        school_id=found and found.pk,
        form=form,
        grades=grades,
        times=times,
    )


@planner_required
def remove(request: SignedInRequest, scenario_id: int, school_id: int) -> HttpResponse:
    page = EditPage(request, scenario_id)
    school = get_object_or_404(page.scenario.schools, pk=school_id)
    if page.data is not None and page.save(lambda: remove_school(school), f"Removed {school}."):
        return redirect("district:schools", scenario_id)
    transfers = page.scenario.transfers.filter(Q(origin=school_id) | Q(destination=school_id))
    students = transfers.aggregate(all=Sum("students", default=0))["all"]
    rules = placement_rules.naming(placement_rules.stored(page.scenario), [school.school.key])
    return page.render(
        "district/remove_school.html",
        school=school,
        rules=rules,
        students=students,
        needed=vehicles.why_needed(school),
    )


def _new_school(scenario: Scenario) -> ScenarioSchool:
    """Most of a district's schools share their times, so start from those of the last one added."""
    times = scenario.schools.values("ready", "start", "dismissal", "due_back").last()
    return ScenarioSchool(scenario=scenario, **times) if times else ScenarioSchool(scenario=scenario)


def _as_stored(school: ScenarioSchool) -> object:
    return [school_entry(row) for row in ScenarioSchool.objects.filter(pk=school.pk)]


def _save(form: SchoolForm, grades: Any, times: Any) -> None:
    school = form.instance
    if times.is_bound:
        school.grade_times = times.grade_times() or None
    if school.pk is None:
        school.school = identity_for_new_school(school.scenario, school.name)
    form.save()
    # Replaced whole, so that two rows can swap their grades without passing through a duplicate.
    extras = dict(school.grades.values_list("pk", "extra"))
    school.grades.all().delete()
    for row in grades.kept():
        grade, pk = row.instance, row.cleaned_data["id"]
        grade.school = school
        if pk in extras:
            grade.pk, grade.extra = pk, extras.pop(pk)
        grade.save()
    if form.cleaned_data.get("estimate_travel"):
        travel.forget(school)
