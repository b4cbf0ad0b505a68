"""What a set of papers is made from: a published version or a draft plan, as one user may see it."""

from collections.abc import Iterable
from functools import cached_property, partial

from django.utils import timezone
from django.utils.dateformat import format as format_date

from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.year.children.homeward import Homeward
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.seating import seated
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.service import Service, service_running, services_of
from transfer_planner.year.reports.content import riders
from transfer_planner.year.reports.content.timetable import Timetable


class Edition:
    """A draft, which names nobody."""

    def __init__(self, timetables: list[Timetable], title: str, footer: str) -> None:
        self.timetables, self.title, self.footer = timetables, title, footer
        self.schools = {key: place.name for each in timetables for key, place in each.places.items()}

    @cached_property
    def riders(self) -> list[riders.Rider]:
        return riders.gather(self.timetables, {})


def draft(plan: Plan) -> Edition:
    footer = f"Draft of plan {plan.pk}, not for use on the road · {plan.snapshot.document.get('name', '')}"
    warning = "" if plan.keeps_rules else " · It breaks a rule"
    service = service_running(plan, timezone.localdate())
    naming = partial(service.bus_name, plan.figures.period) if service else None
    return Edition([Timetable(plan, naming=naming)], f"Plan {plan.pk}", footer + warning)


class Published(Edition):
    """Whoever prints a rider's name must record it, as `orders` does."""

    def __init__(self, publication: Publication, user: User) -> None:
        self.publication, self._user = publication, user
        self._services: dict[tuple[str, str], Service] = {}
        self.gaps: list[str] = []
        timetables: list[Timetable] = []
        for service in services_of(publication):
            day = service.day_type.name if service.day_type else ""
            self.gaps += [f"{day}, {period}: {why}" for period, why in service.missing.items()]
            for period, plan in service.plans.items():
                usual = publication.plans.get(period)
                if not day or not usual or _routes(plan) != _routes(usual):
                    timetables.append(Timetable(plan, day, partial(service.bus_name, period)))
                    self._services[timetables[-1].key] = service
        super().__init__(timetables, str(publication), f"{publication.district} · {dates_of(publication)}")
        self._unknown: set[int] = set()

    @cached_property
    def riders(self) -> list[riders.Rider]:
        allowed = set(Child.objects.visible_to(self._user).values_list("pk", flat=True)) - self._unknown
        seats = {
            key: [(child, at) for child, at in seated(service, key[1]) if child.pk in allowed]
            for key, service in self._services.items()
            if allowed
        }
        return riders.gather(self.timetables, seats)

    @cached_property
    def before(self) -> "Published | None":
        """The version that this one replaced."""
        if self.publication.previous is None:
            return None
        before = Published(self.publication.previous, self._user)
        before._unknown = set(self._newcomers(before))
        return before

    def _newcomers(self, before: "Published") -> Iterable[int]:
        """A new child may sit in an unnamed seat of the old version, but never had its letter."""
        growth = riders.head_counts(self.timetables) - riders.head_counts(before.timetables)
        published_on = timezone.localdate(before.publication.created_at)
        for child in sorted((rider.child for rider in self.riders if rider.child), key=lambda one: -one.pk):
            if child.registered_on > published_on or (
                child.registered_on == published_on and growth[child.pair] > 0
            ):
                growth[child.pair] -= 1
                yield child.pk


def _routes(plan: Plan) -> object:
    return plan.document["buses"], plan.document["journeys"], Homeward(plan).notes


def dates_of(publication: Publication) -> str:
    first, last = publication.effective_from, publication.expires_after
    ending = f" to {format_date(last, 'M j, Y')} only" if last else ""
    return f"{publication}, from {format_date(first, 'M j, Y')}{ending}"
