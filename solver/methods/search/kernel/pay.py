"""Drivers' paid time. A bus sets out as late as it can without ending any paid bus later."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import drive_into, last_leg, leaves_at
from solver.methods.search.kernel.timing import MOST_SWEEPS, meets_at
from solver.model.units import NO_ROAD


@inlined
def _shift(net: Net, bus: int, leave: int) -> int:
    """From setting out to being back, if the bus leaves its first stop then."""
    record = net.buses[bus]
    home, last = net.vehicles[record.vehicle].home, net.stops[bus, record.length - 1]
    ends = net.roads[home, net.stops[bus, 0].school].drive + net.roads[last.school, home].drive
    return int(last.arrive - leave + ends)


@inlined
def _last_leave(net: Net, bus: int, at: int) -> int:
    return int(net.stops[bus, at + 1].held - drive_into(net, bus, at + 1))


@inlined
def _hold_to(net: Net, bus: int, at: int, arrive: int) -> None:
    if arrive < net.stops[bus, at].held:
        net.stops[bus, at].held, net.buses[bus].stale_late = arrive, True


@compiled
def _find_holds(net: Net) -> None:
    """Sets `held`: the latest arrival that ends no paid bus later, and makes no child late or later still."""
    lane = net.lane
    for bus in range(lane.top):
        record = net.buses[bus]
        for at in range(1, record.length):
            stop = net.stops[bus, at]
            ends = at == record.length - 1 and net.vehicles[record.vehicle].per_second > 0
            stop.held = stop.last_arrive
            if ends or meets_at(net, bus, at - 1):
                _hold_to(net, bus, at, stop.arrive)
    for group in range(len(net.groups) if lane.allowance else 0):
        leg = net.legs[last_leg(net, group)]
        if leg.bus != NONE:
            _hold_to(
                net, leg.bus, leg.alight, max(net.stops[leg.bus, leg.alight].arrive, net.groups[group].due)
            )
    for _ in range(MOST_SWEEPS):
        settled = True
        for bus in range(lane.top):
            record = net.buses[bus]
            if not record.stale_late:
                continue
            for at in range(record.length - 2, 0, -1):
                _hold_to(net, bus, at, _last_leave(net, bus, at) - net.stops[bus, at].dwell)
            settled, record.stale_late, at = False, False, record.first_tied
            while at != NONE:
                leg, last = net.legs[at], net.legs[last_leg(net, at // 2)]
                if at % 2:
                    first = net.legs[at - 1]
                    _hold_to(net, first.bus, first.alight, _last_leave(net, bus, leg.board) - lane.transfer)
                elif lane.tied:
                    _hold_to(net, last.bus, last.alight, _last_leave(net, bus, leg.board) + lane.max_ride)
                    if last.bus != bus and lane.max_wait < NO_ROAD:
                        leave = net.stops[bus, leg.alight].held + lane.max_wait
                        _hold_to(
                            net, last.bus, last.board + 1, leave + drive_into(net, last.bus, last.board + 1)
                        )
                at = leg.next_tied
        if settled:
            break


@compiled
def idle_cost(net: Net, hold_back: bool) -> float:
    """Sets each bus's paid seconds, and returns the cost of the waiting in them."""
    cost, is_held = 0.0, False
    for bus in range(net.lane.top):
        record = net.buses[bus]
        vehicle = net.vehicles[record.vehicle]
        record.paid = least = max(record.work, vehicle.minimum)
        if record.length and vehicle.per_second and _shift(net, bus, leaves_at(net, bus, 0)) > least:
            if hold_back and not is_held:
                _find_holds(net)
                is_held = True
            leave = _last_leave(net, bus, 0) if hold_back else leaves_at(net, bus, 0)
            record.paid = max(least, _shift(net, bus, leave))
            cost += vehicle.per_second * (record.paid - least)
    return float(cost)


@inlined
def spared_seconds(net: Net, bus: int) -> int:
    """How much later than its earliest a bus must set out, to be paid what `idle_cost` said."""
    record = net.buses[bus]
    is_paid = record.length and net.vehicles[record.vehicle].per_second
    return max(0, _shift(net, bus, leaves_at(net, bus, 0)) - record.paid) if is_paid else 0
