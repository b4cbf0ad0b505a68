from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from solver import InputError
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.plans.workbench import baseline
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario


@planner_required
@require_POST
def reverse_the_morning(request: SignedInRequest, scenario_id: int) -> HttpResponse:
    try:
        baseline.reverse_the_morning(request.user, visible_or_404(request, Scenario, pk=scenario_id))
        messages.success(
            request, "The existing afternoon routes are the morning's, reversed. Change any that differ."
        )
    except EditConflict:
        messages.error(request, "Someone has entered afternoon routes meanwhile, so those were kept.")
    except InputError as error:
        messages.error(request, f"Nothing was saved. {error}")
    return redirect(reverse("workbench:todays_routes", args=[scenario_id]) + "?period=afternoon")
