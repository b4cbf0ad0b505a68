"""Gives a route another vehicle."""

from solver.methods.compiled.chance import below, uniform, wobble
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NEVER, NONE, Net
from solver.methods.search.kernel.vehicles import cost_with_ends, count_fleet, home


@inlined
def _cost_on(net: Net, bus: int, kind: int, must_fit: bool) -> float:
    record, vehicle = net.buses[bus], net.vehicles[kind]
    first, last = net.stops[bus, 0], net.stops[bus, record.length - 1]
    out, back = net.roads[home(net, bus), first.school], net.roads[last.school, home(net, bus)]
    fits = (
        record.peak <= vehicle.seats
        and record.peak_chairs <= vehicle.chairs
        and vehicle.free + net.roads[vehicle.home, first.school].drive <= first.last_depart
        and last.arrive + net.roads[last.school, vehicle.home].drive <= vehicle.due
    )
    miles, seconds = record.miles - out.miles - back.miles, record.work - out.drive - back.drive
    return (
        cost_with_ends(net, kind, first.school, last.school, miles, seconds)
        if fits or not must_fit
        else NEVER
    )


@compiled
def change_vehicle(net: Net, bus: int, must_fit: bool) -> bool:
    """Takes a spare vehicle, or exchanges with another bus. Unless it `must_fit`, cost counts for little."""
    count_fleet(net)
    own, noise = (
        net.buses[bus].vehicle,
        net.lane.temperature if must_fit else net.lane.bus_cost * uniform(net),
    )
    best, kind, partner, skipped = NEVER / 2, NONE, NONE, below(net, 4)
    for other in range(len(net.vehicles)):
        vehicle = net.vehicles[other]
        affordable = vehicle.stake - net.vehicles[own].stake <= net.lane.spare_stake
        if other != own and vehicle.used < vehicle.count and affordable:
            cost = _cost_on(net, bus, other, must_fit) + wobble(net, noise)
            if cost < best:
                best, kind = cost, other
    for other in range(net.lane.top):
        record = net.buses[other]
        if (
            record.length
            and record.vehicle != own
            and not record.locked
            and (must_fit or other % 4 == skipped)
        ):
            cost = _cost_on(net, bus, record.vehicle, must_fit) + _cost_on(net, other, own, must_fit)
            cost += wobble(net, noise) - record.cost - net.vehicles[record.vehicle].stake
            if cost < best:
                best, kind, partner = cost, record.vehicle, other
    if kind == NONE:
        return False
    net.buses[bus].vehicle, net.buses[bus].touched = kind, True
    if partner != NONE:
        net.buses[partner].vehicle, net.buses[partner].touched = own, True
    return True
