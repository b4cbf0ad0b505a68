"""Other numbers or drivers for the same routes, for good or for given dates."""

from collections.abc import Iterator
from datetime import date

from django.utils import timezone

from solver import InputError
from solver.inner import PERIODS, Document
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.year.publishing import buses, versions
from transfer_planner.year.publishing.models import DatedChange, Publication
from transfer_planner.year.publishing.service import service_of
from transfer_planner.year.publishing.timeline import Run, Timeline

NOTE = "Bus numbers and drivers"


@writes
def name_buses(
    user: User,
    version: Publication,
    bus_names: Document,
    *,
    effective_from: date | None = None,
    expires_after: date | None = None,
) -> Publication:
    """Publishes each version of those dates again, on its own routes. Gives the first. Raises InputError."""
    first, last = effective_from or max(version.effective_from, timezone.localdate()), expires_after
    versions.refuse_backdating(user.district, first)
    if version.expires_after:
        last = min(last or date.max, version.expires_after)
    timeline = Timeline(user.district_id, first, last or date.max)
    if version not in (timeline.version_on(first), timeline.usual_on(first)):
        raise InputError("effective_from", f"{version} does not run on that day. Open the version that does.")
    versions.check_dates(first, last)
    steps, runs = list(_steps(version, bus_names)), timeline.runs()
    if last:
        summary = " ".join(map(buses.stand_in_words, steps)) or NOTE
        change = DatedChange.objects.create(
            district=user.district, first_day=first, last_day=last, steps=steps, summary=summary
        )
        made = [_again(user, run, run.last, steps, change) for run in runs]
    else:
        made = [_again(user, run, None, steps) for run in timeline.usual_runs()]
        dated = [
            each for run in runs if run.version.expires_after for each in (*timeline.covered_in(run), run)
        ]
        made += [_again(user, run, run.last, _beneath(run, steps)) for run in dated]
        for change in timeline.exceptions:
            _follow_numbers(change, steps, first)
    return made[0]


def in_place_of(version: Publication, day: date) -> Publication:
    """What is published for a date now, where a page showed this version."""
    timeline = Timeline(version.district_id, day, day)
    return (timeline.version_on if version.expires_after else timeline.usual_on)(day) or version


def _steps(version: Publication, bus_names: Document) -> Iterator[Document]:
    service, names = service_of(version), buses.merged_names(version.plans, version, bus_names)
    for period, own in names.items():
        for bus, name in own.items():
            old, new = vars(service.bus_name(period, bus)), name | {"number": name["number"] or bus}
            if changed := {part: new[part] for part in buses.LONGEST if new[part] != old[part]}:
                yield {"kind": "stand_in", "bus": old["number"], "period": period} | changed


def _again(
    user: User, run: Run, last: date | None, steps: list[Document], change: DatedChange | None = None
) -> Publication:
    old, service = run.version, service_of(run.version)
    given = {period: buses.stand_ins(steps, period, service.numbers(period)) for period in old.plans}
    return versions.issue_again(
        user,
        old,
        run.first,
        last,
        bus_names=buses.merged_names(old.plans, old, given),
        note=" ".join(map(str, [*run.exceptions, change] if change else run.exceptions)) or NOTE,
        exceptions=[*old.exceptions, change.pk] if change else old.exceptions,
    )


def _beneath(run: Run, steps: list[Document]) -> list[Document]:
    """A stand-in keeps their dates when the usual driver changes."""
    covered = {
        (step["bus"], period)
        for change in run.exceptions
        for step in change.steps
        for period in PERIODS
        if "driver" in step and step.get("period", period) == period
    }
    return [
        {key: value for key, value in step.items() if key != "driver"}
        if (step["bus"], step["period"]) in covered
        else step
        for step in steps
    ]


def _follow_numbers(change: DatedChange, steps: list[Document], first: date) -> None:
    """What was said of a bus goes with it to its new number, from the day on which it gets it."""
    numbers = {(step["bus"], step["period"]): step["number"] for step in steps if "number" in step}
    if not any((step.get("bus"), period) in numbers for step in change.steps for period in PERIODS):
        return
    if max(change.first_day, timezone.localdate()) < first:
        raise InputError(
            "effective_from", f"Give the new numbers before or after the dates of this change: {change}"
        )
    change.steps = [step for step in change.steps if "bus" not in step] + [
        step | {"bus": numbers.get((step["bus"], period), step["bus"]), "period": period}
        for step in change.steps
        for period in PERIODS
        if "bus" in step and step.get("period", period) == period
    ]
    change.save(update_fields=["steps"])
