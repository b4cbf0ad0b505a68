"""The district's own bus numbers and drivers, which pass from one version to the next."""

from solver import InputError
from solver.inner import Document, renumbered
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import new_plan

LONGEST = {"number": 20, "driver": 100}


def bus_ids(plan: Plan) -> list[str]:
    return [bus["id"] for bus in plan.document["buses"]]


def numbered_like(plan: Plan, old: Plan | None) -> Plan:
    """A fresh solve numbers its buses anew. This is the plan, or a copy whose buses keep the old ids."""
    if old is None or _is_made_from(plan, old) or _is_made_from(old, plan):
        return plan
    document = renumbered(plan.document, old.document)
    if document["buses"] == plan.document["buses"]:
        return plan
    copy = new_plan(
        plan.snapshot,
        document,
        seed=plan.seed,
        parent=plan,
        label=plan.label,
        allow_faults=not plan.keeps_rules,
    )
    copy.save()
    return copy


def merged_names(plans: dict[str, Plan], carried: Document, given: Document) -> Document:
    """A number and a driver for every bus. Raises InputError."""
    for period, buses in given.items():
        if unknown := set(buses) - set(bus_ids(plans[period]) if period in plans else ()):
            raise InputError("bus_names", f"The {period} plan has no bus {min(unknown)}.")
    return {
        period: _names(period, plan, carried.get(period, {}), given.get(period, {}))
        for period, plan in plans.items()
    }


def _names(period: str, plan: Plan, carried: Document, given: Document) -> Document:
    names = {
        bus: {"number": "", "driver": ""} | carried.get(bus, {}) | given.get(bus, {}) for bus in bus_ids(plan)
    }
    taken = set()
    for bus, name in names.items():
        for part, longest in LONGEST.items():
            name[part] = " ".join(name[part].split())
            if len(name[part]) > longest:
                raise InputError("bus_names", f"A {part} can have up to {longest} characters.")
        if name["number"] and name["number"] in taken:
            raise InputError("bus_names", f"Two {period} buses have the number {name['number']}.")
        taken.add(name["number"])
        if name["number"] == bus:  # It goes by its id anyway, so this is no change.
            name["number"] = ""
    return names


def _is_made_from(plan: Plan, old: Plan) -> bool:
    """Hand edits and gentle changes keep the ids already."""
    step: int | None = plan.pk
    while step is not None and step > old.pk:
        step = Plan.objects.values_list("parent", flat=True).get(pk=step)
    return step == old.pk
