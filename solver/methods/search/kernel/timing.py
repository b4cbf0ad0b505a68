"""The earliest and latest time of every stop, across all buses.

Changes of bus, limits on rides and waits, and leaving together tie buses to each other. A stale bus works out
its times from what the others last told it, and marks stale those that its own news concerns, until nothing
moves. If that never happens, the needs form a cycle.
"""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import drive_into, last_leg, leaves_at, refresh, tidy
from solver.model.units import END_OF_DAY, NO_ROAD

MOST_SWEEPS = 50


@inlined
def meets_at(net: Net, bus: int, at: int) -> bool:
    record = net.buses[bus]
    return bool(
        net.lane.together
        and not record.direct
        and at < record.length - 1
        and net.schools[net.stops[bus, at].school].is_hub
    )


@inlined
def _hear_earliest(net: Net, bus: int) -> None:
    lane = net.lane
    for at in range(net.buses[bus].length):
        stop = net.stops[bus, at]
        stop.floor, stop.not_before = stop.ready, max(stop.opens, stop.kept_out)
    at = net.buses[bus].first_tied
    while at != NONE:
        leg = net.legs[at]
        board = net.stops[bus, leg.board]
        if at % 2:
            board.floor = max(board.floor, net.legs[at - 1].arrive + lane.transfer)
        elif lane.tied:
            last, alight = last_leg(net, at // 2), net.stops[bus, leg.alight]
            board.floor = max(board.floor, net.legs[last].arrive - lane.max_ride)
            if last != at:
                alight.not_before = max(alight.not_before, net.legs[last].depart - lane.max_wait)
        at = leg.next_tied


@inlined
def _drive_earliest(net: Net, bus: int) -> bool:
    """`depart` is when the bus is free to leave. It stays on if the next stop would not have it yet."""
    lane, record = net.lane, net.buses[bus]
    vehicle, timely, time = net.vehicles[record.vehicle], True, 0
    for at in range(record.length):
        stop = net.stops[bus, at]
        if at:
            stop.arrive = min(NO_ROAD, max(time + drive_into(net, bus, at), stop.not_before))
            timely &= stop.arrive <= stop.due
            time = max(stop.floor, stop.arrive + stop.dwell)
        else:
            stop.arrive, time = 0, max(stop.floor, vehicle.free + net.roads[vehicle.home, stop.school].drive)
        if meets_at(net, bus, at):
            hub = net.schools[stop.school]
            leave = max(time, net.stops[bus, at + 1].not_before - drive_into(net, bus, at + 1))
            if leave > hub.meet_early:
                hub.meet_early = leave
                for other in range(lane.top):
                    net.buses[other].stale_early = True
        # A bus that ends at the hub is not held there, but it would be if it were to go on.
        if lane.together and not record.direct:
            time = max(time, net.schools[stop.school].meet_early)
        stop.depart = time
    last = net.stops[bus, record.length - 1]
    return bool(timely and last.arrive + net.roads[last.school, vehicle.home].drive <= vehicle.due)


@inlined
def _tell_earliest(net: Net, bus: int) -> None:
    at = net.buses[bus].first_tied
    while at != NONE:
        leg, other = net.legs[at], net.legs[at ^ 1]
        arrive = net.stops[bus, leg.alight].arrive
        if net.lane.tied:
            depart = leaves_at(net, bus, leg.board)
            if arrive != leg.arrive or depart != leg.depart:
                net.buses[bus if other.bus == NONE else other.bus].stale_early = True
            leg.depart = depart
        elif at % 2 == 0 and arrive != leg.arrive:
            binds = max(arrive, leg.arrive) + net.lane.transfer >= net.stops[other.bus, other.board].depart
            net.buses[other.bus].stale_early |= binds
        leg.arrive, at = arrive, leg.next_tied


@inlined
def _hear_latest(net: Net, bus: int) -> None:
    lane = net.lane
    for at in range(net.buses[bus].length):
        stop = net.stops[bus, at]
        stop.limit, stop.leave_by = stop.due, END_OF_DAY + stop.dwell
    at = net.buses[bus].first_tied
    while at != NONE:
        leg = net.legs[at]
        alight = net.stops[bus, leg.alight]
        if at != last_leg(net, at // 2):
            alight.limit = min(alight.limit, net.legs[at + 1].last_depart - lane.transfer)
        elif lane.tied:
            first, board = net.legs[at & ~1], net.stops[bus, leg.board]
            alight.limit = min(alight.limit, first.last_depart + lane.max_ride)
            if at % 2:
                board.leave_by = min(board.leave_by, first.last_arrive + lane.max_wait)
        at = leg.next_tied


@inlined
def _drive_latest(net: Net, bus: int) -> None:
    lane, record = net.lane, net.buses[bus]
    vehicle = net.vehicles[record.vehicle]
    for at in range(record.length - 1, -1, -1):
        stop = net.stops[bus, at]
        time, limit = stop.leave_by, stop.limit
        if at < record.length - 1:
            time = min(time, net.stops[bus, at + 1].last_arrive - drive_into(net, bus, at + 1))
        else:
            limit = min(limit, vehicle.due - net.roads[stop.school, vehicle.home].drive)
        if meets_at(net, bus, at):
            hub = net.schools[stop.school]
            if time < hub.meet_late:
                hub.meet_late = time
                for other in range(lane.top):
                    net.buses[other].stale_late = True
            time = hub.meet_late
        stop.last_depart, stop.last_arrive = time, min(limit, time - stop.dwell)
        if lane.together and at == record.length - 1:
            stop.last_depart = net.schools[stop.school].meet_late


@inlined
def _tell_latest(net: Net, bus: int) -> None:
    at = net.buses[bus].first_tied
    while at != NONE:
        leg, other = net.legs[at], net.legs[at ^ 1]
        depart = net.stops[bus, leg.board].last_depart
        if net.lane.tied:
            arrive = net.stops[bus, leg.alight].last_arrive
            if depart != leg.last_depart or arrive != leg.last_arrive:
                net.buses[bus if other.bus == NONE else other.bus].stale_late = True
            leg.last_arrive = arrive
        elif at % 2 and depart != leg.last_depart:
            limit = net.stops[other.bus, other.alight].last_arrive
            net.buses[other.bus].stale_late |= min(depart, leg.last_depart) - net.lane.transfer <= limit
        leg.last_depart, at = depart, leg.next_tied


@compiled
def _settle_earliest(net: Net, patient: bool) -> bool:
    for _ in range(MOST_SWEEPS):
        settled = True
        for bus in range(net.lane.top):
            record = net.buses[bus]
            if record.stale_early and record.length:
                settled, net.lane.culprit, record.stale_early, record.dirty = False, bus, False, True
                _hear_earliest(net, bus)
                record.timely = _drive_earliest(net, bus)
                _tell_earliest(net, bus)
                if not (record.sound and (record.timely or patient)):
                    return False
        if settled:
            for bus in range(net.lane.top):
                if net.buses[bus].length and not (net.buses[bus].timely and net.buses[bus].sound):
                    net.lane.culprit = bus
                    return False
            return True
    return False


@compiled
def settle(net: Net, patient: bool) -> bool:
    """Brings the stale buses' times up to date. If no times work, `lane.culprit` is a bus at fault.

    Be `patient` where times may come down, as a bus can then be late on the way to being on time.
    """
    if not _settle_earliest(net, patient):
        return False
    for _ in range(MOST_SWEEPS):
        settled = True
        for bus in range(net.lane.top):
            record = net.buses[bus]
            if record.stale_late and record.length:
                settled, record.stale_late, record.dirty = False, False, True
                _hear_latest(net, bus)
                _drive_latest(net, bus)
                _tell_latest(net, bus)
        if settled:
            break
    return True


@compiled
def forget_times(net: Net) -> None:
    for at in range(net.lane.hub_count):
        net.schools[net.hubs[at]].meet_early, net.schools[net.hubs[at]].meet_late = 0, END_OF_DAY
    for at in range(len(net.legs)):
        leg = net.legs[at]
        leg.depart, leg.arrive, leg.last_depart, leg.last_arrive = 0, 0, END_OF_DAY, END_OF_DAY
    for bus in range(net.lane.top):
        if net.lane.max_ride < NO_ROAD:
            refresh(net, bus)
        net.buses[bus].stale_early = net.buses[bus].stale_late = True


@compiled
def retime(net: Net) -> bool:
    """Settles after a removal: afresh, where needs can form loops that would hold each other up."""
    afresh = net.lane.tied or net.lane.together
    if afresh:
        forget_times(net)
    return settle(net, not afresh)


@compiled
def tidy_touched(net: Net) -> bool:
    dropped = False
    for bus in range(net.lane.top):
        if net.buses[bus].touched:
            dropped |= tidy(net, bus)
    return dropped
