"""Changes to stops and legs, and what follows from them within one bus."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.shapes import has_allowed_shape
from solver.methods.search.kernel.vehicles import route_cost
from solver.model.units import END_OF_DAY, NO_ROAD


@inlined
def is_placed(net: Net, group: int) -> bool:
    return bool(net.legs[2 * group].bus != NONE)


@inlined
def last_leg(net: Net, group: int) -> int:
    return 2 * group + (1 if net.legs[2 * group + 1].bus != NONE else 0)


@inlined
def deadline(net: Net, group: int) -> int:
    may_be_late = net.legs[2 * group].late or not net.lane.on_time
    return int(min(END_OF_DAY, net.groups[group].due + (net.lane.allowance if may_be_late else 0)))


@inlined
def drive_into(net: Net, bus: int, at: int) -> int:
    return int(net.stops[bus, at].drive_in)


@inlined
def leaves_at(net: Net, bus: int, at: int) -> int:
    return int(net.stops[bus, at + 1].arrive - drive_into(net, bus, at + 1))


@inlined
def keeps_its_vehicle(net: Net, bus: int, kind: int) -> bool:
    """Whether a bus would have the vehicle that it had in the starting plan."""
    return bool(net.buses[bus].home_vehicle == NONE or net.buses[bus].home_vehicle == kind)


@inlined
def clear_stop(net: Net, bus: int, at: int, school: int) -> None:
    stop = net.stops[bus, at]
    stop.school, stop.dwell = school, net.lane.stop
    stop.users = stop.load = stop.chairs = stop.kept_out = stop.depart = stop.arrive = 0
    stop.last_arrive = stop.last_depart = END_OF_DAY
    stop.spare_ride, stop.pinned = NO_ROAD, NONE


@inlined
def _shift_legs(net: Net, bus: int, start: int, by: int) -> None:
    at = net.buses[bus].first_leg
    while at != NONE:
        leg = net.legs[at]
        leg.board += by if leg.board >= start else 0
        leg.alight += by if leg.alight >= start else 0
        at = leg.next


@compiled
def add_stop(net: Net, bus: int, at: int, school: int) -> None:
    for later in range(net.buses[bus].length, at, -1):
        net.stops[bus, later] = net.stops[bus, later - 1]
    net.buses[bus].length += 1
    clear_stop(net, bus, at, school)
    _shift_legs(net, bus, at, 1)


@compiled
def drop_stop(net: Net, bus: int, at: int) -> None:
    """Anyone who used the stop now uses the one before it."""
    net.buses[bus].length -= 1
    for later in range(at, net.buses[bus].length):
        net.stops[bus, later] = net.stops[bus, later + 1]
    _shift_legs(net, bus, at, -1)


@inlined
def attach(net: Net, at: int, bus: int, board: int, alight: int) -> None:
    leg = net.legs[at]
    leg.bus, leg.board, leg.alight, leg.next = bus, board, alight, net.buses[bus].first_leg
    leg.depart, leg.arrive, leg.last_depart, leg.last_arrive = 0, 0, END_OF_DAY, END_OF_DAY
    net.buses[bus].first_leg = at


@inlined
def detach(net: Net, at: int) -> None:
    leg = net.legs[at]
    bus = net.buses[leg.bus]
    if bus.first_leg == at:
        bus.first_leg = leg.next
    else:
        before = bus.first_leg
        while net.legs[before].next != at:
            before = net.legs[before].next
        net.legs[before].next = leg.next
    bus.touched, leg.bus = True, NONE


@compiled
def remove_group(net: Net, group: int) -> int:
    """Takes a group off its buses, whose stops stay. Returns how many groups that removed."""
    if net.groups[group].pinned or not is_placed(net, group):
        return 0
    for at in range(2 * group, last_leg(net, group) + 1):
        detach(net, at)
    return 1


@inlined
def _seat_riders(net: Net, bus: int) -> None:
    """Leaves the change in load at each stop."""
    lane, record = net.lane, net.buses[bus]
    for at in range(record.length):
        stop = net.stops[bus, at]
        stop.users = stop.load = stop.chairs = stop.opens = 0
        stop.dwell, stop.ready, stop.due, stop.spare_ride = (
            lane.stop,
            max(0, stop.pinned),
            END_OF_DAY,
            NO_ROAD,
        )
    record.direct, record.first_tied, at = lane.direct_allowed and record.length == 2, NONE, record.first_leg
    while at != NONE:
        leg, group = net.legs[at], at // 2
        board, alight = net.stops[bus, leg.board], net.stops[bus, leg.alight]
        board.users, alight.users = board.users + 1, alight.users + 1
        board.load, alight.load = board.load + leg.students, alight.load - leg.students
        if leg.chairs or lane.per_child:
            board.chairs, alight.chairs = board.chairs + leg.chairs, alight.chairs - leg.chairs
            board.dwell += lane.per_child * leg.students
            alight.dwell += lane.per_child * leg.students
        changes = net.legs[at | 1].bus != NONE
        if at % 2 == 0:
            board.ready = max(board.ready, net.groups[group].ready)
        if at % 2 or not changes:
            alight.opens, alight.due = (
                max(alight.opens, net.groups[group].opens),
                min(alight.due, deadline(net, group)),
            )
        if changes or lane.max_ride < NO_ROAD:
            leg.next_tied, record.first_tied = record.first_tied, at
        record.direct &= not changes
        at = leg.next


@inlined
def _measure(net: Net, bus: int) -> None:
    """Loads and lengths along the route, and the times that a locked bus keeps."""
    record = net.buses[bus]
    before = home = net.vehicles[record.vehicle].home
    miles = pure = load = chairs = record.peak = record.peak_chairs = 0
    shape = record.vehicle
    for at in range(record.length):
        stop = net.stops[bus, at]
        road = net.roads[before, stop.school]
        if at and net.stops[bus, at - 1].pinned != NONE:
            stop.due = min(stop.due, net.stops[bus, at - 1].pinned + road.drive)
        miles, pure = miles + road.miles, min(NO_ROAD, pure + road.drive)
        pure += stop.dwell if 0 < at < record.length - 1 else 0
        load, chairs = load + stop.load, chairs + stop.chairs
        stop.miles_in, stop.drive_in = road.miles, road.drive
        stop.pure, stop.load, stop.chairs = pure, load, chairs
        record.peak, record.peak_chairs = max(record.peak, load), max(record.peak_chairs, chairs)
        before, shape = stop.school, (shape * 1_000_003 + stop.school + 1) & 0x3FFFFFFF
    record.miles, record.work = miles + net.roads[before, home].miles, pure + net.roads[before, home].drive
    record.miles_home = net.roads[before, home].miles
    record.cost, record.shape = route_cost(net, record.vehicle, record.miles, record.work), shape + 1


@compiled
def _find_spare_ride(net: Net, bus: int) -> None:
    at = net.buses[bus].first_leg
    while at != NONE:
        leg = net.legs[at]
        alight = net.stops[bus, leg.alight]
        leg.pure = alight.pure - net.stops[bus, leg.board].pure
        leg.pure -= alight.dwell if leg.alight < net.buses[bus].length - 1 else 0
        spare = net.lane.max_ride - leg.pure
        if net.legs[at | 1].bus != NONE:
            spare -= net.lane.transfer + net.legs[at ^ 1].pure
        for passed in range(leg.board, leg.alight):
            net.stops[bus, passed].spare_ride = min(net.stops[bus, passed].spare_ride, spare)
        at = leg.next


@compiled
def refresh(net: Net, bus: int) -> None:
    """Works out all that depends on this bus alone, and leaves its times to be settled."""
    record = net.buses[bus]
    _seat_riders(net, bus)
    _measure(net, bus)
    if net.lane.max_ride < NO_ROAD:
        _find_spare_ride(net, bus)
    vehicle = net.vehicles[record.vehicle]
    has_room = record.peak <= vehicle.seats and record.peak_chairs <= vehicle.chairs
    record.sound = record.length == 0 or (has_room and has_allowed_shape(net, bus))
    record.stale_early = record.stale_late = record.dirty = True


@inlined
def _is_needless(net: Net, bus: int, at: int) -> bool:
    """Whether a stop that nobody uses can go. It may be a circuit's start, the hub, or a shortcut."""
    lane, length, school = net.lane, net.buses[bus].length, net.stops[bus, at].school
    if lane.hub_shaped and net.schools[school].is_hub and not (lane.direct_allowed and length == 3):
        return False
    if at == length - 1:
        return True
    after = net.stops[bus, at + 1].school
    if at == 0:
        return bool(not lane.circuit or net.schools[after].may_start)
    before = net.stops[bus, at - 1].school
    if lane.metric or before == after:
        return True
    straight, first, second = net.roads[before, after], net.roads[before, school], net.roads[school, after]
    shorter = straight.miles <= first.miles + second.miles
    quicker = straight.drive <= first.drive + lane.stop + second.drive
    return bool((shorter and quicker) or (straight.drive < NO_ROAD and uniform(net) < 0.5))


@compiled
def tidy(net: Net, bus: int) -> bool:
    """Drops needless stops from a bus that has lost riders. Returns whether it dropped any."""
    record = net.buses[bus]
    length = record.length
    if record.first_leg == NONE:
        record.length = 0
    refresh(net, bus)
    at = record.length - 1
    while at >= 0:
        if net.stops[bus, at].users == 0 and _is_needless(net, bus, at):
            drop_stop(net, bus, at)
            if 0 < at < record.length and net.stops[bus, at - 1].school == net.stops[bus, at].school:
                net.stops[bus, at - 1].users += net.stops[bus, at].users
                drop_stop(net, bus, at)
            if net.lane.hub_shaped:  # the hub may have become needless
                at = record.length
        at -= 1
    if record.length < length:
        refresh(net, bus)
    record.touched = False
    return bool(record.length < length)
