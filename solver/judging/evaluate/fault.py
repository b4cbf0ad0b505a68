"""One broken rule."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Fault:
    """`kind` is for programs and `message` for people. `bus` is the id of the bus concerned, if one is."""

    kind: str
    message: str
    bus: str | None = None
