from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.locks import one_at_a_time
from transfer_planner.base.core.forms import posted, showing_refusals
from transfer_planner.base.core.merging import merged
from transfer_planner.plans.planning import marks
from transfer_planner.plans.planning.forms import NameForm
from transfer_planner.plans.planning.models import Plan


@planner_required
@one_at_a_time
def name(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan = visible_or_404(request, Plan, pk=plan_id)
    form = merged(NameForm(posted(request), initial={"name": marks.mark_of(plan).name}))
    if form.is_valid():
        with showing_refusals(form):
            marks.name_plan(request.user, plan, form.cleaned_data["name"])
            return redirect(plan)
    context = {"scenario": plan.snapshot.scenario, "plan": plan, "form": form}
    return render(request, "planning/name.html", context)


@planner_required
@require_POST
def star(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan = visible_or_404(request, Plan, pk=plan_id)
    marks.star_plan(request.user, plan, request.POST.get("starred") != "no")
    if request.POST.get("back") == "list":
        return redirect(f"{plan.snapshot.scenario.get_absolute_url()}#plans")
    return redirect(plan)
