"""What a route costs on a vehicle, and which vehicles are still to be had."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import Net


@inlined
def home(net: Net, bus: int) -> int:
    return int(net.vehicles[net.buses[bus].vehicle].home)


@inlined
def route_cost(net: Net, kind: int, miles: int, seconds: int) -> float:
    """Of a route with its empty legs, less the vehicle's stake."""
    vehicle = net.vehicles[kind]
    overtime = max(0, seconds - vehicle.minimum)
    return float(vehicle.per_mile * max(0, miles - vehicle.anyway) + vehicle.per_second * overtime)


@inlined
def cost_with_ends(net: Net, kind: int, first: int, last: int, miles: int, seconds: int) -> float:
    """All that a vehicle costs for a route from `first` to `last`, if it never waits."""
    vehicle = net.vehicles[kind]
    out, back = net.roads[vehicle.home, first], net.roads[last, vehicle.home]
    miles, seconds = miles + out.miles + back.miles, seconds + out.drive + back.drive
    return float(vehicle.stake + route_cost(net, kind, miles, seconds))


@compiled
def count_fleet(net: Net) -> float:
    """Notes what is in use. Returns the cost of the routes, if no bus ever waits."""
    lane, cost, stake = net.lane, 0.0, 0.0
    lane.spare_buses = lane.max_buses
    for kind in range(len(net.vehicles)):
        net.vehicles[kind].used = 0
    for at in range(lane.top):
        bus = net.buses[at]
        if bus.length:
            lane.spare_buses -= 1
            net.vehicles[bus.vehicle].used += 1
            cost, stake = cost + bus.cost, stake + net.vehicles[bus.vehicle].stake
    lane.spare_stake = lane.max_stake - stake
    return float(cost + lane.stake_share * stake)


@inlined
def may_run(net: Net, kind: int) -> bool:
    """As of the last count."""
    vehicle = net.vehicles[kind]
    return bool(
        net.lane.spare_buses > 0 and vehicle.used < vehicle.count and vehicle.stake <= net.lane.spare_stake
    )


@inlined
def may_both_run(net: Net, kind: int, other: int) -> bool:
    first, second = net.vehicles[kind], net.vehicles[other]
    enough = net.lane.spare_buses > 1 and (kind != other or first.used + 1 < first.count)
    return bool(enough and first.stake + second.stake <= net.lane.spare_stake)
