"""Keeping remedies and the afternoon's own limits with a scenario. Each change is a revision."""

from solver import InputError
from solver.inner import REMEDY_SCHOOLS, Document, Field, ScenarioDoc, read_remedies, read_scenario
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import EditConflict, revising
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.storing import refuse_unstorable
from transfer_planner.sheets.names import school_names
from transfer_planner.year.children import counts
from transfer_planner.year.children.models import Child
from transfer_planner.year.remedies.documents import chosen, describe, with_remedy, without_remedy
from transfer_planner.year.remedies.offers import free_seats, has_room


@writes
def choose(user: User, scenario: Scenario, remedy: Document, *, seen_revision: int) -> str:
    """Returns what was done, in words. Raises InputError or EditConflict."""
    before = _document(scenario, seen_revision)
    names = school_names(before)
    refuse_unstorable(remedy)
    try:
        read_remedies(Field([remedy], "remedies"), [school["id"] for school in before["schools"]])
    except InputError as error:
        raise InputError(error.place.removeprefix("remedies[0]").removeprefix("."), error.cause) from error
    pairs = {(row["from"], row["to"]) for row in before["demand"] if row["students"]}
    if "to" in remedy and (remedy["from"], remedy["to"]) not in pairs:
        raise InputError("to", f"No child of {names[remedy['from']]} attends {names[remedy['to']]}.")
    if remedy["kind"] == "move":
        if remedy["new_to"] in (remedy["from"], remedy["to"]):
            raise InputError("new_to", "Choose a third school.")
        if not has_room(free_seats(before), remedy["new_to"], remedy["rows"]):
            raise InputError("new_to", f"{names[remedy['new_to']]} has no room for these children.")
    summary = f"{describe(remedy, names)}."
    _store(user, scenario, before, with_remedy(before, remedy), summary)
    return summary


@writes
def remove(user: User, scenario: Scenario, position: int, *, seen_revision: int) -> str:
    """Children who were sent to another school go back. Raises InputError or EditConflict."""
    before = _document(scenario, seen_revision)
    if position >= len(chosen(before)):
        raise InputError("position", "The scenario has no such remedy.")
    remedy = chosen(before)[position]
    summary = f"Removed: {describe(remedy, school_names(before))}."
    _store(user, scenario, before, without_remedy(before, remedy), summary)
    return summary


@writes
def limit_afternoon(user: User, scenario: Scenario, limits: Document, *, seen_revision: int) -> str:
    """Replaces the limits that are the afternoon's own. Raises InputError or EditConflict."""
    summary = "Set the afternoon's own limits."
    read_scenario({"schools": [], "demand": [], "afternoon": limits})
    with revising(scenario, user, summary, seen_revision=seen_revision):
        _keep(scenario, "afternoon", {part: values for part, values in limits.items() if values})
    return summary


def forget_outdated(scenario: Scenario, **_: object) -> None:
    """A remedy goes with a school that it names, or with its pair's last child, lest it catch a newcomer."""
    row = Scenario.objects.get(pk=scenario.pk)
    if remedies := row.extra.get("remedies"):
        schools = set(row.schools.values_list("school__key", flat=True))
        riding = row.transfers.filter(students__gt=0)
        pairs = set(riding.values_list("origin__school__key", "destination__school__key"))
        kept = [
            each
            for each in remedies
            if all(each[name] in schools for name in REMEDY_SCHOOLS if name in each)
            and (each["kind"] in ("hold", "move") or (each["from"], each["to"]) in pairs)
        ]
        if kept != remedies:
            _keep(scenario, "remedies", kept)


def _document(scenario: Scenario, seen_revision: int) -> ScenarioDoc:
    scenario.refresh_from_db()
    if scenario.revision != seen_revision:
        raise EditConflict
    return scenario_document(scenario, with_travel=False)


def _store(user: User, scenario: Scenario, before: ScenarioDoc, after: ScenarioDoc, summary: str) -> None:
    with revising(scenario, user, summary, seen_revision=scenario.revision):
        if after["demand"] != before["demand"]:
            _refuse_to_unseat(scenario, before, after)
            counts.replace_demand(scenario, before["demand"], after["demand"])
        _keep(scenario, "remedies", chosen(after))


def _refuse_to_unseat(scenario: Scenario, before: ScenarioDoc, after: ScenarioDoc) -> None:
    named = counts.by_pair(Child.objects.filter(district=scenario.district_id).with_schools())
    if short := counts.short_of_seats(named, before["demand"], after["demand"]):
        zoned, attended = (school_names(before)[key] for key in short[0])
        raise InputError(
            "",
            f"Children of {zoned} who attend {attended} are listed by name. Move them under Children, "
            "so that the right ones change school.",
        )


def _keep(scenario: Scenario, section: str, content: object) -> None:
    scenario.refresh_from_db(fields=["extra"])
    others = {name: value for name, value in scenario.extra.items() if name != section}
    scenario.extra = others | ({section: content} if content else {})
    scenario.save(update_fields=["extra"])
