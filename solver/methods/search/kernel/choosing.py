"""Finds the cheapest bus, pair of buses or new bus that could take one group."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.offers import (
    FROM_HUB,
    TO_HUB,
    WHOLE_WAY,
    call_cost,
    detour_cost,
    find_offers,
)
from solver.methods.search.kernel.records import NEVER, NONE, Net
from solver.methods.search.kernel.routes import clear_stop, deadline, keeps_its_vehicle
from solver.methods.search.kernel.shapes import spare_row
from solver.methods.search.kernel.vehicles import cost_with_ends, may_both_run, may_run
from solver.model.units import CHANGE_SECONDS

# This row of Net.offers holds the best choice so far: its first and its second leg.
CHOSEN = 3
# A new bus on the group's own route.
SOLO = -2
# The cheapest vehicle for one group is not always the one that others could join.
_VEHICLE_BLINK = 0.15


@inlined
def _stand_in(net: Net, hub: int, kind: int) -> float:
    """Makes the spare row a new bus that calls only at the hub, to be asked for offers. Returns its cost."""
    bus, vehicle = net.buses[spare_row(net)], net.vehicles[kind]
    out, back = net.roads[vehicle.home, hub].drive, net.roads[hub, vehicle.home].drive
    bus.length, bus.vehicle, bus.work = 1, kind, out + back - net.lane.stop
    clear_stop(net, spare_row(net), 0, hub)
    stop = net.stops[spare_row(net), 0]
    stop.depart, stop.last_depart = (
        max(net.schools[hub].meet_early, vehicle.free + out),
        net.schools[hub].meet_late,
    )
    stop.last_arrive = min(stop.last_arrive, vehicle.due - back)
    return cost_with_ends(net, kind, hub, hub, 0, -net.lane.stop)


@inlined
def _move_cost(net: Net, group: int, first_bus: int, last_bus: int) -> float:
    """The price of taking a group off the buses that it had in the starting plan."""
    record = net.groups[group]
    stays = record.home_first == NONE or (record.home_first == first_bus and record.home_last == last_bus)
    return 0.0 if stays else float(net.lane.move_cost * net.legs[2 * group].students)


@inlined
def _tie_cost(net: Net, group: int, arrive: int) -> float:
    seconds = (arrive - net.groups[group].ready) * net.legs[2 * group].students
    return float(net.lane.comfort_cost * seconds)


@compiled
def _price_calls(net: Net, group: int) -> None:
    """Notes a floor under what it costs each bus to call at the group's two schools."""
    record = net.groups[group]
    for at in range(net.lane.top):
        bus = net.buses[at]
        bus.pick_timed = bus.drop_timed = not net.lane.prunes
        if bus.length == 0 or bus.locked or bus.banned:
            bus.pick_cost = bus.drop_cost = NEVER
        elif net.lane.prunes:
            bus.pick_cost = detour_cost(net, at, record.origin)
            bus.drop_cost = detour_cost(net, at, record.destination)
        else:
            bus.pick_cost = bus.drop_cost = -NEVER


@compiled
def _list_near(net: Net, group: int, cap: float) -> None:
    """Lists the buses that could pick the group up in time below `cap`, and those that could drop it."""
    record, due, picks, drops = net.groups[group], deadline(net, group), 0, 0
    quickest = net.roads[record.origin, record.destination].quickest
    for at in range(net.lane.top):
        bus = net.buses[at]
        if not net.lane.hub_count and max(bus.pick_cost, bus.drop_cost) >= cap:
            continue
        if bus.pick_cost < cap and not bus.pick_timed:
            bus.pick_timed, bus.pick_cost = (
                True,
                call_cost(net, at, record.origin, record.ready, due - quickest),
            )
        if bus.drop_cost < cap and not bus.drop_timed:
            ready = record.ready + quickest
            bus.drop_timed, bus.drop_cost = True, call_cost(net, at, record.destination, ready, due)
        if bus.pick_cost < cap:
            net.near[0, picks], picks = at, picks + 1
        if bus.drop_cost < cap:
            net.near[1, drops], drops = at, drops + 1
    net.near[0, picks] = net.near[1, drops] = NONE


@compiled
def _choose_whole_way(net: Net, group: int, bus: int, base_cost: float, best: float) -> float:
    record, due = net.groups[group], deadline(net, group)
    base_cost += _move_cost(net, group, bus, bus)
    origin, destination = record.origin, record.destination
    for at in range(
        find_offers(net, bus, group, origin, destination, record.ready, due, base_cost, best, WHOLE_WAY, 0)
    ):
        cost = net.offers[WHOLE_WAY, at].cost + _tie_cost(net, group, net.offers[WHOLE_WAY, at].arrive)
        if cost < best:
            best, net.offers[CHOSEN, 0] = cost, net.offers[WHOLE_WAY, at]
            net.offers[CHOSEN, 1].bus = NONE
    return best


@compiled
def _choose_solo(net: Net, group: int, best: float) -> float:
    record, riders = net.groups[group], net.legs[2 * group]
    if record.solo_end == record.solo_start:
        return best
    first, miles, seconds, ride = net.solos[record.solo_start], 0, -net.lane.stop, 0
    for at in range(record.solo_start + 1, record.solo_end):
        road = net.roads[net.solos[at - 1], net.solos[at]]
        miles, seconds = miles + road.miles, seconds + road.drive + net.lane.stop
        ride = road.drive if net.solos[at - 1] == record.origin else ride + net.lane.stop + road.drive
    home = (
        record.home_first if record.home_first != NONE and net.buses[record.home_first].length == 0 else NONE
    )
    found = False
    for kind in range(len(net.vehicles)):
        vehicle = net.vehicles[kind]
        if not may_run(net, kind) or vehicle.seats < riders.students or vehicle.chairs < riders.chairs:
            continue
        arrive = max(
            record.opens, record.ready + ride, vehicle.free + net.roads[vehicle.home, first].drive + seconds
        )
        if arrive > min(
            deadline(net, group), vehicle.due - net.roads[record.destination, vehicle.home].drive
        ):
            continue
        own = home if home != NONE and keeps_its_vehicle(net, home, kind) else NONE
        cost = cost_with_ends(net, kind, first, record.destination, miles, seconds)
        cost += _tie_cost(net, group, arrive) + _move_cost(net, group, own, own)
        if (cost < best or found) and (not found or (cost < best) != (uniform(net) < _VEHICLE_BLINK)):
            best, found = cost, True
            net.offers[CHOSEN, 0].bus, net.offers[CHOSEN, 0].vehicle, net.offers[CHOSEN, 1].bus = (
                SOLO,
                kind,
                NONE,
            )
    return float(best)


@inlined
def _leg_floor(net: Net, bus: int, hub: int, row: int) -> float:
    own = net.buses[bus].pick_cost if row == TO_HUB else net.buses[bus].drop_cost
    return float(max(own, detour_cost(net, bus, hub)) if net.lane.prunes else own)


@inlined
def _least_leg(net: Net, hub: int, row: int, least: float) -> float:
    at = 0
    while net.near[row - 1, at] != NONE:
        least, at = min(least, _leg_floor(net, net.near[row - 1, at], hub, row)), at + 1
    return max(0.0, least)


@compiled
def _hub_offers(net: Net, group: int, hub: int, row: int, time: int, budget: float, least_new: float) -> int:
    """Offers to the hub that arrive by `time`, or from it that leave after `time`."""
    record, count, at = net.groups[group], 0, 0
    origin, destination, ready, due = record.origin, hub, record.ready, time
    if row == FROM_HUB:
        origin, destination, ready, due = hub, record.destination, time, deadline(net, group)
    while net.near[row - 1, at] != NONE:
        bus, at = net.near[row - 1, at], at + 1
        if _leg_floor(net, bus, hub, row) < budget:
            count = find_offers(net, bus, group, origin, destination, ready, due, 0.0, budget, row, count)
    for kind in range(len(net.vehicles) if least_new < budget else 0):
        if may_run(net, kind):
            cost = _stand_in(net, hub, kind)
            count = find_offers(
                net, spare_row(net), group, origin, destination, ready, due, cost, budget, row, count
            )
    return count


@compiled
def _choose_change(net: Net, group: int, hub: int, least_new: float, best: float) -> float:
    lane, record = net.lane, net.groups[group]
    by = deadline(net, group) - net.roads[hub, record.destination].quickest - lane.transfer
    if (
        hub in (record.origin, record.destination)
        or record.ready + net.roads[record.origin, hub].quickest > by
    ):
        return best
    least_out = _least_leg(net, hub, FROM_HUB, least_new)
    inward = _hub_offers(net, group, hub, TO_HUB, by, best - least_out, least_new) if least_out < best else 0
    if inward == 0:
        return best
    cheapest, soonest = NEVER, by
    for at in range(inward):
        cheapest = min(cheapest, net.offers[TO_HUB, at].cost)
        soonest = min(soonest, net.offers[TO_HUB, at].arrive)
    for out in range(
        _hub_offers(net, group, hub, FROM_HUB, soonest + lane.transfer, best - cheapest, least_new)
    ):
        second = net.offers[FROM_HUB, out]
        for at in range(inward):
            first = net.offers[TO_HUB, at]
            cost, board = first.cost + second.cost, first.arrive + lane.transfer
            if cost >= best or board > second.last_depart:
                continue
            if first.bus == second.bus and not (
                first.bus == spare_row(net) and may_both_run(net, first.vehicle, second.vehicle)
            ):
                continue
            if first.pure + lane.transfer + second.pure > lane.max_ride:
                continue
            if second.arrive - second.pure - first.last_depart - first.pure > lane.max_wait:
                continue
            cost += _tie_cost(net, group, max(second.arrive, board + second.pure) + CHANGE_SECONDS)
            cost += _move_cost(net, group, first.bus, second.bus)
            if cost < best:
                best, net.offers[CHOSEN, 0], net.offers[CHOSEN, 1] = cost, first, second
    return best


@compiled
def _choose_below(net: Net, group: int, cap: float, least_new: float) -> int:
    lane, chosen, best, at = net.lane, net.groups[group].origin, cap, 0
    if least_new < best and not net.buses[spare_row(net)].banned:
        best = _choose_solo(net, group, best)
    _list_near(net, group, best)
    while net.near[0, at] != NONE:
        bus, at = net.near[0, at], at + 1
        if max(net.buses[bus].pick_cost, net.buses[bus].drop_cost) < best:
            best = _choose_whole_way(net, group, bus, 0.0, best)
    may_change = not net.groups[group].stays and (
        least_new < best or NONE not in (net.near[0, 0], net.near[1, 0])
    )
    for at in range(lane.hub_count):
        hub, before = net.hubs[at], best
        for kind in range(len(net.vehicles) if lane.hub_shaped and least_new < best else 0):
            if may_run(net, kind):
                best = _choose_whole_way(net, group, spare_row(net), _stand_in(net, hub, kind), best)
        if may_change:
            best = _choose_change(net, group, hub, least_new, best)
        chosen = hub if best < before else chosen
    lane.chosen_cost = best
    return int(chosen) if best < cap else NONE


@compiled
def choose_buses(net: Net, group: int, budget: float) -> int:
    """Finds the best choice below `budget`. Returns its hub, the group's origin if it has none, or NONE.

    The fleet must have been counted. Most groups have a cheap way, and looking only for those rules out most
    buses, so the cap on the cost rises in steps.
    """
    lane, least_new = net.lane, NEVER
    for kind in range(len(net.vehicles)):
        least_new = min(least_new, net.vehicles[kind].stake) if may_run(net, kind) else least_new
    if least_new < NEVER and lane.stake_share == 0:
        budget = NEVER
    _price_calls(net, group)
    cap = lane.first_cap if lane.prunes else NEVER
    while cap <= lane.last_cap and 1.5 * cap < budget:
        chosen = _choose_below(net, group, cap, least_new)
        if chosen != NONE:
            return chosen
        cap *= lane.cap_growth
    return _choose_below(net, group, budget, least_new)
