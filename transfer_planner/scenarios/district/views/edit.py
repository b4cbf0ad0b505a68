from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import MultipleObjectsReturned, ObjectDoesNotExist
from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import render

from solver import InputError
from solver.inner import one_full_stop
from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.base.core.forms import WAS, posted
from transfer_planner.base.core.merging import CLASHED, REMOVED, has_clash, merges
from transfer_planner.scenarios.district.editing import EditConflict, Outdates, revising
from transfer_planner.scenarios.district.models import Scenario

Row = TypeVar("Row", bound=Model)

CONFLICT = (
    "Someone changed this scenario after you opened this page, so nothing was saved. Your entries are still "
    "below. Look at the scenario in another tab, or save again to go ahead with yours."
)


def _seen_revision(data: QueryDict) -> int:
    """A form that names no revision conflicts with every one."""
    seen = data.get("revision", "")
    return int(seen) if seen.isdecimal() and len(seen) < 10 else 0


class EditPage:
    """A page that changes a scenario. Its form must include district/revision.html."""

    def __init__(self, request: SignedInRequest, scenario_id: int) -> None:
        self.request = request
        self.scenario = visible_or_404(request, Scenario, pk=scenario_id)
        self.data = posted(request)
        self.problem = ""
        self.revision = self.scenario.revision if self.data is None else _seen_revision(self.data)

    def find(self, rows: QuerySet[Row], pk: int, *known_by: str) -> Row | None:
        """The row being edited, or one made anew that has what the page showed in the fields `known_by`.

        None if a colleague has removed it. The page then says so, and its next save adds the row back.
        """
        if (row := rows.filter(pk=pk).first()) is not None:
            return row
        if self.data is None or not merges(self.data):
            raise Http404
        shown = {name: self.data.get(WAS + name) for name in known_by}
        if None in shown.values():
            return None
        with suppress(ValueError, ObjectDoesNotExist, MultipleObjectsReturned):
            return rows.get(pk__gt=pk, **shown)
        self.problem = REMOVED
        return None

    def save(
        self, change: Callable[[], object], message: str, *, merged: bool = False, outdates: Outdates = True
    ) -> bool:
        """False if it was refused, and then the page has the reason.

        An edit that was `merged`, or that only adds, builds on whatever others have saved meanwhile.
        """
        if self.problem:
            return False
        seen = self.scenario.revision if merged and merges(self.data) else self.revision
        try:
            with revising(self.scenario, self.request.user, message, seen_revision=seen, outdates=outdates):
                change()
        except EditConflict:
            self.scenario.refresh_from_db(fields=["revision"])
            self.problem, self.revision = CONFLICT, self.scenario.revision
        except InputError as error:
            self.problem = f"Nothing was saved. {error}"
        else:
            messages.success(self.request, one_full_stop(message))
        return not self.problem

    def render(self, template: str, **context: Any) -> HttpResponse:
        # Validation writes the form's entries into `self.scenario`; the heading must show what is saved.
        saved = Scenario.objects.get(pk=self.scenario.pk) if self.data is not None else self.scenario
        problem = self.problem or (CLASHED if any(map(has_clash, context.values())) else "")
        shared = {"scenario": saved, "revision": self.revision, "problem": problem}
        return render(self.request, template, shared | context)
