"""The record of a release, and what counts as breaking it.

A record is a JSON file for each kind. Each line has a subject, such as a route or a function, and its facts.
A later release may add subjects and facts, but not lose one. A fact that begins with `requires` is the other
way round: it may go, but a released subject may not gain one.
"""

import json
from pathlib import Path

Record = dict[str, list[str]]

REQUIRES = "requires "


def read(path: Path) -> Record:
    return json.loads(path.read_text(encoding="utf-8"))


def write(path: Path, record: Record) -> None:
    lines = (f"{json.dumps(subject)}: {json.dumps(record[subject])}" for subject in sorted(record))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def breaks(released: Record, current: Record) -> list[str]:
    found = []
    for subject, old in released.items():
        if (new := current.get(subject)) is None:
            found.append(f"{subject} is gone")
            continue
        found += [f"{subject} lost: {f}" for f in old if f not in new and not f.startswith(REQUIRES)]
        found += [f"{subject} now {f}" for f in new if f not in old and f.startswith(REQUIRES)]
    return found
