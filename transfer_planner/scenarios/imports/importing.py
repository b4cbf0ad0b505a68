"""One import, from bytes to a revision. The wizard and the API share it, and neither stores the file."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from typing import Any

from solver import InputError
from transfer_planner.base.accounts.locks import locked
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.addresses.waiting import entry_of
from transfer_planner.scenarios.district.defaults import new_document
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.storing import create_scenario
from transfer_planner.scenarios.imports.kinds import Kind, Source
from transfer_planner.sheets.files import read_grids
from transfer_planner.sheets.layout import Choices
from transfer_planner.sheets.reading import Reading

# The kind of sheet that a new scenario is made from.
FIRST_KIND = "schools"
DEFAULT_NAME = "Imported schools"


class Import:
    """Raises InputError for a file that cannot be opened. What is wrong inside one goes in `report`."""

    def __init__(
        self,
        kind: Kind,
        scenario: Scenario | None,
        data: bytes,
        choices: Choices,
        answers: Mapping[str, str],
        options: Mapping[str, Any],
    ) -> None:
        self.kind, self.scenario = kind, scenario
        document = scenario_document(scenario, with_travel=False) if scenario else new_document("")
        self.grids = read_grids(data)
        placed = {school["id"] for school in document["schools"]}
        rows = scenario.waiting_schools.all() if scenario else ()
        waiting = [entry_of(row) for row in rows if row.key not in placed]
        places = document.get("places", []) if kind.shape.names_places else []
        self.reading = Reading(
            self.grids, kind.shape, [*document["schools"], *places], choices, answers, waiting
        )
        self.report = self.reading.report
        self.proposal = kind.propose(Source(self.reading, document, options, scenario, waiting))
        # Half-read rows would show as removals that will never happen.
        self.changes = [] if self.report.problems else self.proposal.changes

    @property
    def counts(self) -> dict[str, int]:
        counts = Counter(change.action for change in self.changes)
        return {action: counts[action] for action in ("added", "changed", "removed")}

    @property
    def fingerprint(self) -> str:
        """Differs whenever the preview would."""
        return hashlib.sha256(repr(self.changes).encode()).hexdigest()

    def shown_to(self, user: User) -> None:
        self.kind.on_shown(user, self.reading, self.changes)

    def commit(self, user: User, *, name: str = "") -> Scenario:
        """Keeps all of it or none. Raises EditConflict if the scenario has changed since it was fetched."""
        if self.report.problems:
            raise InputError(*self.report.problems[0].args)
        if self.scenario is None:
            document = new_document(name or DEFAULT_NAME) | self.proposal.document
            with locked(user):
                scenario = create_scenario(user, document, origin="A spreadsheet")
                self.proposal.save_rest(scenario)
            return scenario
        if self.changes:
            summary = f"Imported {self.proposal.summary}."
            with revising(self.scenario, user, summary, seen_revision=self.scenario.revision):
                self.proposal.save(self.scenario)
        return self.scenario
