"""The board paper's page, and its downloads."""

from typing import NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.reports import packets
from transfer_planner.year.reports.board import files, pages, wording
from transfer_planner.year.reports.board.forms import AssumptionsForm
from transfer_planner.year.reports.board.model import Lack
from transfer_planner.year.reports.models import Packet


class Mend(NamedTuple):
    button: str
    route: str
    query: str = ""

    @property
    def is_a_search(self) -> bool:
        return self.route == "comparing:start"


MENDS: dict[Lack, Mend] = {
    "half": Mend("Plan the whole day", "comparing:start"),
    "times": Mend("Enter afternoon times", "district:usual_times"),
    "fresh": Mend("Plan again", "comparing:start"),
    "prices": Mend("Enter prices", "district:rules"),
    "own_prices": Mend("Check the prices", "district:rules"),
    "existing": Mend("Enter the existing routes", "workbench:todays_routes"),
    "afternoon_routes": Mend("Enter the afternoon routes", "workbench:todays_routes", "?period=afternoon"),
    "options": Mend("Look for other plans", "comparing:start"),
}


@require_safe
def page(request: SignedInRequest, plan_id: int) -> HttpResponse:
    plan = _plan(request, plan_id)
    return _page(request, plan, AssumptionsForm(plan, request.GET))


@never_cache
@require_safe
def file(request: SignedInRequest, plan_id: int, paper_name: str) -> HttpResponse:
    plan = _plan(request, plan_id)
    if paper_name not in files.NAMES:
        raise Http404
    form = AssumptionsForm(plan, request.GET)
    if not form.is_valid():
        return _page(request, plan, form)
    result = packets.fill_board(request.user, plan, paper_name, form)
    audit.record(request.user, "plan.board_paper", plan, paper_name)
    return redirect(result) if isinstance(result, Packet) else result


def _plan(request: SignedInRequest, plan_id: int) -> Plan:
    plan = visible_or_404(request, Plan, pk=plan_id)
    if not plan.has_routes:
        raise Http404
    return plan


def _page(request: SignedInRequest, plan: Plan, form: AssumptionsForm) -> HttpResponse:
    paper, scenario = form.paper(late_days=False), plan.snapshot.scenario
    mends = [(gap, MENDS[gap.lacks]) for gap in paper.gaps]
    context = {
        "scenario": scenario,
        "plan": plan,
        "form": form,
        "paper": paper,
        "is_fit": wording.is_fit(paper.facts),
        "rows": pages.option_rows(paper),
        "gaps": [(gap, mend, reverse(mend.route, args=[scenario.pk]) + mend.query) for gap, mend in mends],
    }
    return render(request, "reports/board.html", context)
