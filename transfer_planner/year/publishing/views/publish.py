from datetime import date
from itertools import chain
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

import solver
from transfer_planner.base.accounts.access import SignedInRequest, planner_required, visible_or_404
from transfer_planner.base.accounts.locks import locked, one_at_a_time
from transfer_planner.base.accounts.models import User
from transfer_planner.base.core.forms import posted, showing_refusals
from transfer_planner.base.core.merging import merged, merges
from transfer_planner.plans.planning.listing import MOST_FOLDED, WITH_ROUTES, Lister
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.titles import RECOMMENDED
from transfer_planner.year.publishing import naming, previews, versions
from transfer_planner.year.publishing.choices import favourite, plan_choices
from transfer_planner.year.publishing.forms import BusesForm, DatesForm, PublishForm
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.presentation import periods_of
from transfer_planner.year.publishing.service import service_of
from transfer_planner.year.publishing.timeline import Timeline, standing_on

PERIODS = ("morning", "afternoon")


@planner_required
def publish(request: SignedInRequest) -> HttpResponse:
    user, lister = request.user, Lister(request.user)
    picked = _picked(request, lister)
    mornings, afternoons = (plan_choices(lister, period, picked) for period in PERIODS)
    dates = {
        "effective_from": request.GET.get("from") or timezone.localdate(),
        "expires_after": request.GET.get("until"),
    }
    form = PublishForm(
        posted(request), mornings, afternoons, dates | {name: plan.pk for name, plan in picked.items()}
    )
    form.ask_about(versions.stranded_by(picked))
    preview = None
    if form.is_valid():
        with showing_refusals(form), locked(user):
            first = form.cleaned_data["effective_from"]
            versions.refuse_backdating(user.district, first)
            plans: dict[str, Any] = {period: picked.get(period) for period in PERIODS}
            before = Timeline(user.district_id, first)
            version = versions.publish(user, **form.cleaned_data | plans)
            preview = previews.preview_of(version, before) if merges(form.data) else None
            if not preview or preview.mark == form.data.get("previewed"):
                return _published(request, version)
            transaction.set_rollback(True)
    broken = [plan for plan in picked.values() if not plan.keeps_rules]
    context = {
        "form": form,
        "has_plans": bool(mornings.choices),
        "picked": picked,
        "preview": preview,
        "held_back": None if "afternoon" in picked or form.is_bound else _held_back(user, picked),
        "faults": [f for plan in broken for f in solver.verify(plan.snapshot.document, plan.document).faults],
    }
    return render(request, "publishing/publish.html", context)


@planner_required
@one_at_a_time
def buses(request: SignedInRequest, publication_id: int) -> HttpResponse:
    shown, data = visible_or_404(request, Publication, pk=publication_id), posted(request)
    first, asked = max(shown.effective_from, timezone.localdate()), DatesForm(data)
    dates = {"effective_from": first, "expires_after": shown.expires_after}
    version = shown
    if data is None or merges(data):
        version = naming.in_place_of(
            shown, asked.cleaned_data["effective_from"] if asked.is_valid() else first
        )
    if data is None and version != shown:
        return redirect("publishing:buses", version.pk)
    form = merged(BusesForm(data, periods_of(service_of(shown)), service_of(version), dates))
    if form.is_valid():
        with showing_refusals(form):
            if not (names := form.bus_names()):
                messages.info(request, "No number or driver was changed, so there is no new version.")
                return redirect(version)
            given = {name: form.cleaned_data[name] for name in dates}
            if version.expires_after and (given["expires_after"] or date.min) > version.expires_after:
                raise solver.InputError(
                    "expires_after", f"{version} ends before that. For more days, open the usual routes."
                )
            return _published(request, naming.name_buses(request.user, version, names, **given))
    return render(request, "publishing/buses.html", {"form": form, "publication": version})


def _published(request: SignedInRequest, version: Publication) -> HttpResponse:
    messages.success(request, f"Published version {version.number}.")
    for caution in versions.cautions(version):
        messages.warning(request, caution)
    seated = naming.in_place_of(version, version.effective_from)
    if seated.previous == version and not version.expires_after:
        messages.info(
            request, f"{seated} has its routes, with seats for the children that its plans left out."
        )
        return redirect(seated)
    return redirect(version)


def _picked(request: SignedInRequest, lister: Lister) -> dict[str, Plan]:
    """Those that the form or link names, or the favourite. One alone gets a partner that strands nobody."""
    given = request.POST if request.method == "POST" else request.GET
    plans = Plan.objects.visible_to(request.user).filter(status__in=WITH_ROUTES)
    picked = {}
    for period in PERIODS:
        text = given.get(period, "")
        if text.isdecimal() and len(text) < 18 and (plan := plans.filter(pk=int(text)).first()):
            picked[period] = plan
    if request.method != "POST" and not picked and (best := favourite(lister)):
        picked["morning"] = plans.get(pk=best)
    if request.method == "POST" or len(picked) != 1:
        return picked
    snapshot = next(iter(picked.values())).snapshot
    other = next(period for period in PERIODS if period not in picked)
    standing = standing_on(request.user.district, timezone.localdate())
    running = standing.plans.get(other) if standing and standing.scenario_id == snapshot.scenario_id else None
    recommended = lister.badges.covering([snapshot.scenario_id])[RECOMMENDED]
    starred = set(plans.filter(mark__starred=True).values_list("pk", flat=True))
    newest = sorted(
        _partners(snapshot, other), key=lambda plan: (plan.pk not in starred, plan.pk not in recommended)
    )
    up_to_date = [running] if running and running.snapshot.agrees_with(snapshot) else []
    candidates = chain(up_to_date, newest, [running] if running else [])
    partner = next((plan for plan in candidates if not plan.stranded), None)
    return picked | {other: partner} if partner else picked


def _partners(snapshot: Snapshot, period: str) -> list[Plan]:
    """The newest plans for the same data, which a new name for the scenario leaves as it was."""
    same = Q(snapshot=snapshot)
    if not (snapshot.change or snapshot.is_out_of_date):
        scenario = snapshot.scenario
        same |= Q(
            snapshot__scenario=scenario, snapshot__change="", snapshot__revision__gte=scenario.data_revision
        )
    plans = Plan.objects.filter(same, status__in=WITH_ROUTES, document__options__period=period)
    return list(plans.defer("document").order_by("-pk")[:MOST_FOLDED])


def _held_back(user: User, picked: dict[str, Plan]) -> Plan | None:
    """An afternoon plan that would have been the partner, if it got everyone home."""
    if "morning" not in picked:
        return None
    found = _partners(picked["morning"].snapshot, "afternoon")
    standing = standing_on(user.district, timezone.localdate())
    if standing and standing.afternoon and standing.scenario_id == picked["morning"].snapshot.scenario_id:
        found.append(standing.afternoon)
    return min(found, key=lambda plan: plan.stranded, default=None)
