"""The files that can be downloaded, and what goes into each."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from transfer_planner.papers.parts import File, Grid, Sheet
from transfer_planner.year.children.enrolment import Enrolled
from transfer_planner.year.reports.board import files as board
from transfer_planner.year.reports.content import drivers, hubs, letters, riders, rosters, tables, tags
from transfer_planner.year.reports.content.differences import Key, notices, reissued, to_hand_out
from transfer_planner.year.reports.content.edition import Edition, Published
from transfer_planner.year.reports.content.riders import Rider

EVERYTHING = "everything.zip"


@dataclass(frozen=True)
class Entry:
    """`for_drafts` files need no published version. `by_school` ones can be cut to one school."""

    name: str
    title: str
    about: str
    for_drafts: bool = True
    by_school: bool = False

    @property
    def extension(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def unit(self) -> str:
        """What `size` counts."""
        units = {"tags.pdf": "tag", "letters.pdf": "letter", "board.pdf": "paper", "board.xlsx": "workbook"}
        return units.get(self.name, "sheet" if self.extension == "pdf" else "row")


ENTRIES = {
    entry.name: entry
    for entry in (
        Entry("drivers.pdf", "Drivers' sheets", "Stops, times, streets, who gets on and off, and a map."),
        Entry("hubs.pdf", "Hub sheets", "Arrivals, departures, and who changes bus.", by_school=True),
        Entry("rosters.pdf", "School rosters", "Who leaves and arrives, to tick off each day.", False, True),
        Entry("tags.pdf", "Backpack tags", "Every leg of a child's ride. Six to a page.", False, True),
        Entry("letters.pdf", "Letters home", "Buses and times, in the family's language.", False, True),
        Entry("board.pdf", "Board paper", "The recommendation, money, maps, options and effects."),
        Entry(
            "board.xlsx", "Board paper's workbook", "Every rate and quantity, with live sums, for finance."
        ),
        Entry("workbook.xlsx", "Workbook", "All the tables below, for Excel."),
        Entry("stops.csv", "Stops", "A row for each stop of each bus."),
        Entry("journeys.csv", "Journeys", "A row for each group that travels together."),
        Entry("changes.csv", "Changes of bus", "A row for each connection at a hub."),
        Entry("children.csv", "Children", "A row for each named child's ride.", False, True),
    )
}
NAMES = [EVERYTHING, *ENTRIES]
HANDED_OUT = ("drivers.pdf", "hubs.pdf", "rosters.pdf", "tags.pdf", "letters.pdf")


def offered(*, draft: bool, school: str | None, affected: bool, names: bool) -> list[Entry]:
    return [
        entry
        for entry in ENTRIES.values()
        if (entry.for_drafts or not draft)
        and (entry.by_school or school is None)
        and (entry.name in HANDED_OUT or not affected)
        and (names or entry.name != "children.csv")
    ]


class Composer:
    """Describes files, and remembers in `named` each child whom it has put in one."""

    def __init__(self, edition: Edition, *, school: str | None = None, affected: bool = False) -> None:
        self.edition, self.school = edition, school
        self.before = edition.before if affected and isinstance(edition, Published) else None
        self.named: set[Enrolled] = set()

    def compose(self, entry: Entry) -> File:
        if entry.name in board.NAMES:
            return board.describe(self.edition.board_paper, entry.name)
        title = f"{entry.title} · {self.edition.title}"
        file: File = {"name": entry.name, "title": title, "footer": self.edition.footer}
        if entry.name == "tags.pdf":
            file["tags"] = [
                tag for rider in self._naming(self._riders) for tag in tags.tags_for(self.edition, rider)
            ]
        elif entry.extension == "pdf":
            file["sheets"] = self._sheets(entry.name)
        else:
            file["grids"] = self._grids(entry.name)
        return file

    def count(self, entry: Entry) -> int:
        """The `size` of the file, without laying it out."""
        edition, name = self.edition, entry.name
        if name in board.NAMES:
            return 1
        if name == "drivers.pdf":
            return sum(map(len, self._drivers))
        if name == "rosters.pdf":
            return sum(map(len, self._schools))
        if name == "tags.pdf":
            return sum(len(tags.days_of(rider)) for rider in self._riders)
        if name == "letters.pdf":
            assert isinstance(edition, Published)
            return letters.count(edition, self._riders)
        if entry.extension == "pdf":
            return size(self.compose(entry))
        rows: dict[str, Callable[[], int]] = {
            "stops.csv": lambda: sum(
                len(stops) for each in edition.timetables for stops in each.stops.values()
            ),
            "journeys.csv": lambda: sum(len(each.groups) for each in edition.timetables),
            "changes.csv": lambda: sum(len(hubs.changes(each)) for each in edition.timetables),
            "children.csv": lambda: sum(len(rider.trips) for rider in self._riders if rider.child),
        }
        return rows[name]() if name in rows else sum(count() for count in rows.values())

    @cached_property
    def _drivers(self) -> tuple[list[Key], list[Key]]:
        before = drivers.contents(self.before) if self.before else {}
        return to_hand_out(drivers.contents(self.edition), before)

    @cached_property
    def _schools(self) -> tuple[list[Key], list[Key]]:
        before = rosters.contents(self.before, self.school) if self.before else {}
        return to_hand_out(rosters.contents(self.edition, self.school), before)

    @cached_property
    def _riders(self) -> list[Rider]:
        """In the order of the schools that hand their papers out."""
        found = (
            riders.changed(self.edition.riders, self.before.riders) if self.before else self.edition.riders
        )
        found = [rider for rider in found if self.school in (None, *rider.pair)]
        found = [
            rider for rider in found if any(rider.trips.values()) or self.edition.needs_no_bus(rider.pair)
        ]
        return sorted(found, key=lambda rider: self.edition.schools[rider.pair[1]])

    def _naming(self, listed: list[Rider]) -> list[Rider]:
        self.named.update(rider.child for rider in listed if rider.child)
        return listed

    def _sheets(self, name: str) -> list[Sheet]:
        if name == "drivers.pdf":
            wanted, gone = self._drivers
            return drivers.sheets(self.edition, set(wanted)) + notices(gone)
        if name == "hubs.pdf":
            sheets = hubs.sheets(self.edition, self.school)
            return reissued(sheets, hubs.sheets(self.before, self.school)) if self.before else sheets
        if name == "rosters.pdf":
            return self._rosters()
        assert isinstance(self.edition, Published)
        return letters.sheets(self.edition, self._naming(self._riders))

    def _rosters(self) -> list[Sheet]:
        wanted, gone = self._schools
        made = rosters.sheets(self.edition, self.school, set(wanted))
        self._naming([rider for _, listed in made for rider in listed])
        return [sheet for sheet, _ in made] + notices(gone)

    def _grids(self, name: str) -> list[Grid]:
        makers = {"stops.csv": tables.stops, "journeys.csv": tables.journeys, "changes.csv": tables.changes}
        if name in makers:
            return [makers[name](self.edition)]
        children = tables.children(self.edition, self._naming(self._riders))
        if name == "children.csv":
            return [children]
        return [*(make(self.edition) for make in makers.values()), *([children] if children["rows"] else [])]


def size(file: File) -> int:
    """How many sheets, tags or rows it has."""
    if file["name"] in board.NAMES:
        return 1
    rows = sum(len(grid["rows"]) for grid in file.get("grids", []))
    return len(file.get("sheets", [])) + len(file.get("tags", [])) + rows
