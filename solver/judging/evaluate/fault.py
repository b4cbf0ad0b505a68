"""One broken rule."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.model.sentences import one_full_stop

# A fault's kind, and what a bus or some children do wrong.
Findings = Iterator[tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Fault:
    """`kind` is for programs and `message` for people. `bus` is the id of the bus concerned, if one is."""

    kind: str
    message: str
    bus: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", one_full_stop(self.message))
