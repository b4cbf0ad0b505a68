"""The placement rules that name a school, which go when the school does."""

from collections.abc import Collection

from solver.inner import Document, counted
from transfer_planner.scenarios.district.models import Scenario, ScenarioSchool

KINDS = {"forbidden": ("forbidden pair", "forbidden pairs"), "siblings": ("family", "families")}


def without(rules: Document, keys: Collection[str]) -> Document:
    """The rules that name none of these schools."""
    return rules | {
        kind: [row for row in _rows(rules, kind) if not any(key in keys for key in _ends(row))]
        for kind in KINDS
        if _rows(rules, kind)
    }


def schools_named(rules: Document) -> set[str]:
    return {key for kind in KINDS for row in _rows(rules, kind) for key in _ends(row)}


def naming(rules: Document, keys: Collection[str]) -> str:
    """Those that name any of these schools, as "2 forbidden pairs and 1 family". Empty if there are none."""
    kept = without(rules, keys)
    lost = {kind: len(_rows(rules, kind)) - len(_rows(kept, kind)) for kind in KINDS}
    return " and ".join(counted(count, *KINDS[kind]) for kind, count in lost.items() if count)


def stored(scenario: Scenario) -> Document:
    rules = scenario.extra.get("placement")
    return rules if isinstance(rules, dict) else {}


def forget(school: ScenarioSchool) -> None:
    scenario, key = school.scenario, school.school.key
    scenario.refresh_from_db(fields=["extra"])
    if key in schools_named(stored(scenario)):
        scenario.extra = scenario.extra | {"placement": without(stored(scenario), [key])}
        scenario.save(update_fields=["extra"])


# An uploaded scenario's rules are not read until placement needs them, so they may have any shape.
def _rows(rules: Document, kind: str) -> list[object]:
    rows = rules.get(kind)
    return rows if isinstance(rows, list) else []


def _ends(row: object) -> list[str]:
    ends = (row.get("from"), row.get("to")) if isinstance(row, dict) else ()
    return [key for key in ends if isinstance(key, str)]
