from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.plans.planning.consequences import named_faults
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.titles import titles
from transfer_planner.plans.planning.views.plans import plan_page
from transfer_planner.scenarios.calendar.days import school_calendar
from transfer_planner.year.publishing import differences
from transfer_planner.year.publishing.forms import DayForm
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.presentation import periods_of, standing_of
from transfer_planner.year.publishing.service import Service, in_force, live_versions, service_of, version_on

PAGE_SIZE = 25


@require_safe
def today(request: SignedInRequest) -> HttpResponse:
    now, district = timezone.localdate(), request.user.district
    form = DayForm(request.GET if "date" in request.GET else None, initial={"date": now})
    day = form.cleaned_data["date"] if form.is_valid() else now
    service = in_force(district, day)
    context = {
        "form": form,
        "day": day,
        "is_today": day == now,
        "service": service,
        "closed": school_calendar(district).why_closed(day),
        "coming": [version for version in live_versions(district, day) if version.effective_from > day],
    }
    return render(request, "publishing/today.html", context)


@require_safe
def history(request: SignedInRequest) -> HttpResponse:
    now, district = timezone.localdate(), request.user.district
    versions = Publication.objects.visible_to(request.user).select_related("created_by")
    page = Paginator(versions, PAGE_SIZE).get_page(request.GET.get("page"))
    live, current = live_versions(district, now), version_on(district, now)
    plans = {version: list(filter(None, (version.morning_id, version.afternoon_id))) for version in page}
    names = titles({pk for ids in plans.values() for pk in ids})
    rows = [
        (version, standing_of(version, live, current, now), list(dict.fromkeys(map(names.get, ids))))
        for version, ids in plans.items()
    ]
    return render(request, "publishing/history.html", {"page": page, "rows": rows})


@require_safe
def version(request: SignedInRequest, publication_id: int) -> HttpResponse:
    publication = visible_or_404(request, Publication, pk=publication_id)
    now, district = timezone.localdate(), request.user.district
    live = live_versions(district, now)
    service = service_of(publication)
    days = publication.day_plans.filter(day_type__retired_on=None).select_related("day_type", "job")
    context = {
        "publication": publication,
        "standing": standing_of(publication, live, version_on(district, now), now),
        "is_live": publication in live,
        "periods": periods_of(service),
        "differences": differences.in_full(publication),
        "faults": [
            fault
            for period, shown in service.plans.items()
            for fault in named_faults(shown, service.numbers(period))
        ],
        "days": days.order_by("day_type__name", "-period"),
    }
    return render(request, "publishing/version.html", context)


@require_safe
def plan(request: SignedInRequest, publication_id: int, plan_id: int) -> HttpResponse:
    """A plan of this version, of one of its day types or of a change to it, under its bus numbers."""
    publication = visible_or_404(request, Publication, pk=publication_id)
    shown = visible_or_404(request, Plan, pk=plan_id)
    if not shown.has_routes:
        return plan_page(request, shown)
    period = shown.figures.period
    return plan_page(request, shown, Service(publication, None, {period: shown}).numbers(period))
