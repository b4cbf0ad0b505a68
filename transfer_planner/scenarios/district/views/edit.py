from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import render

from solver import InputError
from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.base.core.forms import posted
from transfer_planner.scenarios.district.editing import EditConflict, revising
from transfer_planner.scenarios.district.models import Scenario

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

    def save(self, change: Callable[[], object], message: str) -> bool:
        """False if it was refused, and then the page has the reason."""
        try:
            with revising(self.scenario, self.request.user, message, seen_revision=self.revision):
                change()
        except EditConflict:
            self.scenario.refresh_from_db(fields=["revision"])
            self.problem, self.revision = CONFLICT, self.scenario.revision
        except InputError as error:
            self.problem = f"Nothing was saved. {error}"
        else:
            messages.success(self.request, message)
        return not self.problem

    def render(self, template: str, **context: Any) -> HttpResponse:
        # Validation writes the form's entries into `self.scenario`; the heading must show what is saved.
        saved = Scenario.objects.get(pk=self.scenario.pk) if self.data is not None else self.scenario
        shared = {"scenario": saved, "revision": self.revision, "problem": self.problem}
        return render(self.request, template, shared | context)
