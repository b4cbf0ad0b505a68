"""The earliest and latest time of every stop, across all buses.

Changes of bus, ride limits and leaving together tie buses to each other. Each bus passes what it needs on to
the others and marks them stale, until nothing moves. If that never happens, the needs form a cycle.
"""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import last_leg, refresh, tidy
from solver.model.units import END_OF_DAY, NO_ROAD

_MOST_SWEEPS = 50


@inlined
def _meets_at(net: Net, bus: int, at: int) -> bool:
    record = net.buses[bus]
    return bool(
        net.lane.together
        and not record.direct
        and at < record.length - 1
        and net.schools[net.stops[bus, at].school].is_hub
    )


@inlined
def _hold_until(net: Net, leg: int, time: int) -> None:
    bus = net.legs[leg].bus
    stop = net.stops[bus, net.legs[leg].board]
    if time > stop.floor:
        stop.floor = time
        net.buses[bus].stale_early |= time > stop.depart


@inlined
def _arrive_by(net: Net, leg: int, time: int) -> None:
    bus = net.legs[leg].bus
    stop = net.stops[bus, net.legs[leg].alight]
    if time < stop.limit:
        stop.limit = time
        net.buses[bus].stale_late |= time < stop.last_arrive


@inlined
def _push_earliest(net: Net, bus: int) -> bool:
    lane, record, time = net.lane, net.buses[bus], 0
    record.stale_early = False
    for at in range(record.length):
        stop = net.stops[bus, at]
        stop.arrive = time + net.roads[net.stops[bus, at - 1].school, stop.school].drive if at else 0
        if stop.arrive > stop.due:
            return False
        time = max(stop.floor, stop.arrive + lane.stop if at else 0)
        if _meets_at(net, bus, at):
            hub = net.schools[stop.school]
            if time > hub.meet_early:
                hub.meet_early = time
                for other in range(lane.top):
                    net.buses[other].stale_early = True
        # A bus that ends at the hub is not held there, but it would be if it were to go on.
        if lane.together and not record.direct:
            time = max(time, net.schools[stop.school].meet_early)
        stop.depart = time
    leg = record.first_leg if lane.hub_count or lane.max_ride < NO_ROAD else NONE
    while leg != NONE:
        arrive = net.stops[bus, net.legs[leg].alight].arrive
        if leg != last_leg(net, leg // 2):
            _hold_until(net, leg + 1, arrive + lane.transfer)
        elif lane.max_ride < NO_ROAD:
            _hold_until(net, leg & ~1, arrive - lane.max_ride)
        leg = net.legs[leg].next
    return bool(record.sound)


@inlined
def _push_latest(net: Net, bus: int) -> None:
    lane, record = net.lane, net.buses[bus]
    record.stale_late = False
    for at in range(record.length - 1, -1, -1):
        stop = net.stops[bus, at]
        time = END_OF_DAY + lane.stop
        if at < record.length - 1:
            after = net.stops[bus, at + 1]
            time = after.last_arrive - net.roads[stop.school, after.school].drive
        if _meets_at(net, bus, at):
            hub = net.schools[stop.school]
            if time < hub.meet_late:
                hub.meet_late = time
                for other in range(lane.top):
                    net.buses[other].stale_late = True
            time = hub.meet_late
        stop.last_depart, stop.last_arrive = time, min(stop.limit, time - lane.stop)
        if lane.together and at == record.length - 1:
            stop.last_depart = net.schools[stop.school].meet_late
    leg = record.first_leg if lane.hub_count or lane.max_ride < NO_ROAD else NONE
    while leg != NONE:
        depart = net.stops[bus, net.legs[leg].board].last_depart
        if leg % 2:
            _arrive_by(net, leg - 1, depart - lane.transfer)
        elif lane.max_ride < NO_ROAD:
            _arrive_by(net, last_leg(net, leg // 2), depart + lane.max_ride)
        leg = net.legs[leg].next


@compiled
def _settle_earliest(net: Net) -> bool:
    for _ in range(_MOST_SWEEPS):
        settled = True
        for bus in range(net.lane.top):
            if net.buses[bus].stale_early:
                settled, net.lane.culprit = False, bus
                if not _push_earliest(net, bus):
                    return False
        if settled:
            return True
    return False


@compiled
def settle(net: Net) -> bool:
    """Brings the stale buses' times up to date. If no times work, `lane.culprit` is a bus at fault."""
    if not _settle_earliest(net):
        return False
    for _ in range(_MOST_SWEEPS):
        settled = True
        for bus in range(net.lane.top):
            if net.buses[bus].stale_late:
                settled = False
                _push_latest(net, bus)
        if settled:
            break
    return True


@compiled
def retime(net: Net) -> bool:
    """Settles from nothing. Needs only ever tighten, so this must follow any removal."""
    for at in range(net.lane.hub_count):
        net.schools[net.hubs[at]].meet_early, net.schools[net.hubs[at]].meet_late = 0, END_OF_DAY
    for bus in range(net.lane.top):
        if net.lane.max_ride < NO_ROAD:
            refresh(net, bus)
        net.buses[bus].stale_early = net.buses[bus].stale_late = True
        for at in range(net.buses[bus].length):
            stop = net.stops[bus, at]
            stop.floor, stop.limit = stop.ready, stop.due
    return settle(net)


@compiled
def tidy_touched(net: Net) -> bool:
    dropped = False
    for bus in range(net.lane.top):
        if net.buses[bus].touched:
            dropped |= tidy(net, bus)
    return dropped
