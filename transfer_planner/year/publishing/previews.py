"""What new routes do to the dates ahead. The page publishes them to find out, and then undoes it."""

import hashlib
from dataclasses import dataclass
from datetime import date

from transfer_planner.year.publishing import differences
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.timeline import Run, Timeline


@dataclass(frozen=True)
class Dates:
    """`differs` is against what was published for these dates. It is empty while a search is needed."""

    first_day: date
    last_day: date | None
    exceptions: list[str]
    differs: list[str]


@dataclass(frozen=True)
class Preview:
    """`mark` tells it from the preview of other plans or dates, or of the same after a colleague's work."""

    dates: list[Dates]
    mark: str


def preview_of(version: Publication, before: Timeline) -> Preview | None:
    """None if it meets no change for given dates and no later version. Make `before` before publishing."""
    runs = Timeline(version.district_id, version.effective_from, version.expires_after or date.max).runs()
    if len(runs) == 1 and all(change.routes == version for change in runs[0].exceptions):
        return None
    pairs = [(run.version, before.version_on(run.first)) for run in runs]
    differs = {pair: _differs(*pair) for pair in set(pairs)}
    dates = [_dates(run, differs[pair]) for run, pair in zip(runs, pairs, strict=True)]
    said = repr([version.number, dates, *(plan.document for plan in version.plans.values())])
    return Preview(dates, hashlib.sha256(said.encode()).hexdigest())


def _differs(new: Publication, old: Publication | None) -> list[str]:
    if new == old:
        return [
            f"The new routes do not reach these dates, as {str(new).lower()} takes over with its own.",
            "To run them here too, publish them again from this day.",
        ]
    return (
        differences.in_words(differences.work_out(new, old)) if old else ["No published routes ran before."]
    )


def _dates(run: Run, differs: list[str]) -> Dates:
    is_worked_out = sorted(change.pk for change in run.exceptions) == run.version.exceptions
    last = None if run.last == date.max else run.last
    return Dates(run.first, last, list(map(str, run.exceptions)), differs if is_worked_out else [])
