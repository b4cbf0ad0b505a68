"""What runs on a date."""

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from django.db.models import Q, QuerySet

from transfer_planner.base.accounts.models import District
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.publishing.buses import drivers_by_number, vehicle_number
from transfer_planner.year.publishing.models import DayPlan, DayType, Publication


@dataclass(frozen=True)
class BusName:
    number: str
    driver: str


@dataclass(frozen=True)
class Service:
    """A version on the usual day, or on a day type. A period with no routes for that day is in `missing`."""

    publication: Publication
    day_type: DayType | None
    plans: dict[str, Plan]
    missing: dict[str, str] = field(default_factory=dict)

    def bus_name(self, period: str, bus_id: str) -> BusName:
        """A bus with no number goes by its id, which is marked if another bus has that as its number."""
        names = self.publication.bus_names.get(period, {})
        given = names.get(bus_id, {})
        if number := self._vehicles.get((period, bus_id)):
            if given and (given["number"] or bus_id) == number:
                return BusName(number, given["driver"])
            # It stands in on a day type, or in a change that is not published yet.
            return BusName(number, drivers_by_number(self.publication.bus_names, period).get(number, ""))
        if not (number := given.get("number")):
            is_taken = any(name.get("number") == bus_id for name in names.values())
            number = f"{bus_id} (extra)" if is_taken else bus_id
        return BusName(number, given.get("driver", ""))

    def numbers(self, period: str) -> dict[str, str]:
        ids = (bus["id"] for bus in self.plans[period].document["buses"])
        return {bus: self.bus_name(period, bus).number for bus in ids}

    @cached_property
    def _vehicles(self) -> dict[tuple[str, str], str | None]:
        return {
            (period, bus["id"]): vehicle_number(bus)
            for period, plan in self.plans.items()
            for bus in plan.document["buses"]
        }


def in_force(district: District, day: date) -> Service | None:
    """What runs on a date, given its day type. None if no version covers it."""
    publication = version_on(district, day)
    return service_of(publication, day_type_on(district, day)) if publication else None


def standing_on(district: District, day: date) -> Publication | None:
    """The version in force, were there no changes for given dates."""
    standing = Publication.objects.filter(district=district, effective_from__lte=day, expires_after=None)
    return standing.order_by("-effective_from", "-number").first()


def version_on(district: District, day: date) -> Publication | None:
    """A change for given dates gives way only to what was published after it."""
    standing = standing_on(district, day)
    changes = Publication.objects.filter(district=district, effective_from__lte=day, expires_after__gte=day)
    return changes.filter(number__gt=standing.number if standing else 0).first() or standing


def live_versions(district: District, today: date) -> list[Publication]:
    """Those that are in force today or will be, in the order in which they start."""
    versions = Publication.objects.filter(district=district)
    ahead = versions.filter(Q(effective_from__gt=today) | Q(expires_after__gte=today))
    turns = {today}
    for first, last in ahead.values_list("effective_from", "expires_after"):
        turns |= {max(first, today), date.fromordinal(last.toordinal() + 1) if last else today}
    return list(dict.fromkeys(filter(None, (version_on(district, day) for day in sorted(turns)))))


def current_day_types(district: District) -> QuerySet[DayType]:
    return DayType.objects.filter(district=district, retired_on=None)


def day_type_on(district: District, day: date) -> DayType | None:
    """One that names the date comes before one that names the weekday."""
    kinds = DayType.objects.filter(district=district, applies_from__lte=day).exclude(retired_on__lte=day)
    by_date = [kind for kind in kinds if day.isoformat() in kind.dates]
    return next(iter(by_date or [kind for kind in kinds if day.weekday() in kind.weekdays]), None)


def service_of(publication: Publication, day_type: DayType | None = None) -> Service:
    """A day type that has no plans of its own runs the usual routes."""
    days = publication.day_plans.filter(day_type=day_type).select_related("plan__snapshot", "job")
    if day_type is None or not days:  # It had been replaced before there was such a day type.
        return Service(publication, None, publication.plans)
    ordered = sorted(days, key=lambda day: day.period != "morning")
    plans = {day.period: day.plan for day in ordered if day.plan}
    return Service(publication, day_type, plans, {day.period: day.problem for day in ordered if not day.plan})


def service_running(plan: Plan, today: date) -> Service | None:
    """The version that has this plan: today's if it does, and otherwise the one published last."""
    versions = Publication.objects.filter(Q(morning=plan) | Q(afternoon=plan))
    current = version_on(plan.district, today)
    version = current if current in versions else versions.first()
    if version:
        return service_of(version)
    day = DayPlan.objects.filter(plan=plan).order_by("publication__number").last()
    return service_of(day.publication, day.day_type) if day else None


def services_of(publication: Publication) -> list[Service]:
    """The usual day, and then each current day type."""
    kinds = DayType.objects.filter(day_plans__publication=publication, retired_on=None).distinct()
    return [service_of(publication, kind) for kind in (None, *kinds)]
