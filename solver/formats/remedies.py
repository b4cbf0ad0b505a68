"""Reads a scenario's `remedies`."""

from collections.abc import Collection

from solver.formats.fields import Field, shown
from solver.model.scenario import Remedies

MAX_REMEDY_MINUTES = 180
# The fields of each kind. A move is only a record: the demand already shows it.
REMEDY_FIELDS = {
    "hold": ("school", "minutes"),
    "release": ("from", "to", "minutes"),
    "collect": ("from", "to"),
    "move": ("from", "to", "new_to", "rows"),
}
REMEDY_SCHOOLS = ("school", "from", "to", "new_to")


def read_remedies(rows: Field, schools: Collection[str]) -> Remedies:
    """Of two holds at one school, or two releases of one pair, the longer counts."""
    holds, releases, collected = dict[str, int](), dict[tuple[str, str], int](), set[tuple[str, str]]()
    for row in rows.otherwise([]).items():
        kind = row["kind"].choice(tuple(REMEDY_FIELDS))
        row.allow_only(("kind", *REMEDY_FIELDS[kind]))
        for name in REMEDY_FIELDS[kind]:
            if name in REMEDY_SCHOOLS and row[name].text() not in schools:
                row[name].refuse(f"no school has the id {shown(row[name].value)}")
        school, pair = row["school"].value, (row["from"].value, row["to"].value)
        if kind == "hold":
            holds[school] = max(holds.get(school, 0), _seconds(row))
        elif kind == "release":
            releases[pair] = max(releases.get(pair, 0), _seconds(row))
        elif kind == "collect":
            collected.add(pair)
        else:
            for moved in row["rows"].items():
                moved.allow_only(("students", "grade", "wheelchairs"))
                moved["grade"].otherwise("").text()
                moved["wheelchairs"].otherwise(0).whole(most=moved["students"].whole(least=1))
    return Remedies(holds, releases, frozenset(collected))


def _seconds(row: Field) -> int:
    return 60 * row["minutes"].whole(1, MAX_REMEDY_MINUTES)
