import json
from datetime import timedelta
from typing import Any

from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from transfer_planner.base.accounts.access import SignedInRequest, planner_required
from transfer_planner.base.core.maps import draw_map
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.planning.models import Run
from transfer_planner.plans.planning.presentation import Routes, places_of
from transfer_planner.plans.planning.runs import stop_run

LONG_WAIT = timedelta(seconds=20)


@require_safe
def detail(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = _run(request, run_id)
    if run.plan and not run.job.is_active:
        return redirect(run.plan)
    places = list(places_of(run.snapshot.document).values())
    context = {"scenario": run.snapshot.scenario, "map": draw_map(places) if places else None}
    return render(request, "planning/run.html", context | _progress(run, drawn=""))


@require_safe
def progress(request: SignedInRequest, run_id: int) -> HttpResponse:
    """Polled by the run page, which says which improvement it has drawn."""
    run = _run(request, run_id)
    if not run.job.is_active:
        return HttpResponseClientRefresh()
    return render(
        request, "planning/progress_update.html", _progress(run, drawn=request.GET.get("drawn", ""))
    )


@planner_required
@require_POST
def stop(request: SignedInRequest, run_id: int) -> HttpResponse:
    run = _run(request, run_id)
    stop_run(request.user, run)
    return redirect(run)


def job_progress(job: Job) -> dict[str, Any]:
    """What `planning/progress_bar.html` needs."""
    return {"job": job, "waited_long": timezone.now() - job.created_at > LONG_WAIT}


def _run(request: SignedInRequest, run_id: int) -> Run:
    """Most polls need only the totals of the best plan, so the rest of it is read on demand."""
    runs = Run.objects.visible_to(request.user).select_related("job")
    return get_object_or_404(runs.defer("best").annotate(best_totals=F("best__totals")), pk=run_id)


def _progress(run: Run, *, drawn: str) -> dict[str, Any]:
    context = {"run": run, **job_progress(run.job)}
    if drawn != str(run.improvements) and run.best:
        routes = Routes(run.snapshot.document, run.best)
        context["drawing"] = json.dumps({"lines": routes.lines(), "hubs": routes.hub_indexes()})
    return context
