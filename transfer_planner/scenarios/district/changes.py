"""Changes to the parts of a scenario, given in the document's own terms. Call them inside `revising`."""

from solver import InputError
from solver.inner import (
    FLEET_FIELDS,
    MAX_DEMAND_ROWS,
    RULE_FIELDS,
    DemandDoc,
    Document,
    Field,
    read_scenario,
    read_school_id,
    read_schools,
    read_settings,
    shown,
)
from transfer_planner.scenarios.district import travel
from transfer_planner.scenarios.district.costs import set_costs
from transfer_planner.scenarios.district.documents import costs_document, scenario_document
from transfer_planner.scenarios.district.models import Fleet, GradeCapacity, Rules, Scenario, ScenarioSchool
from transfer_planner.scenarios.district.storing import (
    checked,
    refuse_unstorable,
    store_school,
    store_transfers,
)

# SQLite limits the values in one statement.
DELETED_AT_ONCE = 500


def change_details(scenario: Scenario, changes: Field) -> None:
    """Sets the fields that are named. Within a section, such as `fleet`, null restores the default."""
    for name in ("name", "notes"):
        if name in changes.mapping():
            setattr(scenario, name, changes[name].text())
    scenario.name = scenario.name.strip()
    estimate = changes["estimate"].otherwise({})
    costs = costs_document(scenario) | changes["costs"].otherwise({}).mapping()
    read_scenario({"schools": [], "demand": [], "estimate": estimate.value, "costs": costs})
    set_costs(scenario, costs)
    for name, value in estimate.mapping().items():
        setattr(scenario, name, value)
    checked(scenario, "").save()
    sections: list[tuple[Fleet | Rules, str]] = [(scenario.fleet, "fleet"), (scenario.rules, "rules")]
    for row, section in sections:
        values = read_settings(changes[section], FLEET_FIELDS if section == "fleet" else RULE_FIELDS)
        for name in changes[section].otherwise({}).mapping():
            setattr(row, name, values.get(name, False if name == "separate_zones" else None))
        checked(row, section).save()


def save_school(scenario: Scenario, entry: Document) -> None:
    """Adds the school, or rewrites the one with its id. Its demand and travel times stay."""
    refuse_unstorable(entry)
    try:
        read_schools(Field([entry], "schools"))
        store_school(scenario, entry)
    except InputError as error:
        raise InputError(error.place.removeprefix("schools[0]").removeprefix("."), error.cause) from error


def remove_school(school: ScenarioSchool) -> None:
    travel.forget(school)
    ScenarioSchool.objects.filter(pk=school.pk).delete()


def sync_demand(scenario: Scenario, rows: Field, *, replace: bool) -> bool:
    """Sets the students of each pair and grade in `rows`; 0 removes one. True if anything changed.

    With `replace`, every other pair is removed too.
    """
    document = scenario_document(scenario, with_travel=not travel.estimated_schools(scenario))
    read_scenario(document | {"demand": rows.value})
    refuse_unstorable(rows.value, rows.place)
    named = {_demand_key(row) for row in rows.value}
    schools = _schools_by_id(scenario)
    ids = {school.pk: key for key, school in schools.items()}
    outdated = [
        row.pk
        for row in scenario.transfers.all()
        if replace or (ids[row.origin_id], ids[row.destination_id], row.grade) in named
    ]
    for start in range(0, len(outdated), DELETED_AT_ONCE):
        scenario.transfers.filter(pk__in=outdated[start : start + DELETED_AT_ONCE]).delete()
    store_transfers(scenario, rows.value, schools)
    scenario.transfers.filter(students=0).delete()
    after = scenario_document(scenario, with_travel=False)["demand"]
    return sorted(map(repr, after)) != sorted(map(repr, document["demand"]))


def sync_capacities(scenario: Scenario, rows: Field, *, replace: bool) -> bool:
    """Sets each school and grade in `rows`, and with `replace` removes the rest. True if anything changed."""
    stored = GradeCapacity.objects.filter(school__scenario=scenario)
    counts = stored.values_list("school", "grade", "capacity", "enrolled")
    before, given = set(counts.all()), _read_capacities(scenario, rows)
    if replace:
        for school in scenario.schools.prefetch_related("grades"):
            if dropped := [row.pk for row in school.grades.all() if (school.pk, row.grade) not in given]:
                stored.filter(pk__in=dropped).delete()
    GradeCapacity.objects.bulk_create(
        given.values(),
        update_conflicts=True,
        unique_fields=["school", "grade"],
        update_fields=["capacity", "enrolled"],
    )
    return before != set(counts.all())


def _read_capacities(scenario: Scenario, rows: Field) -> dict[tuple[int, str], GradeCapacity]:
    if len(rows.sequence()) > MAX_DEMAND_ROWS:
        rows.refuse(f"has {len(rows.value):,} rows, and the limit is {MAX_DEMAND_ROWS:,}")
    school_pks = {key: school.pk for key, school in _schools_by_id(scenario).items()}
    given: dict[tuple[int, str], GradeCapacity] = {}
    for row in rows.items():
        row.allow_only(("school", "grade", "capacity", "enrolled"))
        school, grade = read_school_id(row["school"], school_pks), row["grade"].text()
        if (school, grade) in given:
            row.refuse(f"repeats grade {shown(grade)} of {shown(row['school'].value)}")
        counts = {name: row[name].whole() for name in ("capacity", "enrolled")}
        given[school, grade] = checked(GradeCapacity(school_id=school, grade=grade, **counts), row.place)
    return given


def _schools_by_id(scenario: Scenario) -> dict[str, ScenarioSchool]:
    return {school.school.key: school for school in scenario.schools.select_related("school")}


def _demand_key(row: DemandDoc) -> tuple[str, str, str]:
    return row["from"], row["to"], row.get("grade") or ""
