import re
from collections.abc import Callable, Sequence

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from solver import InputError
from solver.inner import counted
from transfer_planner.base.accounts import access
from transfer_planner.base.accounts.locks import locked, one_at_a_time
from transfer_planner.base.core.forms import posted
from transfer_planner.base.core.merging import merged
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.children import changes, privacy, roll, year_end
from transfer_planner.year.children.forms import (
    AddingForm,
    ChildForm,
    MoveForm,
    PurgeForm,
    RollOverForm,
    WithdrawForm,
    show_refusal,
)
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.purge import NotPurged, also_purged, latest_purge, purge_names

FORMS: dict[str, type[MoveForm | WithdrawForm]] = {"move": MoveForm, "withdraw": WithdrawForm}


@access.planner_required
@never_cache
def add(request: access.SignedInRequest, scenario_id: int) -> HttpResponse:
    scenario, user = access.visible_or_404(request, Scenario, pk=scenario_id), request.user
    form = AddingForm(posted(request), scenario)

    def save() -> HttpResponse:
        steps, first = [row.step() for row in form.filled], form.cleaned_data["first_day"]
        done = "Added the child." if len(steps) == 1 else f"Added {len(steps)} children."
        if not form.cleaned_data["already_counted"]:
            return _done(request, scenario, done, changes.submit(user, scenario, steps, first))
        for at, step in enumerate(steps):
            step["details"]["already_counted"] = True
            changes.apply(user, scenario, step, first, f"changes[{at}]")
        return _done(request, scenario, done)

    saved = _saved(request, form, save, lambda: form.filled)
    return saved or render(request, "children/add.html", {"form": form, "scenario": scenario})


@access.planner_required
@never_cache
@one_at_a_time
def change(request: access.SignedInRequest, scenario_id: int, child_id: int) -> HttpResponse:
    scenario, user = access.visible_or_404(request, Scenario, pk=scenario_id), request.user
    child = access.visible_or_404(request, Child, pk=child_id)
    form = merged(ChildForm(posted(request), scenario, child))

    def save() -> HttpResponse:
        details = form.changes()
        school = None if child.withdrawn or "zoned" in details else details.pop("attending", None)
        roll.move_child(user, scenario, child, **details)
        steps = [{"kind": "move_child", "child": child.pk, "new_to": school}]
        return _done(
            request, scenario, "Saved the child.", school and changes.submit(user, scenario, steps, None)
        )

    if saved := _saved(request, form, save):
        return saved
    privacy.record(user, [child], "A child's details")
    return render(request, "children/child.html", {"form": form, "scenario": scenario, "child": child})


@access.planner_required
@never_cache
def move_or_withdraw(
    request: access.SignedInRequest, scenario_id: int, child_id: int | None = None
) -> HttpResponse:
    """Of one child, or of those who were ticked on the list."""
    scenario, user = access.visible_or_404(request, Scenario, pk=scenario_id), request.user
    if (action := request.GET.get("action", "withdraw")) not in FORMS:
        raise Http404
    ticked = [int(text) for text in request.GET.getlist("child") if re.fullmatch("[0-9]{1,15}", text)]
    ids = [access.visible_or_404(request, Child, pk=child_id).pk] if child_id else ticked
    children = list(Child.objects.visible_to(user).with_schools().filter(pk__in=ids, withdrawn=False))
    form = FORMS[action](posted(request) if children else None, scenario)

    def save() -> HttpResponse:
        done = f"{'Moved' if action == 'move' else 'Withdrew'} {counted(len(children), 'child', 'children')}."
        return _done(
            request,
            scenario,
            done,
            changes.submit(user, scenario, list(map(form.step, children)), form.first()),
        )

    if saved := _saved(request, form, save):
        return saved
    privacy.record(user, children, "Moving or withdrawing children")
    context = {"form": form, "scenario": scenario, "children": children, "action": action}
    return render(request, "children/move_or_withdraw.html", context)


@access.planner_required
def roll_over(request: access.SignedInRequest) -> HttpResponse:
    form = RollOverForm(posted(request), request.user, year_end.usual_scenario(request.user))
    if form.is_valid():
        scenario = year_end.roll_over(request.user, **form.cleaned_data)
        messages.success(request, "Rolled over. The published routes, if any, are under Existing routes.")
        return redirect(scenario)
    context = {"form": form, "held": _held(request), "purge": latest_purge(request.user)}
    return render(request, "children/year_end.html", context)


@access.admin_required
def purge(request: access.SignedInRequest) -> HttpResponse:
    form = PurgeForm(posted(request), request.user)
    if form.is_valid():
        try:
            purge_names(request.user)
        except NotPurged as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("children:year_end")
    return render(request, "children/purge.html", {"form": form, "held": _held(request)})


def _held(request: access.SignedInRequest) -> str:
    named = counted(Child.objects.visible_to(request.user).count(), "child", "children")
    return " and ".join([f"{named} by name", *also_purged(request.user)])


def _saved(
    request: access.SignedInRequest,
    form: forms.Form,
    save: Callable[[], HttpResponse],
    rows: Callable[[], Sequence[forms.Form]] = list,
) -> HttpResponse | None:
    """All or nothing. A refusal goes beside its field, in the row of the child that it is about."""
    try:
        if form.is_valid():
            with locked(request.user):
                return save()
    except InputError as error:
        step = re.fullmatch(r"changes\[(\d+)\]\.(?:details\.)?(.*)", error.place)
        row = rows()[int(step[1])] if step and rows() else form
        place = {"new_to": "attending", "from": "zoned"}.get(step[2], step[2]) if step else error.place
        show_refusal(row, InputError(place if place in row.fields else "", error.cause))
    except EditConflict:
        form.add_error(None, "Nothing was saved, as this child is no longer on the list.")
    return None


def _done(
    request: access.SignedInRequest, scenario: Scenario, message: str, result: str | None = None
) -> HttpResponse:
    if result:
        return redirect(result)
    messages.success(request, message)
    return redirect("children:scenario", scenario.pk)
