"""Descriptions of a report: a few numbered pages for a meeting. Like `parts`, they can travel as JSON."""

from typing import Literal, NotRequired, TypedDict

RowStyle = Literal["plain", "group", "total"]


class Words(TypedDict):
    """A `section` is a numbered heading, and `small` is for the fine print."""

    kind: Literal["section", "heading", "body", "small", "bullet", "caution"]
    text: str


class Tiles(TypedDict):
    """Each is a title, a figure, and a few words under it."""

    kind: Literal["tiles"]
    tiles: list[tuple[str, str, str]]


class Columns(TypedDict):
    """The first `words` columns are set left and the rest right. `spans` are (title, first, last column)."""

    kind: Literal["columns"]
    head: list[str]
    widths: list[int]
    rows: list[tuple[RowStyle, list[str]]]
    words: int
    spans: NotRequired[list[tuple[str, int, int]]]
    stressed: NotRequired[int]


class Network(TypedDict):
    """A link is two positions in the map's `sites`, and the number of buses that drive between them."""

    title: str
    caption: str
    links: list[tuple[int, int, int]]
    hubs: list[int]


class Maps(TypedDict):
    """Side by side at one scale. `sites` are (name, latitude, longitude), those to name first."""

    kind: Literal["maps"]
    sites: list[tuple[str, float, float]]
    networks: list[Network]


class Dot(TypedDict):
    """`across` has a value for each panel."""

    label: str
    up: float
    across: list[float]
    stressed: bool


class Scatter(TypedDict):
    """Panels side by side, which share the upright axis. `unit` goes before its numbers."""

    kind: Literal["scatter"]
    up: str
    unit: str
    across: list[str]
    dots: list[Dot]


Part = Words | Tiles | Columns | Maps | Scatter


class Report(TypedDict):
    """A short group of parts stays on one page. `stamp` is on every page."""

    publisher: str
    title: str
    subtitle: str
    stamp: str
    lead_title: str
    lead: str
    front: list[Part]
    groups: list[list[Part]]
