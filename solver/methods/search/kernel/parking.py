"""Parking, the one rule that is not a difference between two times. Buses are held back to take turns."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.pay import spared_seconds
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import leaves_at
from solver.methods.search.kernel.timing import retime, settle
from solver.model.units import NO_ROAD

_TURNS_PER_BUS = 4


@inlined
def _stay(net: Net, visit: int) -> tuple[int, int]:
    """When a bus takes its space, and when it gives it up."""
    bus, at = divmod(visit, net.stops.shape[1])
    arrive, is_last = int(net.stops[bus, at].arrive), at == net.buses[bus].length - 1
    go = arrive + net.lane.stop if is_last else leaves_at(net, bus, at)
    come = arrive if at else go - net.lane.stop
    return come, max(go, come + 1)


@inlined
def _next_visit(net: Net, visit: int) -> int:
    bus, at = divmod(visit, net.stops.shape[1])
    return int(net.stops[bus, at].next_visit)


@compiled
def _list_visits(net: Net) -> None:
    for school in range(len(net.schools)):
        net.schools[school].visits, net.schools[school].first_visit = 0, NONE
    for bus in range(net.lane.top):
        for at in range(net.buses[bus].length):
            site = net.schools[net.stops[bus, at].school]
            net.stops[bus, at].next_visit, site.first_visit = site.first_visit, bus * net.stops.shape[1] + at
            site.visits += 1


@compiled
def _first_crowding(net: Net, school: int) -> int:
    site, first = net.schools[school], NO_ROAD
    visit = site.first_visit if site.visits > site.parking else NONE
    while visit != NONE:
        time, present, other = _stay(net, visit)[0], 0, site.first_visit
        while other != NONE and time < first:
            come, go = _stay(net, other)
            present, other = present + (come <= time < go), _next_visit(net, other)
        first, visit = time if present > site.parking else first, _next_visit(net, visit)
    return first


@compiled
def _feeds(net: Net, visit: int, other: int) -> bool:
    """Whether children change here from one bus to the other, which then cannot leave before it comes."""
    bus, at = divmod(visit, net.stops.shape[1])
    leg = net.buses[bus].first_tied
    while leg != NONE:
        if (
            leg % 2 == 0
            and net.legs[leg].alight == at
            and net.legs[leg + 1].bus == other // net.stops.shape[1]
        ):
            return True
        leg = net.legs[leg].next_tied
    return False


@compiled
def _keep_out(net: Net, bus: int, at: int, delay: int) -> None:
    net.stops[bus, at].kept_out = net.stops[bus, at].arrive + delay
    net.buses[bus].stale_early = net.lane.staggered = True


@compiled
def _take_turns(net: Net, school: int, time: int) -> bool:
    """Of the buses there at that time, one comes when another has gone: whichever has the most to spare."""
    most, chosen, wait, visit = -1, NONE, 0, net.schools[school].first_visit
    while visit != NONE:
        come, go = _stay(net, visit)
        bus, at = divmod(visit, net.stops.shape[1])
        stop = net.stops[bus, max(1, at)]
        other = net.schools[school].first_visit if come <= time < go else NONE
        while other != NONE:
            came, gone = _stay(net, other)
            spare = stop.last_arrive - stop.arrive - (gone - come)
            if other != visit and came <= time < gone and spare > most and not _feeds(net, visit, other):
                most, chosen, wait = spare, visit, gone - come
            other = _next_visit(net, other)
        visit = _next_visit(net, visit)
    if chosen != NONE:
        _keep_out(net, chosen // net.stops.shape[1], max(1, chosen % net.stops.shape[1]), wait)
    return chosen != NONE


@compiled
def stagger(net: Net) -> int:
    """Returns how many sites stay crowded. `release` must follow before the answer changes."""
    for bus in range(net.lane.top if net.lane.paid else 0):
        delay = spared_seconds(net, bus)
        if delay:
            _keep_out(net, bus, 1, delay)
    _list_visits(net)
    crowded, turns, moved = 0, _TURNS_PER_BUS * net.lane.top, settle(net, False)
    if not moved:
        return 1
    while moved:
        crowded, moved = 0, False
        for school in range(len(net.schools)):
            while True:
                time = _first_crowding(net, school)
                if time == NO_ROAD:
                    break
                if turns <= 0 or not _take_turns(net, school, time):
                    crowded += 1
                    break
                turns, moved = turns - 1, True
                if not settle(net, False):
                    return crowded + 1
    return crowded


@compiled
def release(net: Net) -> None:
    if net.lane.staggered:
        net.lane.staggered = False
        for bus in range(net.lane.top):
            for at in range(net.buses[bus].length):
                net.buses[bus].stale_early |= net.stops[bus, at].kept_out > 0
                net.stops[bus, at].kept_out = 0
        retime(net)
