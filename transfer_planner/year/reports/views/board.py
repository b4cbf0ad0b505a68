"""The board paper's page."""

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts.access import SignedInRequest
from transfer_planner.year.reports.views import downloads


@require_safe
def page(request: SignedInRequest, plan_id: int) -> HttpResponse:
    return downloads.draft(request, plan_id)
