"""The edits that a person can make."""

from collections.abc import Callable
from itertools import pairwise

from solver.formats.documents import read_school_id
from solver.formats.fields import Field, shown
from solver.hand_edits.draft import Call, Draft, DraftBus, Ride, Rider
from solver.hand_edits.seating import Seating, Way

MAX_STOPS = 1_000


def read_route(draft: Draft, schools: Field) -> list[Call]:
    if not 2 <= len(schools.sequence()) <= MAX_STOPS:
        schools.refuse(f"must list from 2 to {MAX_STOPS:,} schools, not {len(schools.value):,}")
    calls = [Call(read_school_id(school, draft.problem.positions)) for school in schools.items()]
    for call, following in pairwise(calls):
        if call.school == following.school:
            schools.refuse(f"lists {draft.problem.name(call.school)} twice in a row")
    return calls


def read_vehicle(draft: Draft, name: Field) -> str | None:
    if name.given and name.text() not in (vehicle.id for vehicle in draft.problem.vehicles):
        name.refuse(
            f"no vehicle that runs in the {draft.problem.options.period} has the id {shown(name.value)}"
        )
    return name.text() if name.given else None


def _bus(draft: Draft, name: Field) -> DraftBus:
    for bus in draft.buses:
        if bus.id == name.text():
            return bus
    name.refuse(f"the plan has no bus {shown(name.value)}")


def _stop(bus: DraftBus, field: Field, past_the_end: int = 0) -> int:
    return field.whole(most=len(bus.calls) - 1 + past_the_end)


def _move_stop(draft: Draft, edit: Field) -> None:
    bus = _bus(draft, edit["bus"])
    to = _stop(bus, edit["to"])
    bus.calls.insert(to, bus.calls.pop(_stop(bus, edit["stop"])))
    bus.calls[to].fixed = None


def _add_stop(draft: Draft, edit: Field) -> None:
    bus = _bus(draft, edit["bus"])
    at, school = _stop(bus, edit["stop"], 1), read_school_id(edit["school"], draft.problem.positions)
    if any(call.school == school for call in bus.calls[max(0, at - 1) : at + 1]):
        edit["school"].refuse(f"bus {bus.id} already stops at {draft.problem.name(school)} there")
    if len(bus.calls) >= MAX_STOPS:
        edit["bus"].refuse(f"has {MAX_STOPS:,} stops, which is the limit")
    bus.calls.insert(at, Call(school))


def _remove_stop(draft: Draft, edit: Field) -> None:
    bus = _bus(draft, edit["bus"])
    del bus.calls[_stop(bus, edit["stop"])]
    if len({call.school for call in bus.calls}) < 2:
        draft.buses.remove(bus)


def _add_bus(draft: Draft, edit: Field) -> None:
    draft.buses.append(
        DraftBus(
            draft.name_for_a_new_bus(),
            read_route(draft, edit["schools"]),
            read_vehicle(draft, edit["vehicle"]),
        )
    )


def _remove_bus(draft: Draft, edit: Field) -> None:
    draft.buses.remove(_bus(draft, edit["bus"]))


def _set_vehicle(draft: Draft, edit: Field) -> None:
    """If the vehicle is in use, the two buses exchange. With none named, the best spare one is taken."""
    bus, vehicle = _bus(draft, edit["bus"]), read_vehicle(draft, edit["vehicle"])
    others = [other for other in draft.buses if other.vehicle == vehicle and other is not bus]
    if vehicle is not None and len(others) >= draft.problem.vehicle(vehicle).count:
        others[-1].vehicle = bus.vehicle
    bus.vehicle = vehicle


def _set_departure(draft: Draft, edit: Field) -> None:
    bus = _bus(draft, edit["bus"])
    at = _stop(bus, edit["stop"])
    if at == len(bus.calls) - 1:
        edit["stop"].refuse(f"is where bus {bus.id} ends, so it has no departure")
    bus.calls[at].fixed = edit["time"].clock() if edit["time"].given else None


def _move_group(draft: Draft, edit: Field) -> None:
    if not draft.riders:
        edit["journey"].refuse("the plan has no journeys")
    rider = draft.riders.pop(edit["journey"].whole(most=len(draft.riders) - 1))
    whole, buses = rider.who, [_bus(draft, name) for name in edit["buses"].items()]
    students = edit["students"].otherwise(whole.students).whole(1, whole.students)
    # Unless the edit says otherwise, wheelchairs are the last to move.
    least, most = max(0, whole.wheelchairs - whole.students + students), min(students, whole.wheelchairs)
    who = whole._replace(
        students=students, wheelchairs=edit["wheelchairs"].otherwise(least).whole(least, most)
    )
    if students < whole.students:
        draft.riders.append(Rider(whole.less(who), rider.rides))
    way = next((way for way in Seating(draft).ways(who) if [ride.bus for ride in way] == buses), None)
    if way is None and len(buses) != 1:
        edit["buses"].refuse(
            f"must be one bus, or two that meet on the way from {draft.problem.trip_name(*who.key)}"
        )
    draft.riders.append(Rider(who, way or _add_calls(draft, buses[0], who.origin, who.destination)))


def _add_calls(draft: Draft, bus: DraftBus, origin: int, destination: int) -> Way:
    """Gives a bus whichever of the two stops it lacks, where they add the fewest miles."""
    miles, route = draft.problem.travel.miles, [call.school for call in bus.calls]

    def detour(at: int, *schools: int) -> int:
        around = route[max(0, at - 1) : at], route[at : at + 1]
        longer, shorter = [*around[0], *schools, *around[1]], [*around[0], *around[1]]
        return sum(
            sign * miles.item(a, b)
            for sign, path in ((1, longer), (-1, shorter))
            for a, b in pairwise(path)
            if a != b
        )

    gaps = range(len(route) + 1)
    picks, drops = ([detour(at, school) for at in gaps] for school in (origin, destination))
    _, board, alight = min(
        (detour(i, origin, destination) if i == j else picks[i] + drops[j], i, j)
        for i in gaps
        for j in gaps[i:]
    )
    # A new call beside one at the same school is merged into it afterwards.
    ride = Ride(bus, Call(origin), Call(destination))
    bus.calls.insert(alight, ride.alight)
    bus.calls.insert(board, ride.board)
    return (ride,)


OPERATIONS: dict[str, Callable[[Draft, Field], None]] = {
    "move_stop": _move_stop,
    "add_stop": _add_stop,
    "remove_stop": _remove_stop,
    "add_bus": _add_bus,
    "remove_bus": _remove_bus,
    "set_vehicle": _set_vehicle,
    "set_departure": _set_departure,
    "move_group": _move_group,
}
