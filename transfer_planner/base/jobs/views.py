"""Watching and stopping a job of any kind."""

from collections.abc import Callable, Sequence
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from transfer_planner.base.accounts import access
from transfer_planner.base.accounts.models import DistrictOwned, User
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.kinds import kind_of
from transfer_planner.base.jobs.models import Job


def job_or_404(user: User, job_id: int) -> Job:
    job = Job.objects.filter(district=user.district_id, pk=job_id).first()
    if job is None or not kind_of(job).may_watch(user, job):
        raise Http404
    return job


def progress_context(job: Job, drawn: str) -> dict[str, Any]:
    kind = kind_of(job)
    news = kind.news(job, drawn)
    status = news.headline or kind.headline
    if job.stop_requested:
        status = "Stopping…"
    elif job.state == Job.State.QUEUED:
        status = "Waiting its turn…"
    return {"job": job, "news": news, "status": status}


def poll(request: access.SignedInRequest, job: Job | None) -> HttpResponse:
    """The bar again, or an order to reload the page once there is more than that to show."""
    if job and job.is_active:
        context = progress_context(job, request.GET.get("drawn", ""))
        if not context["news"].reload:
            context |= {"polled": True, "said": request.GET.get("said")}
            return render(request, "jobs/progress.html", context)
    return HttpResponseClientRefresh()


@access.open_to_offices
@require_safe
def detail(request: access.SignedInRequest, job_id: int) -> HttpResponse:
    return render(request, "jobs/job.html", {"job": job_or_404(request.user, job_id)})


@access.open_to_offices
@require_safe
def progress(request: access.SignedInRequest, job_id: int) -> HttpResponse:
    try:
        return poll(request, job_or_404(request.user, job_id))
    except Http404:
        # A colleague may have deleted the work, and its page would wait for ever.
        if request.headers.get("HX-Request"):
            return HttpResponseClientRefresh()
        raise


@access.planner_required
@require_POST
def stop(request: access.SignedInRequest, job_id: int) -> HttpResponse:
    job, back = job_or_404(request.user, job_id), request.POST.get("next", "")
    queue.stop(request.user, job)
    return redirect(back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else job)


def row_routes(
    prefix: str,
    model: type[DistrictOwned],
    jobs_of: Callable[[Any], Sequence[Job]] = lambda row: [row.job],
    page: str = "",
) -> list[URLPattern]:
    """`progress/` and `stop/` below a row's own address. Stop leads back to the row, or to its `page`."""

    def find(request: access.SignedInRequest, ids: dict[str, int]) -> Any:
        return access.visible_or_404(request, model, pk=next(iter(ids.values())))

    @require_safe
    def progress(request: access.SignedInRequest, /, **ids: int) -> HttpResponse:
        jobs = [job for job in jobs_of(find(request, ids)) if kind_of(job).may_watch(request.user, job)]
        return poll(request, next((job for job in jobs if job.is_active), None))

    @access.planner_required
    @require_POST
    def stop(request: access.SignedInRequest, /, **ids: int) -> HttpResponse:
        row = find(request, ids)
        queue.stop(request.user, *jobs_of(row))
        return redirect(page, row.pk) if page else redirect(row)

    return [path(f"{prefix}progress/", progress, name="progress"), path(f"{prefix}stop/", stop, name="stop")]
