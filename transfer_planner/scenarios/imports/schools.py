"""Importing schools."""

import re
from collections.abc import Callable, Iterable

from solver.inner import DemandDoc, Document, ScenarioDoc, Unchecked, counted, shown
from transfer_planner.scenarios.addresses.waiting import hold
from transfer_planner.scenarios.district import placement_rules, travel, vehicles
from transfer_planner.scenarios.district.changes import remove_school, save_school
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.imports.kinds import Change, Kind, Option, Proposal, Source
from transfer_planner.sheets import clocks, values
from transfer_planner.sheets.names import SchoolNames, school_names
from transfer_planner.sheets.schools import SCHOOLS, due_back_time, is_waiting, read_schools, ready_time

_KEYS = [column.key for column in SCHOOLS.columns]
_UNSTATED = {"hub": True, "circuit_start": True}
_EXAMPLES: list[Document] = [
    {"name": "Example North", "latitude": 36.2033, "longitude": -94.1099, "ready": "07:40", "start": "08:00"},
    {"name": "Example South", "latitude": 36.1592, "longitude": -94.1283, "ready": "07:45", "start": "08:00"},
]


def propose(source: Source) -> Proposal:
    before = {school["id"]: dict(school) for school in [*source.document["schools"], *source.waiting]}
    after = _read(source, before)
    altered = [school for key, school in after.items() if school != before.get(key)]
    absent = [key for key in before if key not in after]
    removed = absent if source.options.get("remove_others") else []
    if not any(reading.report.problems for reading in source.readings):
        _warn(source, before, altered, kept=len(absent) - len(removed))
    for row in source.scenario.schools.filter(school__key__in=removed) if source.scenario else ():
        if reason := vehicles.why_needed(row):
            source.reading.report.refuse("", reason.rstrip("."))
    changes = [_change(before.get(school["id"]), school) for school in altered]
    rules = placement_rules.stored(source.scenario) if source.scenario else {}
    changes += [_removal(before[key], source.document["demand"], rules) for key in removed]

    def save(scenario: Scenario) -> None:
        for row in scenario.schools.filter(school__key__in=removed):
            remove_school(row)
        located = [school for school in altered if not is_waiting(school)]
        scenario.waiting_schools.filter(key__in=[*removed, *(school["id"] for school in located)]).delete()
        for school in located:
            save_school(scenario, school)
        for school in filter(is_waiting, altered):
            hold(scenario, school)

    everyone = [school for key, school in (before | after).items() if key not in removed]
    document = {
        "schools": [school for school in everyone if not is_waiting(school)],
        "demand": [row for row in source.document["demand"] if not {row["from"], row["to"]} & set(removed)],
    }
    return Proposal(
        counted(len(after), "school"),
        changes,
        save,
        document,
        waiting=list(filter(is_waiting, everyone)),
        needless=_needless(source, [before.get(key, {}) for key in after]),
    )


def _read(source: Source, before: dict[str, Document]) -> dict[str, Document]:
    """The schools that the sheets name. One sheet may have their locations, and another their bells."""
    times = {key: source.options[key] for key in clocks.TIMES if key in source.options}
    place_ids = {place["id"] for place in source.document.get("places", ())}
    # Minutes from a bell follow that bell, so they replace what is stored.
    relative = {key for key, time in times.items() if time[0] in "+-"}
    known = {key: {name: old[name] for name in old if name not in relative} for key, old in before.items()}
    readings = sorted(source.readings, key=lambda one: not any(map(one.layout.has, ("latitude", "street"))))
    found: dict[str, Document] = {}
    for reading in readings:
        reading.names = SchoolNames(school_names({"schools": (known | found).values()}))
        so_far, is_last = list((known | found).values()), reading is readings[-1]
        rows = read_schools(reading, times, so_far, by_address=True, place_ids=place_ids, needs_times=is_last)
        found |= {school["id"]: school for school in rows}
    for key, school in found.items():
        # Without a bell to count from, what is stored stays.
        found[key] = {name: before[key][name] for name in relative if name in before.get(key, ())} | school
        if not {"ready", "start"} <= found[key].keys() and not readings[-1].report.problems:
            readings[-1].report.refuse(
                shown(school["name"]), "has no morning times in any sheet; add it here"
            )
    return found


def _needless(source: Source, stored: list[Document]) -> set[str]:
    """The times that every row states, and the bells that every school has already."""
    stated = {
        key
        for reading in source.readings
        for key in clocks.TIMES
        if not any(values.is_blank(line.cells.get(key, "")) for line in reading.lines)
    }
    return stated | {key for key in ("start", "dismissal") if all(key in school for school in stored)}


def _beside_bell(read: Callable[[str], str], sign: str) -> Callable[[str], str]:
    """In these boxes a bare 20 is minutes, and 04:30 is a document's time."""

    def typed(text: str) -> str:
        text = text.strip()
        if re.fullmatch(r"\d\d?", text) and sign:
            return f"{sign}{int(text)}"
        return text if re.fullmatch(r"[01]\d:[0-5]\d", text) else read(text)

    return typed


def _warn(source: Source, before: dict[str, Document], altered: list[Document], kept: int) -> None:
    report = source.reading.report
    if waiting := sum(map(is_waiting, altered)):
        cause = f"has only an address for {counted(waiting, 'school')}, which you put on the map next"
        report.warn("the sheet", cause)
    if lacking := sum("dismissal" in school and "due_back" not in school for school in altered):
        cause = f"does not say when the home buses leave at {counted(lacking, 'school')}"
        report.warn("the sheet", f"{cause}; give one time for all, or only the morning can be planned")
    columns = source.reading.layout.columns
    if "street" in columns and "latitude" not in columns and source.document["schools"]:
        report.warn("an address", "does not move a school that is on the map already")
    if kept:
        report.warn("the sheet", f"leaves out {counted(kept, 'school')} of this scenario, which will stay")
    if source.scenario and travel.rows_of(source.scenario).exists():
        if travel.basis_of(source.scenario).road_places is None:
            cause = "has moved, but the travel times from your file stay as they are"
        else:
            cause = "has moved, so its road times will be looked up again; typed and imported times stay"
        for school in altered:
            old = before.get(school["id"], school)
            if not is_waiting(old) and any(old[key] != school[key] for key in ("latitude", "longitude")):
                report.warn(school["name"], cause)


def _change(old: Document | None, new: Document) -> Change:
    if old is None:
        return Change(
            new["name"], "", _facts(new, [key for key in _KEYS if key in new and key not in ("id", "name")])
        )
    keys = [key for key in _KEYS if old.get(key) != new.get(key)]
    return Change(old["name"], _facts(old, keys), _facts(new, keys))


def _removal(school: Unchecked, demand: list[DemandDoc], rules: Document) -> Change:
    students = sum(row["students"] for row in demand if school["id"] in (row["from"], row["to"]))
    lost = f"The school, and the transfers of {counted(students, 'child', 'children')}"
    if named := placement_rules.naming(rules, [school["id"]]):
        lost += f", and from the placement rules {named}"
    return Change(school["name"], lost, "")


def _facts(school: Unchecked, keys: Iterable[str]) -> str:
    cells = {SCHOOLS[key].label: _cell(school, key) for key in keys}
    return " · ".join(f"{label}: {'none' if cell == '' else cell}" for label, cell in cells.items())


def _cell(school: Unchecked, key: str) -> object:
    value = school.get(key, _UNSTATED.get(key, ""))
    if value and key in clocks.TIMES:
        return clocks.spoken(value)
    return ("yes" if value else "no") if isinstance(value, bool) else value


def template(document: ScenarioDoc) -> list[list[object]]:
    rows = [[_cell(school, key) for key in _KEYS] for school in document["schools"] or _EXAMPLES]
    return [[column.label for column in SCHOOLS.columns], *rows]


KIND = Kind(
    "schools",
    "Schools",
    "One row for each school, with its name, its bell time, and its address or its latitude and longitude."
    " NCES exports work too.",
    SCHOOLS,
    propose,
    template,
    then="district:schools",
    options=(
        Option(
            "ready",
            "Ready to board, for all",
            "clock",
            "Where the sheet has none: a time, or “20 minutes before the bell”.",
            read=_beside_bell(ready_time, "-"),
        ),
        Option(
            "start",
            "Morning bell, for all",
            "clock",
            "Where a school has none.",
            read=_beside_bell(values.clock, ""),
        ),
        Option(
            "dismissal",
            "Dismissal, for all",
            "clock",
            "Where a school has none.",
            read=values.afternoon_clock,
        ),
        Option(
            "due_back",
            "Home buses leave, for all",
            "clock",
            "For the afternoon: a time, or “10 minutes after dismissal”.",
            read=_beside_bell(due_back_time, "+"),
        ),
        Option("remove_others", "Remove schools that are not in the sheet", "flag", needs_scenario=True),
    ),
    order=1,
    needs="",
    fits_new_scenario=True,
    several="yes",
)
