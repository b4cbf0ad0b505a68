"""What a remedy does to a scenario document. It imports no Django."""

from typing import cast

from solver import InputError
from solver.inner import DemandDoc, Document, ScenarioDoc, counted
from transfer_planner.sheets.names import school_names


def chosen(scenario: ScenarioDoc) -> list[Document]:
    return scenario.get("remedies") or []


def subject(remedy: Document) -> tuple[str, ...]:
    """A school has one hold, and a pair one remedy of each other kind."""
    return tuple(remedy[name] for name in ("kind", "school", "from", "to", "new_to") if name in remedy)


def with_remedy(scenario: ScenarioDoc, remedy: Document) -> ScenarioDoc:
    changed: ScenarioDoc = scenario | {
        "remedies": [*(row for row in chosen(scenario) if subject(row) != subject(remedy)), remedy]
    }
    if remedy["kind"] == "move":
        changed["demand"] = _moved(scenario, remedy, remedy["to"], remedy["new_to"])
    return changed


def without_remedy(scenario: ScenarioDoc, remedy: Document) -> ScenarioDoc:
    changed = scenario | {"remedies": [row for row in chosen(scenario) if row != remedy]}
    if remedy["kind"] == "move":
        changed["demand"] = _moved(scenario, remedy, remedy["new_to"], remedy["to"])
    return changed


def _moved(scenario: ScenarioDoc, move: Document, old: str, new: str) -> list[DemandDoc]:
    rows = [row.copy() for row in scenario["demand"]]
    for group in move["rows"]:
        left, chairs = group["students"], group.get("wheelchairs") or 0
        for row in rows:
            if (row["from"], row["to"], row.get("grade") or None) == (
                move["from"],
                old,
                group.get("grade") or None,
            ):
                taken = min(left, row["students"])
                row["students"], left = row["students"] - taken, left - taken
                if had := row.get("wheelchairs"):
                    row["wheelchairs"] = min(row["students"], had - min(had, chairs, taken))
                    chairs = max(0, chairs - (had - row["wheelchairs"]))
        if left:
            names = school_names(scenario)
            raise InputError(
                "rows", f"Not all of these children ride from {names[move['from']]} to {names[old]} now."
            )
        rows.append(cast(DemandDoc, {"from": move["from"], "to": new} | group))
    return [row for row in rows if row["students"]]


def describe(remedy: Document, names: dict[str, str]) -> str:
    span = counted(remedy.get("minutes", 0), "minute")
    if remedy["kind"] == "hold":
        return f"Hold the home buses at {names[remedy['school']]} by {span}"
    children = f"{names[remedy['from']]}'s children"
    if remedy["kind"] == "release":
        return f"Release {children} from {names[remedy['to']]} {span} early"
    if remedy["kind"] == "collect":
        return f"Have families collect {children} from {names[remedy['to']]}"
    return f"Send {children} to {names[remedy['new_to']]} instead of {names[remedy['to']]}"
