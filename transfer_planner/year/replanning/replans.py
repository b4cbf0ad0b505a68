"""Trying changes on the published routes, and publishing the result."""

from collections.abc import Mapping, Sequence
from datetime import date

from django.utils import timezone

from solver import InputError
from solver.inner import PERIODS, Document, Field, OptionsDoc, ScenarioDoc, counted, read_options, shown
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import District, User
from transfer_planner.base.jobs import queue
from transfer_planner.plans.planning.lateness import added_children, collected_pairs
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.runs import (
    DEFAULT_TIME_LIMIT,
    current_snapshot,
    loosened,
    new_plan,
    new_variant,
)
from transfer_planner.plans.planning.streets import streets_of
from transfer_planner.sheets.names import school_names
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import live_versions, service_of, standing_on, version_on
from transfer_planner.year.publishing.versions import MAX_NOTE, check_dates, publish, refuse_backdating
from transfer_planner.year.replanning import applying, supposing
from transfer_planner.year.replanning.models import Draft, Replan
from transfer_planner.year.replanning.steps import (
    BY_NAME,
    describe,
    read_steps,
    without_details,
)

JOB_KIND = "replan"
CHOICES = ("gentle", "fresh")


class CannotPublish(Exception):
    """Its message says why, and what to do."""


def version_to_change(district: District) -> Publication | None:
    """The lasting version in force today, or else the first to come."""
    today = timezone.localdate()
    return standing_on(district, today) or next(iter(live_versions(district, today)), None)


def first_day(version: Publication | None) -> date:
    return max(timezone.localdate(), version.effective_from) if version else timezone.localdate()


@writes
def replan_gently(
    user: User,
    changes: Sequence[Document] = (),
    *,
    effective_from: date | None = None,
    expires_after: date | None = None,
    limits: Document | None = None,
    period_limits: Mapping[str, OptionsDoc] | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Replan:
    """Queues the search for the gentlest plan, and for a fresh one beside it. Raises InputError.

    A lasting change fits the published routes to their scenario as it is now, with `changes` on top, so
    pass none after editing the scenario yourself. One with `expires_after` builds on what was published.
    `period_limits` go on top of `limits`, each for its own period.
    """
    effective_from = effective_from or first_day(version_to_change(user.district))
    base = _base(user.district, effective_from, expires_after)
    current = current_snapshot(base.scenario)
    starts = {period: plan.snapshot if expires_after else current for period, plan in base.plans.items()}
    names = school_names(starts["morning"].document)
    steps = read_steps(list(changes), names)
    summary = [describe(step, names) for step in steps]
    lost = lost_buses(base, steps)
    options = read_options(limits)
    own: Document = {period: given for period, given in (period_limits or {}).items() if any(given.values())}
    for given in own.values():
        read_options(given)
    replan = Replan.objects.create(
        district_id=user.district_id,
        job=queue.submit(JOB_KIND, user),
        base=base,
        revision=current.revision,
        effective_from=effective_from,
        expires_after=expires_after,
        steps=steps,
        summary=summary,
        limits={"fleet": options.fleet, "rules": options.rules} | own,
        time_limit=time_limit,
    )
    changed = {start: _changed_snapshot(user, start, replan) for start in dict.fromkeys(starts.values())}
    for period, start in starts.items():
        replan.outcomes.create(period=period, snapshot=changed[start], without_buses=lost[period])
    if base.afternoon:
        replan.summary += _newly_collected(base.afternoon.snapshot, changed[starts["afternoon"]])
        replan.save(update_fields=["summary"])
    audit.record(user, "change.try", replan, " ".join(summary))
    return replan


def _newly_collected(before: Snapshot, after: Snapshot) -> list[str]:
    """Children who join a pair that takes no bus back change no route, so nothing else would show them."""
    names, collected = school_names(after.document), collected_pairs(after.document)
    return [
        f"Families must collect {counted(students, 'more child', 'more children')} of {names[zoned]} "
        f"from {names[attended]}, as no bus takes them back."
        for (zoned, attended), students in added_children(before.document, after.document).items()
        if (zoned, attended) in collected
    ]


def try_again(user: User, replan: Replan, fixes: Mapping[str, OptionsDoc]) -> Replan:
    """The same changes, on what is published now, with each period's fix on top of its own limits."""
    if replan.published_id:
        raise InputError("", "This change has been published already.")
    return replan_gently(
        user,
        replan.steps,
        effective_from=max(replan.effective_from, timezone.localdate()),
        expires_after=replan.expires_after,
        limits={name: replan.limits[name] for name in ("fleet", "rules")},
        period_limits={
            period: loosened(replan.limits.get(period, {}), fixes.get(period, {})) for period in PERIODS
        },
        time_limit=replan.time_limit,
    )


def _base(district: District, first: date, last: date | None) -> Publication:
    check_dates(first, last)
    refuse_backdating(district, first)
    base = (version_on if last else standing_on)(district, first)
    if base is None:
        raise InputError("effective_from", "No routes are published for that day, so none can be changed.")
    return base


def lost_buses(base: Publication, steps: list[Document]) -> dict[str, list[str]]:
    """From the district's own numbers to each period's bus ids."""
    service = service_of(base)
    lost: dict[str, set[str]] = {period: set() for period in base.plans}
    for at, step in enumerate(steps):
        if step["kind"] != "lose_bus":
            continue
        found = [
            (period, bus["id"])
            for period, plan in base.plans.items()
            for bus in plan.document["buses"]
            if step.get("period", period) == period
            and service.bus_name(period, bus["id"]).number == step["bus"]
        ]
        if not found:
            raise InputError(f"changes[{at}].bus", f"No bus {shown(step['bus'])} runs then.")
        for period, bus_id in found:
            lost[period].add(bus_id)
    return {period: sorted(ids) for period, ids in lost.items()}


def _changed_snapshot(user: User, start: Snapshot, replan: Replan) -> Snapshot:
    steps = replan.steps
    if replan.expires_after:
        _check_dated(user, start.document, steps)
        document = supposing.supposing(start.document, steps)
        if any(step["kind"] in ("move", "withdraw") for step in steps):
            document["demand"] = applying.with_named_needs(user, document, document["demand"])
        sources = supposing.sources_after(start.document, start.travel_sources, steps)
    else:
        document, sources = applying.rehearse(user, start.scenario, steps)
    if document == start.document:
        return start
    variant = new_variant(start, document, " ".join(replan.summary))
    variant.travel_sources = sources
    variant.save()
    return variant


def _check_dated(user: User, scenario: ScenarioDoc, steps: list[Document]) -> None:
    if not steps:
        raise InputError("changes", "Say what is different on those dates.")
    if any(step["kind"] in BY_NAME for step in steps):
        raise InputError("expires_after", "A change by name is for good. For given dates, use a count.")
    if not supposing.closed_schools(steps):
        applying.refuse_to_unseat(user, scenario, supposing.demand_after(scenario, steps))


def obstacle(replan: Replan) -> str:
    """Why it can no longer be published, or nothing."""
    if replan.published_id:
        return "This change has been published already."
    if replan.effective_from < timezone.localdate():
        return "Its first day has passed."
    in_force = (version_on if replan.expires_after else standing_on)(replan.district, replan.effective_from)
    if in_force != replan.base:
        return "Other routes have been published since this was worked out."
    if any(step["kind"] == "add_child" and "details" not in step for step in replan.steps):
        return "The names in this change have been purged."
    if not replan.expires_after and replan.base.scenario.revision != replan.revision:
        return "The scenario has changed since this was worked out."
    return ""


@writes
def publish_replan(user: User, replan: Replan, choice: str = "gentle", acknowledged: str = "") -> Publication:
    """Makes lasting changes in the scenario, and publishes the chosen plans. Raises CannotPublish."""
    Field(choice, "choice").choice(CHOICES)
    replan = Replan.objects.get(pk=replan.pk)
    if reason := obstacle(replan):
        raise CannotPublish(reason)
    plans: dict[str, Plan] = {row.period: getattr(row, choice) for row in replan.outcomes.all()}
    if not all(plan and plan.keeps_rules for plan in plans.values()):
        raise CannotPublish("There is no such plan to publish.")
    Draft.objects.filter(district=replan.district_id, steps=replan.steps).delete()
    if not replan.expires_after:
        replan.steps = applying.apply(user, replan.base.scenario, replan.steps)
        snapshot = current_snapshot(replan.base.scenario)
        plans = {period: _on_revision(user, plan, snapshot) for period, plan in plans.items()}
    if not any(plan.stranded for plan in plans.values()):
        # A change for given dates inherits any children that its version's afternoon was made without.
        acknowledged = acknowledged or f"As in version {replan.base.number}."
    try:
        replan.published = publish(
            user,
            morning=plans["morning"],
            afternoon=plans.get("afternoon"),
            effective_from=replan.effective_from,
            expires_after=replan.expires_after,
            note=" ".join(replan.summary)[:MAX_NOTE] or "Fitted to the scenario's changes.",
            acknowledged=acknowledged,
        )
    except InputError as error:
        raise CannotPublish(error.cause) from error
    replan.chosen, replan.steps = choice, without_details(replan.steps)
    replan.save(update_fields=["published", "chosen", "steps"])
    queue.request_stop(replan.job)
    return replan.published


def _on_revision(user: User, plan: Plan, snapshot: Snapshot) -> Plan:
    """What was supposed is now true, so the plan is checked again and kept on the real revision."""
    if plan.snapshot_id != snapshot.pk:
        plan = new_plan(snapshot, plan.document, parent=plan.parent)
        plan.save()
        streets_of(plan, user)
    return plan


def forget_names(district: District, **_: object) -> list[type[Draft | Replan]]:
    Draft.objects.filter(district=district).delete()
    for replan in Replan.objects.filter(district=district, published=None):
        replan.steps = without_details(replan.steps)
        replan.save(update_fields=["steps"])
    return [Draft, Replan]
