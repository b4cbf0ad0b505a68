"""An edit and its effects, in plain words."""

from collections import Counter

from solver.inner import Document, PlanDoc, ScenarioDoc, counted, one_full_stop
from transfer_planner.base.core.templatetags.wording import clock, dollars
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.sites import site_names


def describe(edit: Document, scenario: ScenarioDoc, before: PlanDoc, after: PlanDoc) -> str:
    """For an edit that the solver has accepted."""
    names = site_names(scenario)
    sentences = [_action(edit, names, before, after)]
    if edit["op"] == "remove_stop" and len(after["buses"]) < len(before["buses"]):
        sentences.append("That left it nowhere to go, so the bus is gone.")
    gained = _carried(after) - _carried(before)
    if gained:
        students = counted(abs(gained), "child", "children")
        sentences.append(
            f"That gives {students} a ride." if gained > 0 else f"That leaves {students} with no ride."
        )
    elif edit["op"] not in ("move_group", "set_vehicle") and (
        moved := (_riders(before) - _riders(after)).total()
    ):
        sentences.append(f"That puts {counted(moved, 'child', 'children')} on other buses.")
    return one_full_stop(" ".join(sentences))


def _action(edit: Document, names: dict[str, str], before: PlanDoc, after: PlanDoc) -> str:
    def school() -> str:
        bus = next(bus for bus in before["buses"] if bus["id"] == edit["bus"])
        return names[bus["stops"][int(edit["stop"])]["school"]]

    match edit["op"]:
        case "move_stop":
            return f"Made {school()} stop {int(edit['to']) + 1} of bus {edit['bus']}."
        case "add_stop":
            return f"Added {names[edit['school']]} to bus {edit['bus']}."
        case "remove_stop":
            return f"Removed {school()} from bus {edit['bus']}."
        case "add_bus":
            return f"Added bus {after['buses'][-1]['id']}."
        case "remove_bus":
            return f"Removed bus {edit['bus']}."
        case "set_vehicle":
            return _new_vehicles(edit["bus"], before, after)
        case "set_departure":
            when = f"at {clock(edit['time'])}" if edit.get("time") else "when it is ready"
            return f"Bus {edit['bus']} now leaves {school()} {when}."
    journey = before["journeys"][int(edit["journey"])]
    students = counted(edit.get("students") or journey["students"], "child", "children")
    trip = f"{names[journey['from']]} to {names[journey['to']]}"
    return f"Put {students} from {trip} on bus {', then bus '.join(edit['buses'])}."


def _new_vehicles(chosen: str, before: PlanDoc, after: PlanDoc) -> str:
    """The buses keep their order, but one that goes by its vehicle's name takes the new vehicle's."""
    pairs = sorted(
        zip(before["buses"], after["buses"], strict=True), key=lambda pair: pair[0]["id"] != chosen
    )
    changes = [
        f"The route of bus {old['id']} now has "
        + (f"vehicle {new['vehicle']}." if "vehicle" in new else "no vehicle.")
        for old, new in pairs
        if old.get("vehicle") != new.get("vehicle")
    ]
    return " ".join(changes) or f"Bus {chosen} keeps its vehicle."


def _riders(plan: PlanDoc) -> Counter[tuple[str, ...]]:
    riders = Counter[tuple[str, ...]]()
    for journey in plan["journeys"]:
        riders[journey["from"], journey["to"], *(leg["bus"] for leg in journey["legs"])] += journey[
            "students"
        ]
    return riders


def _carried(plan: PlanDoc) -> int:
    return _riders(plan).total()


def differences(before: Plan, after: Plan) -> list[str]:
    """How two plans' totals differ, as in ["1 bus fewer", "2.5 miles more"]."""
    phrases = []
    for change, nouns in (
        (after.figures.drivers - before.figures.drivers, ("bus", "buses")),
        (round(after.figures.miles_driven - before.figures.miles_driven, 1), ("mile", "miles")),
    ):
        if change:
            phrases.append(f"{counted(abs(change), *nouns)} {'more' if change > 0 else 'fewer'}")
    if change := round(after.figures.dollars - before.figures.dollars, 2):
        phrases.append(f"{dollars(abs(change))} {'more' if change > 0 else 'less'}")
    return phrases
