"""Importing children. A row is matched to the roll by its student id."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from datetime import timedelta
from typing import cast

from django.utils import timezone

from solver.inner import DemandDoc, Document, Field, ScenarioDoc, Unchecked, counted
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district.changes import sync_demand
from transfer_planner.scenarios.district.editing import EditConflict
from transfer_planner.scenarios.district.models import Scenario, School
from transfer_planner.scenarios.imports.kinds import Change, Kind, Option, Proposal, Source, differences
from transfer_planner.sheets.children import CHILDREN, read_children
from transfer_planner.sheets.reading import Reading
from transfer_planner.year.children import counts, enrolment, privacy, seating
from transfer_planner.year.children.models import CARD_FIELDS, Child
from transfer_planner.year.children.names import tell_apart
from transfer_planner.year.children.needs import covering, grades_apart
from transfer_planner.year.publishing.models import Publication

Roll = Mapping[str, Child]
Spans = Mapping[int, list[enrolment.Enrolled]]
Counts = Counter[tuple[str, str, str]]
ENDS = ("zoned", "attending")
COLUMNS = (
    *("name", "grade", "zoned", "attending", "language", "rides", "wheelchair"),
    *("registered_on", "first_day", "last_day", "withdrawn"),
    *CARD_FIELDS,
)


def propose(source: Source) -> Proposal:
    district, complete = source.user.district_id, bool(source.options.get("complete"))
    before, names = _stored(district), source.reading.names
    rows = _read(source.readings, before)
    if any(row["student_id"] not in before for row in rows):
        cause = "will be kept for the whole district; to keep only the counts, read the sheet as transfers"
        source.reading.report.warn("the names", cause)
    if staying := sum(row["zoned"] == row["attending"] for row in rows):
        who = counted(staying, "child", "children")
        cause = f"has {who} at their zoned school, who need no bus and are not added"
        source.reading.report.warn("the sheet", cause)
    for row in rows:
        left = getattr(before.get(row["student_id"]), "last_day", None)
        if left and "last_day" not in row and left < row.get("first_day", left):
            cause = "starts after the last day that is stored, which stands; clear it to put them back"
            source.reading.report.warn(f"student ID {row['student_id']}", cause)
    spans = enrolment.by_child(enrolment.spans_of(district))
    after = _merged(district, before, _news(rows, before, spans), complete=complete)
    _mention_seats(source, before, after)
    old = _added_up(source.document["demand"])
    new = _recounted(Counts() if complete else old.copy(), before, after)
    new = Counts({key: count for key, count in new.items() if set(key[:2]) <= names.schools.keys()})
    demand = _with_needs(source.document, new, before, after, complete=complete)
    new, (old_chairs, chairs) = (
        _added_up(demand),
        (_added_up(each, "wheelchairs") for each in (source.document["demand"], demand)),
    )

    def label(key: str) -> str:
        return names.label(key) if key in names.schools else key

    def save(scenario: Scenario) -> None:
        if _differences(before, _stored(district), label):
            raise EditConflict
        _store(district, before, after, spans)
        changed = [key for key in old | new if (old[key], old_chairs[key]) != (new[key], chairs[key])]
        stated = [
            _row(key, new[key], chairs[key] if chairs[key] or old_chairs[key] else None) for key in changed
        ]
        sync_demand(scenario, Field(stated, "demand"), replace=False)
        seating.reseat(district, _named(district, before, after, source.document["demand"]))

    changes = _differences(before, after, label)
    changes += differences(
        _tallied(old, old_chairs),
        _tallied(new, chairs),
        subject=lambda key: f"{label(key[0])} to {label(key[1])}" + (f", grade {key[2]}" if key[2] else ""),
    )
    return Proposal(
        counted(len(rows) - staying, "named child", "named children"), changes, save, {"demand": demand}
    )


def _read(readings: Sequence[Reading], roll: Roll) -> list[Document]:
    rows: dict[str, Document] = {}
    for reading in readings:
        for row in read_children(reading, roll):
            first = rows.setdefault(row["student_id"], row)
            first |= {name: row[name] for name in CARD_FIELDS if name in row and name not in first}
            if first != {name: first[name] for name in CARD_FIELDS if name in first} | row:
                reading.report.refuse(
                    f"student ID {row['student_id']}", "is in two sheets, with other details"
                )
    return list(rows.values())


def _mention_seats(source: Source, before: Roll, after: Roll) -> None:
    unseated = sum(
        not child.withdrawn and (key not in before or before[key].withdrawn or before[key].pair != child.pair)
        for key, child in after.items()
    )
    if unseated and Publication.objects.filter(district=source.user.district_id).exists():
        who = counted(unseated, "new or moved child", "new or moved children")
        cause = f"stay as they are, so {who} may have no seat; afterwards, look under Today, Coming weeks"
        source.reading.report.warn("the published routes", cause)


def _schools(district: int) -> dict[str, School]:
    return {school.key: school for school in School.objects.filter(district=district)}


def _stored(district: int) -> Roll:
    return {child.student_id: child for child in Child.objects.filter(district=district).with_schools()}


def _news(rows: list[Document], before: Roll, spans: Spans) -> list[Document]:
    """A sheet that says what holds today does not undo a change that is still to come."""
    today, news = timezone.localdate(), []
    for row in rows:
        if (child := before.get(row["student_id"])) and len(spans[child.pk]) > 1:
            now, latest = enrolment.span_on(spans[child.pk], today), spans[child.pk][-1]
            same = (name for name in enrolment.DATED if name in row and row[name] == getattr(now, name))
            news.append(row | {name: getattr(latest, name) for name in same})
        else:
            news.append(row)
    return news


def _merged(district: int, before: Roll, rows: list[Document], *, complete: bool) -> Roll:
    """A child who is left alone is the same object in both rolls. A blank cell keeps what is stored."""
    # A school that the same workbook adds has no row until it is saved.
    schools = {row[end]: School(key=row[end]) for row in rows for end in ENDS} | _schools(district)
    today, after = timezone.localdate(), dict(before)
    leaving = set(before) - {row["student_id"] for row in rows} if complete else set()
    for row in rows:
        key = row["student_id"]
        if row["zoned"] == row["attending"]:
            leaving |= {key} & before.keys()
            continue
        child = after[key] = (
            copy(before[key]) if key in before else Child(district_id=district, listed_on=today)
        )
        for name, value in row.items():
            setattr(child, name, schools[value] if name in ENDS else value)
        child.withdrawn = (child.last_day or today) < today or (
            child.withdrawn and child.last_day == before[key].last_day
        )
    for key in leaving:
        if not before[key].withdrawn:
            after[key] = copy(before[key])
            after[key].withdrawn, after[key].last_day = True, today - timedelta(days=1)
    for key, child in after.items():
        if child.first_day and child.last_day and child.last_day < child.first_day:
            child.first_day = None
            if key in before and child.last_day != before[key].last_day:  # They never start.
                child.withdrawn, child.last_day = True, min(child.last_day, today - timedelta(days=1))
    return after


def _recounted(rows: Counts, before: Roll, after: Roll) -> Counts:
    """Counts follow those who move or leave. A new name first fills a place that had only a number."""
    for key, was in before.items():
        now = after[key]
        if rows and not was.withdrawn and (now.withdrawn or (was.pair, was.grade) != (now.pair, now.grade)):
            options = [(*was.pair, was.grade), (*was.pair, ""), *(row for row in rows if row[:2] == was.pair)]
            if left := next((row for row in options if rows[row] > 0), None):
                rows[left] -= 1
                rows[_row_for(rows, now)] += not now.withdrawn
    riding = [child for child in after.values() if not child.withdrawn]
    short, by_grade = counts.by_pair(riding), Counter((*child.pair, child.grade) for child in riding)
    for row, count in rows.items():
        short[row[:2]] -= count
    for child in riding:
        own = (*child.pair, child.grade)
        if short[child.pair] > 0 and rows[own] < by_grade[own]:
            rows[_row_for(rows, child)] += 1
            short[child.pair] -= 1
    return rows


def _with_needs(
    scenario: ScenarioDoc, rows: Counts, before: Roll, after: Roll, *, complete: bool
) -> list[DemandDoc]:
    """Wheelchairs follow the named children. Unnamed ones stay, unless the sheet is complete."""
    chairs = Counts() if complete else _added_up(scenario["demand"], "wheelchairs")
    for was in before.values():
        if was.wheelchair and not was.withdrawn:
            options = [(*was.pair, was.grade), *(row for row in chairs if row[:2] == was.pair)]
            now = after[was.student_id]
            stays = now.wheelchair and not now.withdrawn and (now.pair, now.grade) == (was.pair, was.grade)
            if not stays and (row := next((row for row in options if chairs[row] > 0), None)):
                chairs[row] -= 1
    demand = [_row(key, count, min(count, chairs[key])) for key, count in rows.items()]
    return covering(demand, after.values(), grades_apart(scenario))


def _added_up(demand: Iterable[Unchecked], what: str = "students") -> Counts:
    rows = Counts()
    for row in demand:
        rows[row["from"], row["to"], row.get("grade") or ""] += row.get(what, 0)
    return rows


def _row(key: tuple[str, str, str], students: int, wheelchairs: int | None) -> DemandDoc:
    more = {
        name: value
        for name, value in (("grade", key[2] or None), ("wheelchairs", wheelchairs))
        if value is not None
    }
    return cast(DemandDoc, {"from": key[0], "to": key[1], "students": students} | more)


def _row_for(rows: Counts, child: Child) -> tuple[str, str, str]:
    own, ungraded = (*child.pair, child.grade), (*child.pair, "")
    return ungraded if ungraded in rows and own not in rows else own


def _named(district: int, before: Roll, after: Roll, demand: list[DemandDoc]) -> set[int]:
    """The children who were in the counts already: those who stay, and new names for unnamed places."""
    unnamed = Counter[tuple[str, str]]()
    for row in demand:
        unnamed[row["from"], row["to"]] += row["students"]
    unnamed.subtract(counts.by_pair(before.values()))
    named = set()
    for key, child in after.items():
        was = before.get(key)
        if was and not was.withdrawn and was.pair == child.pair:
            if (was.grade, was.wheelchair) != (child.grade, child.wheelchair):
                named.add(key)
        elif not child.withdrawn and unnamed[child.pair] > 0:
            unnamed[child.pair] -= 1
            named.add(key)
    rows = Child.objects.filter(district=district).values_list("pk", "student_id")
    return {pk for pk, key in rows if key in named}


def _store(district: int, before: Roll, after: Roll, spans: Spans) -> None:
    children, earlier = [child for key, child in after.items() if child is not before.get(key)], {}
    schools = _schools(district)
    for child in children:
        child.zoned, child.attending = (schools[key] for key in child.pair)
        if was := before.get(child.student_id):
            old, new = enrolment.dated_facts(was), enrolment.dated_facts(child)
            if changes := {name: new[name] for name in new if new[name] != old[name]}:
                earlier[was.pk] = enrolment.restated(spans[was.pk], changes, timezone.localdate())
    if earlier:
        enrolment.keep_earlier(district, earlier)
    for child in children:
        child.pk = None  # The student id finds the row.
    Child.objects.bulk_create(
        children, update_conflicts=True, unique_fields=["district", "student_id"], update_fields=COLUMNS
    )
    tell_apart(Child.objects.filter(district=district))


def _tallied(rows: Counts, chairs: Counts) -> dict[tuple[str, str, str], str]:
    return {
        key: counted(count, "child", "children")
        + (f", {counted(chairs[key], 'wheelchair')}" if chairs[key] else "")
        for key, count in rows.items()
        if count
    }


def _differences(before: Roll, after: Roll, label: Callable[[str], str]) -> list[Change]:
    def worded(roll: Roll, other: Roll) -> dict[str, str]:
        return {
            key: ", ".join(filter(None, [*_facts(child, label), *_card_facts(child, other.get(key))]))
            for key, child in roll.items()
        }

    return differences(worded(before, after), worded(after, before), lambda key: f"Student ID {key}")


def _card_facts(child: Child, other: Child | None) -> list[str]:
    """Only those that differ, so that a preview shows no care note that the sheet leaves alone."""
    return [
        f"{CHILDREN[name].label.lower()}: {value}"
        for name in CARD_FIELDS
        if (value := getattr(child, name)) and value != getattr(other, name, "")
    ]


def _facts(child: Child, label: Callable[[str], str]) -> list[str]:
    days = {"registered": child.registered_on, "from": child.first_day, "until": child.last_day}
    return [
        child.name,
        child.grade and f"grade {child.grade}",
        " to ".join(map(label, child.pair)),
        child.language,
        "uses a wheelchair" if child.wheelchair else "",
        "" if child.rides == Child.Rides.BOTH else child.get_rides_display().lower(),
        *(f"{word} {day:%b} {day.day} {day.year}" for word, day in days.items() if day),
        "withdrawn" if child.withdrawn else "",
    ]


def _log_preview(user: User, reading: Reading, changes: list[Change]) -> None:
    privacy.record_count(user, max(len(reading.lines), _names_among(changes)), "Importing children")


def _names_among(changes: list[Change]) -> int:
    return sum(change.subject.startswith("Student ID ") for change in changes)


KIND = Kind(
    "children",
    "Children",
    "Optional: one row for each child, with a student ID, a name and both schools. The names are kept for"
    " the whole district, and this scenario's transfer counts follow them.",
    CHILDREN,
    propose,
    lambda document: [[column.label for column in CHILDREN.columns if not column.key.endswith("_name")]],
    then="children:scenario",
    options=(
        Option(
            "complete",
            "The sheet lists every transfer child",
            "flag",
            "Anyone else is withdrawn, and the counts become exactly these children.",
            needs_scenario=True,
        ),
    ),
    order=6,
    fits_new_scenario=True,
    several="ask",
    on_shown=_log_preview,
)
