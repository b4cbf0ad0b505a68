"""Importing schools."""

from collections.abc import Iterable

from solver.inner import DemandDoc, Document, ScenarioDoc, Unchecked, counted
from transfer_planner.scenarios.addresses.waiting import hold
from transfer_planner.scenarios.district import placement_rules, travel, vehicles
from transfer_planner.scenarios.district.changes import remove_school, save_school
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.imports.kinds import Change, Kind, Option, Proposal, Source
from transfer_planner.sheets import clocks
from transfer_planner.sheets.schools import SCHOOLS, is_waiting, read_schools

_KEYS = [column.key for column in SCHOOLS.columns]
_UNSTATED = {"hub": True, "circuit_start": True}
_EXAMPLES: list[Document] = [
    {"name": "Example North", "latitude": 36.2033, "longitude": -94.1099, "ready": "07:40", "start": "08:00"},
    {"name": "Example South", "latitude": 36.1592, "longitude": -94.1283, "ready": "07:45", "start": "08:00"},
]


def propose(source: Source) -> Proposal:
    times = {key: source.options[key] for key in ("ready", "start") if source.options.get(key)}
    before = {school["id"]: dict(school) for school in [*source.document["schools"], *source.waiting]}
    place_ids = {place["id"] for place in source.document.get("places", ())}
    schools = read_schools(source.reading, times, list(before.values()), by_address=True, place_ids=place_ids)
    after = {school["id"]: school for school in schools}
    altered = [school for key, school in after.items() if school != before.get(key)]
    absent = [key for key in before if key not in after]
    removed = absent if source.options.get("remove_others") else []
    if not source.reading.report.problems:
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
        save_waiting(scenario)

    def save_waiting(scenario: Scenario) -> None:
        for school in filter(is_waiting, altered):
            hold(scenario, school)

    document = {"schools": [school for school in schools if not is_waiting(school)]}
    return Proposal(counted(len(after), "school"), changes, save, document, save_waiting)


def _warn(source: Source, before: dict[str, Document], altered: list[Document], kept: int) -> None:
    report = source.reading.report
    if waiting := sum(map(is_waiting, altered)):
        cause = f"has only an address for {counted(waiting, 'school')}, which you put on the map next"
        report.warn("the sheet", cause)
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
    lost = f"The school, and the transfers of {counted(students, 'student')}"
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
        Option("ready", "Ready to board, if the sheet has none", "clock", "When the ordinary buses are in."),
        Option("start", "Morning bell, if the sheet has none", "clock"),
        Option("remove_others", "Remove schools that are not in the sheet", "flag", needs_scenario=True),
    ),
    order=1,
)
