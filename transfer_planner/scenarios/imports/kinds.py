"""The kinds of sheet that can be imported. An app adds one with `register`, in `AppConfig.ready`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from solver.inner import Document, ScenarioDoc
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.sheets.columns import Shape
from transfer_planner.sheets.reading import Reading


class Change(NamedTuple):
    """An empty `before` is something added, and an empty `after` something removed."""

    subject: str
    before: str
    after: str

    @property
    def action(self) -> str:
        return "added" if not self.before else "changed" if self.after else "removed"


@dataclass(frozen=True)
class Proposal:
    """What a sheet would do. `save` is called inside `revising`, and only if the sheet has no problem."""

    summary: str
    changes: list[Change]
    save: Callable[[Scenario], object]
    # For a kind that can start a scenario: its part of the new document.
    document: Document = field(default_factory=dict)
    # Keeps what that document cannot hold, once the new scenario is stored.
    save_rest: Callable[[Scenario], object] = lambda scenario: None


@dataclass(frozen=True)
class Option:
    key: str
    label: str
    type: Literal["clock", "flag"]
    hint: str = ""
    # Only makes sense where there is something to compare with.
    needs_scenario: bool = False


@dataclass(frozen=True)
class Source:
    """What a kind works from. `document` has no travel tables, and is an empty one for a new scenario."""

    reading: Reading
    document: ScenarioDoc
    options: Mapping[str, Any]
    scenario: Scenario | None
    # The schools that have an address and no location yet.
    waiting: Sequence[Document] = ()


@dataclass(frozen=True)
class Kind:
    slug: str
    title: str
    description: str
    shape: Shape
    propose: Callable[[Source], Proposal]
    # The rows of a template file, given the scenario's document.
    template: Callable[[ScenarioDoc], Sequence[Sequence[object]]]
    # The route to go to afterwards. It takes the scenario's id.
    then: str
    options: tuple[Option, ...] = ()
    # Its place among the kinds.
    order: int = 100
    # Called whenever a user is shown a reading of the sheet, for a kind whose viewing must be logged.
    on_shown: Callable[[User, Reading, list[Change]], object] = lambda user, reading, changes: None


_KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    _KINDS[kind.slug] = kind


def registered() -> dict[str, Kind]:
    return dict(sorted(_KINDS.items(), key=lambda item: item[1].order))


def differences(
    before: Mapping[Any, str], after: Mapping[Any, str], subject: Callable[[Any], str]
) -> list[Change]:
    """A change for each key whose text differs. `subject` names the key for the reader."""
    return [
        Change(subject(key), before.get(key, ""), after.get(key, ""))
        for key in {**after, **before}
        if before.get(key) != after.get(key)
    ]
