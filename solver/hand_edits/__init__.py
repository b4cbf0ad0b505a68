"""Plans that people make: today's routes, and changes to a plan by hand. Each gives a new plan document."""

from collections import Counter

from solver.formats.documents import read_scenario
from solver.formats.fields import Field, shown
from solver.formats.plan_documents import read_solved
from solver.formats.settings import read_options
from solver.hand_edits.draft import Call, Draft, DraftBus
from solver.hand_edits.operations import OPERATIONS, read_route, read_vehicle
from solver.hand_edits.seating import Seating
from solver.model.document import PlanDoc, ScenarioDoc, Unchecked
from solver.model.problem import pose
from solver.model.units import NO_ROAD, counted
from solver.model.vehicles import Vehicle

__all__ = ["apply_edit", "direct_plan", "plan_from_routes", "vehicle_choices", "ways_to_ride"]

MAX_ROUTES = 1_000


def plan_from_routes(scenario: ScenarioDoc, routes: object, options: Unchecked | None = None) -> PlanDoc:
    """Works out who rides which of these buses, and when."""
    draft, rows = Draft(pose(read_scenario(scenario), read_options(options))), Field(routes, "routes")
    if len(rows.sequence()) > MAX_ROUTES:
        rows.refuse(f"has {len(rows.value):,} routes, and the limit is {MAX_ROUTES:,}")
    for row in rows.items():
        row.allow_only(("id", "schools", "depart", "vehicle"))
        name = row["id"].otherwise(draft.name_for_a_new_bus()).text()
        if name and any(bus.id == name for bus in draft.buses):
            row["id"].refuse(f"there is already a bus {shown(name)}")
        calls: list[Call] = read_route(draft, row["schools"])
        calls[0].fixed = row["depart"].clock() if row["depart"].given else None
        draft.buses.append(
            DraftBus(
                name, calls, read_vehicle(draft, row["vehicle"]) or draft.problem.vehicles_by_name.get(name)
            )
        )
    Seating(draft).seat_everyone()
    return draft.document()


def direct_plan(scenario: ScenarioDoc, options: Unchecked) -> PlanDoc:
    """One bus for each pair of schools, or as many as its children fill, however few the fleet has."""
    unlimited = read_options(options).changed({"buses": None, "vehicles": None, "max_hubs": 0})
    draft, children = Draft(pose(read_scenario(scenario), unlimited)), Counter[tuple[int, int]]()
    for pair in draft.problem.pairs:
        children[pair.origin, pair.destination] += pair.students
    for ends, count in children.items():
        for _ in range(draft.problem.busloads(count)):
            draft.buses.append(DraftBus(str(len(draft.buses) + 1), [Call(school) for school in ends]))
    Seating(draft).seat_everyone()
    return draft.document()


def apply_edit(scenario: ScenarioDoc, plan: PlanDoc, edit: object) -> PlanDoc:
    """Children whom the edit strands take another bus if one serves them. Otherwise they are left out."""
    draft, fields = _open(scenario, plan), Field(edit, "edit")
    OPERATIONS[fields["op"].choice(OPERATIONS)](draft, fields)
    draft.drop_broken_rides()
    Seating(draft).seat_everyone()
    return draft.document()


def ways_to_ride(scenario: ScenarioDoc, plan: PlanDoc, journey: int) -> list[list[str]]:
    """The other buses, or pairs of buses, that already call at a journey's schools. The best come first."""
    draft = _open(scenario, plan)
    rider = draft.riders.pop(Field(journey, "journey").whole(most=len(draft.riders) - 1))
    ways = Seating(draft).ways(rider.who)
    names = dict.fromkeys(tuple(ride.bus.id for ride in way) for way in ways)
    return [list(way) for way in names if way != tuple(ride.bus.id for ride in rider.rides)]


def vehicle_choices(scenario: ScenarioDoc, options: Unchecked) -> dict[str, str]:
    """The vehicles that run in that period, by id, each with its room in words. Like buses have none."""
    asked = read_options(options)
    if ((scenario.get("fleet") or {}) | asked.fleet).get("vehicles") is None:
        return {}
    return {str(vehicle.id): _room(vehicle) for vehicle in pose(read_scenario(scenario), asked).vehicles}


def _room(vehicle: Vehicle) -> str:
    seats = "any number of seats" if vehicle.seats == NO_ROAD else counted(vehicle.seats, "seat")
    spaces = vehicle.wheelchair_spaces
    return f"{seats}, {counted(spaces, 'wheelchair space')}" if spaces else seats


def _open(scenario: ScenarioDoc, document: PlanDoc) -> Draft:
    problem, plan = read_solved(scenario, document)
    fixed = [[bool(stop.get("fixed")) for stop in bus["stops"]] for bus in document["buses"]]
    return Draft.of(problem, plan, fixed)
