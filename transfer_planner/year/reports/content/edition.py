"""What a set of papers is made from: a published version or a draft plan, as one user may see it."""

from datetime import date
from functools import cached_property, partial

from django.utils import timezone
from django.utils.dateformat import format as format_date

from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.scenarios.calendar.models import days_from
from transfer_planner.year.children.homeward import Homeward
from transfer_planner.year.children.riders import dates_left
from transfer_planner.year.children.sitting import Running, Scope, Seating
from transfer_planner.year.publishing.models import DayType, Publication
from transfer_planner.year.publishing.service import Service, service_running, services_of
from transfer_planner.year.publishing.timeline import DAY, standing_on
from transfer_planner.year.replanning.models import Stretch
from transfer_planner.year.reports.board import days, paper
from transfer_planner.year.reports.board.model import Paper
from transfer_planner.year.reports.content.riders import Rider, gather
from transfer_planner.year.reports.content.timetable import Pair, Timetable


class Edition:
    """A draft, which names nobody."""

    def __init__(self, timetables: list[Timetable], title: str, footer: str) -> None:
        self.timetables, self.title, self.footer = timetables, title, footer
        self.schools = {key: name for each in timetables for key, name in each.sites.items()}
        self.detours: dict[str, str] = {}

    @property
    def students(self) -> int:
        return max(each.plan.totals["students"] for each in self.timetables)

    def needs_no_bus(self, pair: Pair) -> bool:
        """Whether one of the two schools is closed, and the other is used instead."""
        return len({self.detours.get(school, school) for school in pair}) == 1

    @cached_property
    def riders(self) -> list[Rider]:
        return gather(self.timetables)

    @cached_property
    def board_paper(self) -> Paper:
        plan = self.timetables[0].plan
        return paper.write(paper.Brief.around(plan, next(iter(days.other_halves(plan)), None)))


def draft(plan: Plan) -> Edition:
    footer = f"Draft of plan {plan.pk}, not for use on the road · {plan.snapshot.document.get('name', '')}"
    warning = "" if plan.keeps_rules else " · It breaks a rule"
    service = service_running(plan, timezone.localdate())
    naming = partial(service.bus_name, plan.figures.period) if service else None
    return Edition([Timetable(plan, naming=naming)], f"Plan {plan.pk}", footer + warning)


class Published(Edition):
    """Whoever prints a rider's name must record it, as `orders` does."""

    def __init__(
        self,
        publication: Publication,
        user: User,
        school: str | None = None,
        dates: tuple[date, date] | None = None,
    ) -> None:
        """With `school`, it knows only the children whom that school sees."""
        self.publication, self._user, self._school = publication, user, school
        self._dates = dates or dates_left(publication)
        self.gaps: list[str] = []
        self.day_types: dict[str, DayType] = {}
        timetables: list[Timetable] = []
        for service in services_of(publication):
            kind, day = service.day_type, service.day_type.name if service.day_type else ""
            if kind and not self._may_apply(kind):
                continue
            self.day_types |= {day: kind} if kind else {}
            self.gaps += [f"{day}, {period}: {why}" for period, why in service.missing.items()]
            for period, plan in service.plans.items():
                usual = publication.plans.get(period)
                if not day or not usual or _routes(plan) != _routes(usual):
                    naming, running = (
                        partial(service.bus_name, period),
                        partial(self._running, service, period),
                    )
                    timetables.append(Timetable(plan, day, naming, running))
        super().__init__(timetables, str(publication), f"{publication.district} · {dates_of(publication)}")
        self.detours = publication.detours

    @cached_property
    def riders(self) -> list[Rider]:
        """With those whom a closure takes off the buses, as they must be told too."""
        version, found = self.publication, gather(self.timetables)
        if self.detours and (usual := standing_on(version.district_id, version.effective_from)):
            everyone = gather(Published(usual, self._user, self._school, self._dates).timetables)
            found += [Rider(each.pair, each.child) for each in everyone if self.needs_no_bus(each.pair)]
        return found

    @cached_property
    def board_paper(self) -> Paper:
        return paper.write(paper.Brief(self.publication.plans, version=self.publication))

    @cached_property
    def replaced(self) -> Publication | None:
        """Whose papers people hold. New routes whose missing seats followed by themselves were never out."""
        previous = self.publication.previous
        seating = Stretch.objects.filter(published=self.publication, is_usual=True, replan__is_follow_up=True)
        return previous.previous if previous and seating.exists() else previous

    @cached_property
    def before(self) -> "Published | None":
        """The `replaced` version, with the children who had its papers the day before."""
        version = self.publication
        if self.replaced is None:
            return None
        dates = version.effective_from - DAY, self._dates[1]
        before = Published(self.replaced, self._user, self._school, dates)
        before.timetables = [
            each for each in before.timetables if not each.day or self._may_apply(before.day_types[each.day])
        ]
        return before

    def _may_apply(self, kind: DayType) -> bool:
        """A change for given dates needs no sheets for a day type that falls on none of them."""
        first, last = self.publication.effective_from, self.publication.expires_after
        if last is None or not (kind.weekdays or kind.dates):
            return True
        weekdays = {day.weekday() for day in days_from(first, min(last, first + 6 * DAY))}
        return any(first <= day <= last for day in kind.days) or not weekdays.isdisjoint(kind.weekdays)

    def _running(self, service: Service, period: str) -> Running:
        seats_on = max(self._dates[0], min(timezone.localdate(), self._dates[1]))
        return Running(Seating(service, period, seats_on, Scope(self._school)), *self._dates, self._user)


def _routes(plan: Plan) -> object:
    return plan.document["buses"], plan.document["journeys"], Homeward(plan).notes


def dates_of(publication: Publication) -> str:
    first, last = publication.effective_from, publication.expires_after
    if first == last:
        return f"{publication}, on {format_date(first, 'M j, Y')} only"
    ending = f" to {format_date(last, 'M j, Y')} only" if last else ""
    return f"{publication}, from {format_date(first, 'M j, Y')}{ending}"
