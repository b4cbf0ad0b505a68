"""What a plan is called: the name that somebody gave it, or else its number and where it came from."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import F, Max
from django.dispatch import Signal
from django.utils.text import Truncator, get_text_list

from solver.inner import counted
from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import MAX_NAME, Plan

PUBLISHED, RECOMMENDED = "Published", "Recommended"
EXISTING_ROUTES = "Existing routes"
COPY = " (renumbered)"
MOST_BUSES_NAMED = 4

# Sent with one district's `scenarios`, as ids. A receiver returns a badge, and the ids of plans that wear it.
singling_out = Signal()


class Badges:
    """Each scenario is asked about once, and many together take no more queries than one."""

    def __init__(self) -> None:
        self._asked, self._wearers = set[int](), defaultdict[str, set[int]](set)

    def covering(self, scenarios: Iterable[int]) -> dict[str, set[int]]:
        """The plans that wear each badge, in at least these scenarios."""
        if unasked := set(scenarios) - self._asked:
            self._asked |= unasked
            answers: Any = singling_out.send(Plan, scenarios=unasked)
            for _, (badge, ids) in answers:
                self._wearers[badge] |= ids
        return self._wearers


def title(plan: Plan) -> str:
    """For every page, paper and message that names a plan. It is users' text."""
    return titles([plan.pk])[plan.pk] if plan.pk else plan.label or wording.title(plan.document["options"])


def titles(ids: Collection[int], badges: Badges | None = None) -> dict[int, str]:
    """Many at once, with no document loaded."""
    badges = Badges() if badges is None else badges
    rows = (
        Plan.objects.filter(pk__in=ids)
        .annotate(early=Max("found_early_by"))
        .values(
            *("pk", "label", "parent", "baseline", "early", "run", "snapshot", "totals"),
            *("parent__snapshot", "parent__totals", "run__locked", "run__origin"),
            *("hand_edit__origin", "point__label", "point__analysis__kind"),
            *("point__analysis__morning_of", "point__analysis__afternoon_of"),
            name=F("mark__name"),
            options=F("document__options"),
            scenario=F("snapshot__scenario"),
            change=F("snapshot__change"),
        )
    )
    copied = {row["parent"] for row in rows if _is_copy(row)}
    originals = titles(copied, badges) if copied else {}
    recommended = badges.covering(row["scenario"] for row in rows if _is_searched(row))[RECOMMENDED]
    found = {}
    for row in rows:
        if row["name"]:
            found[row["pk"]] = row["name"]
        elif row["baseline"]:
            found[row["pk"]] = EXISTING_ROUTES
        elif _is_copy(row):
            found[row["pk"]] = originals[row["parent"]].removesuffix(COPY) + COPY
        else:
            found[row["pk"]] = Truncator(f"Plan {row['pk']}: {_origin(row, recommended)}").chars(MAX_NAME)
    return found


def _is_copy(row: Any) -> bool:
    """Publishing copies a plan to give its buses the numbers that drivers know."""
    is_same = (row["snapshot"], row["totals"]) == (row["parent__snapshot"], row["parent__totals"])
    return is_same and not (row["run"] or row["hand_edit__origin"])


def _is_searched(row: Any) -> bool:
    return bool(row["early"] or row["point__analysis__morning_of"] or row["point__analysis__afternoon_of"])


def _origin(row: Any, recommended: set[int]) -> str:
    choice, parent = row["point__label"], row["parent"]
    if row["hand_edit__origin"]:
        return f"Edited by hand from plan {row['hand_edit__origin']}"
    if row["run__origin"]:
        return str(row["run__origin"])
    if row["run__locked"] and parent:
        return f"Planned around {_buses(row['run__locked'])} of plan {parent}"
    if _is_searched(row):
        if row["pk"] in recommended:
            return RECOMMENDED
        return f"From a search, {choice}" if choice else "Early answer of a search"
    if choice:
        return wording.SUPPOSING.get(row["point__analysis__kind"], "What if: {}").format(choice)
    if parent:
        return f"{'Planned again' if row['run'] else 'Changed'} from plan {parent}"
    if row["change"] and not row["run"]:
        return f"What if: {row['change'].rstrip('.')}"
    return str(row["label"] or wording.asked(row["options"]))


def _buses(ids: list[Any]) -> str:
    if len(ids) > MOST_BUSES_NAMED:
        return counted(len(ids), "bus", "buses")
    return f"{'buses' if ids[1:] else 'bus'} {get_text_list(ids, 'and')}"
