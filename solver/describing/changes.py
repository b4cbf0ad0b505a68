"""Who and what differs between two plan documents."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import count

from solver.model.document import ChangesDoc, Document, PlanDoc
from solver.model.units import parse_clock


@dataclass
class _Group:
    """`way` is each leg's bus and where it is boarded. `times` is when the journey starts and ends."""

    index: int
    students: int
    way: tuple[tuple[str, str], ...]
    times: tuple[int | None, ...]
    grade: str | None


def compare_plans(old: PlanDoc, new: PlanDoc) -> ChangesDoc:
    """A child is moved by a change of bus or hub, and retimed by another time to leave or to arrive."""
    before, after, groups = _groups(old), _groups(new), []
    for pair in sorted(before.keys() | after.keys()):
        groups += [{"from": pair[0], "to": pair[1], **change} for change in _match(before[pair], after[pair])]
    old_sheets, new_sheets = _sheets(old), _sheets(new)
    buses = [bus for bus in new_sheets | old_sheets if old_sheets.get(bus) != new_sheets.get(bus)]
    schools = {group[end] for group in groups for end in ("from", "to")}
    for side, name in (before, "old_journey"), (after, "new_journey"):
        changed = {group[name] for group in groups}
        schools |= {
            school
            for own in side.values()
            for group in own
            if group.index in changed
            for _, school in group.way
        }
    students = Counter[str]()
    for group in groups:
        students[group["change"]] += group["students"]
    return {
        "moved_students": students["moved"],
        "retimed_students": students["retimed"],
        "added_students": students["added"],
        "removed_students": students["removed"],
        "buses": buses,
        "schools": sorted(schools),
        "groups": groups,
    }


def _groups(plan: PlanDoc) -> defaultdict[tuple[str, str], list[_Group]]:
    stops = {bus["id"]: bus["stops"] for bus in plan["buses"]}
    groups: defaultdict[tuple[str, str], list[_Group]] = defaultdict(list)
    for index, journey in enumerate(plan["journeys"]):
        legs = journey["legs"]
        way = tuple((leg["bus"], stops[leg["bus"]][leg["board"]]["school"]) for leg in legs)
        ends = [stops[leg["bus"]][leg["board"]]["depart"] for leg in legs[:1]]
        ends += [stops[leg["bus"]][leg["alight"]]["arrive"] for leg in legs[-1:]]
        group = _Group(index, journey["students"], way, tuple(map(parse_clock, ends)), journey.get("grade"))
        groups[journey["from"], journey["to"]].append(group)
    return groups


def _change(before: _Group, after: _Group) -> str | None:
    if before.way != after.way:
        return "moved"
    return "retimed" if before.times != after.times else None


def _match(before: list[_Group], after: list[_Group]) -> list[Document]:
    """Pairs off one pair of schools' children, the least disturbed first."""
    changes = []
    for kind in None, "retimed", "moved":
        for old in before:
            for new in after:
                students = min(old.students, new.students)
                if students and _change(old, new) == kind and len({old.grade, new.grade} - {None}) < 2:
                    old.students, new.students = old.students - students, new.students - students
                    changes.append((students, kind, old.index, new.index))
    rest = [(new.students, "added", None, new.index) for new in after]
    gone = [(old.students, "removed", old.index, None) for old in before]
    return [
        {"students": students, "change": kind, "old_journey": old, "new_journey": new}
        for students, kind, old, new in (*changes, *rest, *gone)
        if students and kind
    ]


def _sheets(plan: PlanDoc) -> dict[str, object]:
    """All that each bus's driver is told: its stops, their times, and who gets on and off."""
    riders: defaultdict[str, Counter[tuple[object, ...]]] = defaultdict(Counter)
    for journey in plan["journeys"]:
        for leg in journey["legs"]:
            riders[leg["bus"]][journey["from"], journey["to"], leg["board"], leg["alight"]] += journey[
                "students"
            ]
    return {
        bus["id"]: (
            [
                (stop["school"], parse_clock(stop["arrive"]), parse_clock(stop["depart"]))
                for stop in bus["stops"]
            ],
            riders[bus["id"]],
        )
        for bus in plan["buses"]
    }


def renumbered(plan: PlanDoc, old: PlanDoc) -> PlanDoc:
    """A plan in which each bus has the id of the old bus that it shares the most riders with.

    Buses that go by their vehicles' names keep them.
    """
    if any("vehicle" in bus for bus in plan["buses"]):
        return plan
    shared, before = Counter[tuple[str, str]](), _groups(old)
    for pair, groups in _groups(plan).items():
        for new in groups:
            for group in before[pair]:
                for (bus, _), (old_bus, _) in zip(new.way, group.way, strict=False):
                    shared[bus, old_bus] += min(new.students, group.students)
    names: dict[str, str] = {}
    for (bus, old_bus), _ in shared.most_common():
        if bus not in names and old_bus not in names.values():
            names[bus] = old_bus
    old_ids = [bus["id"] for bus in old["buses"]]
    spare = [name for name in old_ids if name not in names.values()]
    fresh = (name for name in map(str, count(1)) if name not in old_ids)
    for row in plan["buses"]:
        if row["id"] not in names:
            names[row["id"]] = spare.pop(0) if spare else next(fresh)
    buses = [bus | {"id": names[bus["id"]]} for bus in plan["buses"]]
    return plan | {
        "buses": sorted(buses, key=lambda bus: (len(bus["id"]), bus["id"])),
        "journeys": [
            journey | {"legs": [leg | {"bus": names[leg["bus"]]} for leg in journey["legs"]]}
            for journey in plan["journeys"]
        ],
    }
