"""Publishing a version."""

from datetime import date

from django.db.models import Max
from django.utils import timezone
from django.utils.formats import date_format

from solver import InputError
from solver.inner import Document
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import District, User
from transfer_planner.plans.planning.lateness import added_children, collected_pairs
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.wording import stranding
from transfer_planner.year.publishing import buses, day_plans, differences
from transfer_planner.year.publishing.fleet_check import check_fleet
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import (
    Service,
    current_day_types,
    live_versions,
    standing_on,
    version_on,
)

FIRST_DATE, LAST_DATE = date(2000, 1, 1), date(2099, 12, 31)
MAX_NOTE = 1_000


@writes
def publish(
    user: User,
    *,
    morning: Plan,
    afternoon: Plan | None,
    effective_from: date,
    expires_after: date | None = None,
    note: str = "",
    acknowledged: str = "",
    bus_names: Document | None = None,
) -> Publication:
    """Raises InputError, whose place is the argument at fault.

    Day types carry forward, and so do bus numbers and drivers, except those that `bus_names` gives anew.
    """
    plans = {"morning": morning} | ({"afternoon": afternoon} if afternoon else {})
    check_dates(effective_from, expires_after)
    _check_plans(user, plans, acknowledged)
    for place, text in (("note", note), ("acknowledged", acknowledged)):
        if len(text) > MAX_NOTE:
            raise InputError(place, f"Keep it to {MAX_NOTE:,} characters.")
    district = user.district
    # A stand-in driver must not outlast the dates, so a lasting version builds on the last lasting one.
    previous = (version_on if expires_after else standing_on)(district, effective_from)
    old_plans = previous.plans if previous else {}
    plans = {period: buses.numbered_like(plan, old_plans.get(period)) for period, plan in plans.items()}
    last = Publication.objects.filter(district=district).aggregate(last=Max("number"))["last"]
    publication = Publication(
        district=district,
        number=(last or 0) + 1,
        scenario_id=morning.snapshot.scenario_id,
        effective_from=effective_from,
        expires_after=expires_after,
        previous=previous,
        note=note.strip(),
        acknowledged=acknowledged.strip() if _objections(plans) else "",
        created_by=user,
        **plans,
    )
    publication.bus_names = buses.merged_names(plans, previous, bus_names or {})
    check_fleet(Service(publication, None, plans))
    publication.changes = differences.work_out(publication, previous) if previous else {}
    publication.save()
    for day_type in current_day_types(district):
        day_plans.prepare(user, publication, day_type)
    audit.record(user, "plan.publish", publication, str(publication))
    return publication


def name_buses(
    user: User,
    version: Publication,
    bus_names: Document,
    *,
    effective_from: date | None = None,
    expires_after: date | None = None,
) -> Publication:
    """Publishes the same routes again under other numbers or drivers. Raises InputError."""
    first = effective_from or max(version.effective_from, timezone.localdate())
    refuse_backdating(user.district, first)
    if version not in (version_on(user.district, first), standing_on(user.district, first)):
        raise InputError(
            "effective_from", f"{version} is not in force on that day. Open the version that is."
        )
    if version.expires_after:
        expires_after = min(expires_after or LAST_DATE, version.expires_after)
    return publish(
        user,
        morning=version.morning,
        afternoon=version.afternoon,
        effective_from=first,
        expires_after=expires_after,
        note="Bus numbers and drivers",
        # An older release did not ask about children with no way home, and this changes no route.
        acknowledged=version.acknowledged or f"The routes are those of version {version.number}.",
        bus_names=buses.merged_names(version.plans, version, bus_names),
    )


def cautions(version: Publication) -> list[str]:
    """How a new version meets the others that were published for the days ahead."""
    earlier = Publication.objects.filter(district=version.district_id, number__lt=version.number)
    ended = earlier.filter(expires_after__gte=version.effective_from)
    if version.expires_after:
        ended = ended.filter(effective_from__lte=version.expires_after)
    lines = [
        f"It replaces version {other.number}, a change for given dates, on the days that they share."
        for other in ended
        if other.pk != version.previous_id
    ]
    return lines + [
        f"{other} still takes over on {date_format(other.effective_from, 'F j')}, without these changes."
        for other in live_versions(version.district, version.effective_from)
        if other.number < version.number and not (other.expires_after or version.expires_after)
    ]


def refuse_backdating(district: District, effective_from: date) -> None:
    """For dates that people give. Only a first version may say that it has been running already."""
    if effective_from < timezone.localdate() and Publication.objects.filter(district=district).exists():
        raise InputError("effective_from", "Choose today or later. What ran on past days stays on record.")


def check_dates(first: date, last: date | None) -> None:
    for place, day in (("effective_from", first), ("expires_after", last)):
        if day and not FIRST_DATE <= day <= LAST_DATE:
            raise InputError(place, f"Choose a date from {FIRST_DATE.year} to {LAST_DATE.year}.")
    if last and last < first:
        raise InputError("expires_after", "The last day cannot come before the first.")


def stranded_by(plans: dict[str, Plan]) -> int:
    """Those whom the afternoon plan strands, and those of the morning whom it was made without."""
    stranded = sum(plan.stranded for plan in plans.values())
    if len(plans) < 2 or plans["morning"].snapshot_id == plans["afternoon"].snapshot_id:
        return stranded
    morning, afternoon = plans["morning"].snapshot.document, plans["afternoon"].snapshot.document
    added, collected = added_children(afternoon, morning), collected_pairs(afternoon)
    return stranded + sum(students for pair, students in added.items() if pair not in collected)


def _objections(plans: dict[str, Plan]) -> list[str]:
    found = [f"The {period} plan breaks a rule." for period, plan in plans.items() if not plan.keeps_rules]
    if stranded := stranded_by(plans):
        found.append(f"In the afternoon, {stranding(stranded)}.")
    return found


def _check_plans(user: User, plans: dict[str, Plan], acknowledged: str) -> None:
    for period, plan in plans.items():
        if plan.district_id != user.district_id or not plan.has_routes:
            raise InputError(period, "Choose one of your district's plans that has routes.")
        if plan.figures.period != period:
            raise InputError(period, f"This plan is for the {plan.figures.period}.")
        if plan.snapshot.scenario_id != plans["morning"].snapshot.scenario_id:
            raise InputError(period, "Both plans must come from the same scenario.")
    if (objections := _objections(plans)) and not acknowledged.strip():
        raise InputError("acknowledged", " ".join([*objections, "Say why it should run anyway."]))
