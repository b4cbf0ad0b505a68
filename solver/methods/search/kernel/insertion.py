"""Puts one group on the cheapest bus, pair of buses or new bus that can take it."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.offers import (
    FROM_HUB,
    NEVER,
    TO_HUB,
    WHOLE_WAY,
    call_cost,
    find_offers,
    road_cost,
)
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import add_stop, attach, clear_stop, deadline, refresh, remove_group
from solver.methods.search.kernel.shapes import spare_row
from solver.methods.search.kernel.timing import retime, settle, tidy_touched
from solver.model.units import CHANGE_SECONDS

PLACED, LEFT_OUT, BROKEN = range(3)
_ATTEMPTS = 3
# This row of Net.offers holds the best choice so far: its first and its second leg.
_CHOSEN = 3
_SOLO = -2


@inlined
def _stand_in(net: Net, hub: int) -> int:
    """A new bus that calls only at the hub, to be asked for offers like any other."""
    bus = spare_row(net)
    net.buses[bus].length = 1
    clear_stop(net, bus, 0, hub)
    net.stops[bus, 0].depart, net.stops[bus, 0].last_depart = (
        net.schools[hub].meet_early,
        net.schools[hub].meet_late,
    )
    return bus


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
def _price_calls(net: Net, group: int) -> int:
    """Notes what it costs each bus to call at the group's two schools.

    Returns how many more buses may run.
    """
    record, due, free = net.groups[group], deadline(net, group), net.lane.max_buses
    quickest = net.roads[record.origin, record.destination].quickest
    for at in range(net.lane.top):
        bus = net.buses[at]
        free -= 1 if bus.length else 0
        bus.pick_cost = bus.drop_cost = NEVER
        if bus.length == 0 or bus.locked or bus.banned:
            continue
        if net.lane.prunes:
            bus.pick_cost = call_cost(net, at, record.origin, record.ready, due - quickest)
            if net.lane.hub_count or bus.pick_cost < NEVER:
                bus.drop_cost = call_cost(net, at, record.destination, record.ready + quickest, due)
        else:
            bus.pick_cost = bus.drop_cost = -NEVER
    return int(free)


@compiled
def _choose_whole_way(net: Net, group: int, bus: int, base_cost: float, best: float) -> float:
    record, students = net.groups[group], net.legs[2 * group].students
    base_cost += _move_cost(net, group, bus, bus)
    due = deadline(net, group)
    count = find_offers(
        net,
        bus,
        record.origin,
        record.destination,
        record.ready,
        due,
        students,
        base_cost,
        best,
        WHOLE_WAY,
        0,
    )
    for at in range(count):
        cost = net.offers[WHOLE_WAY, at].cost + _tie_cost(net, group, net.offers[WHOLE_WAY, at].arrive)
        if cost < best:
            best, net.offers[_CHOSEN, 0] = cost, net.offers[WHOLE_WAY, at]
            net.offers[_CHOSEN, 1].bus = NONE
    return best


@compiled
def _choose_solo(net: Net, group: int, best: float) -> float:
    record, cost, arrive = net.groups[group], net.lane.bus_cost, net.groups[group].ready
    for at in range(record.solo_start + 1, record.solo_end):
        cost += road_cost(net, net.solos[at - 1], net.solos[at])
        arrive += net.roads[net.solos[at - 1], net.solos[at]].drive
    home = (
        record.home_first if record.home_first != NONE and net.buses[record.home_first].length == 0 else NONE
    )
    cost += _tie_cost(net, group, arrive) + _move_cost(net, group, home, home)
    if record.solo_end == record.solo_start or cost >= best:
        return best
    net.offers[_CHOSEN, 0].bus, net.offers[_CHOSEN, 1].bus = _SOLO, NONE
    return float(cost)


@compiled
def _hub_offers(net: Net, group: int, hub: int, row: int, time: int, budget: float, free: int) -> int:
    """Offers to the hub that arrive by `time`, or from it that leave after `time`."""
    record, students, count = net.groups[group], net.legs[2 * group].students, 0
    origin, destination, ready, due = record.origin, hub, record.ready, time
    if row == FROM_HUB:
        origin, destination, ready, due = hub, record.destination, time, deadline(net, group)
    for at in range(net.lane.top + 1):
        bus, base_cost = at, 0.0
        if at == net.lane.top:
            if free <= 0 or net.lane.bus_cost >= budget:
                break
            bus, base_cost = _stand_in(net, hub), net.lane.bus_cost
        elif (net.buses[at].pick_cost if row == TO_HUB else net.buses[at].drop_cost) >= budget:
            continue
        count = find_offers(
            net, bus, origin, destination, ready, due, students, base_cost, budget, row, count
        )
    return count


@compiled
def _choose_change(net: Net, group: int, hub: int, free: int, least_drop: float, best: float) -> float:
    lane, record = net.lane, net.groups[group]
    by = deadline(net, group) - net.roads[hub, record.destination].quickest - lane.transfer
    if (
        hub in (record.origin, record.destination)
        or record.ready + net.roads[record.origin, hub].quickest > by
    ):
        return best
    inward = _hub_offers(net, group, hub, TO_HUB, by, best - least_drop, free)
    if inward == 0:
        return best
    cheapest, soonest = NEVER, by
    for at in range(inward):
        cheapest = min(cheapest, net.offers[TO_HUB, at].cost)
        soonest = min(soonest, net.offers[TO_HUB, at].arrive)
    budget = best - cheapest
    for out in range(_hub_offers(net, group, hub, FROM_HUB, soonest + lane.transfer, budget, free)):
        second = net.offers[FROM_HUB, out]
        for at in range(inward):
            first = net.offers[TO_HUB, at]
            cost, board = first.cost + second.cost, first.arrive + lane.transfer
            if cost >= best or board > second.last_depart:
                continue
            if first.bus == second.bus and (first.bus != spare_row(net) or free < 2):
                continue
            if first.pure + lane.transfer + second.pure > lane.max_ride:
                continue
            cost += _tie_cost(net, group, max(second.arrive, board + second.pure) + CHANGE_SECONDS)
            cost += _move_cost(net, group, first.bus, second.bus)
            if cost < best:
                best, net.offers[_CHOSEN, 0], net.offers[_CHOSEN, 1] = cost, first, second
    return best


@compiled
def choose_buses(net: Net, group: int, budget: float) -> int:
    """Finds the best choice below `budget`. Returns its hub, the group's origin if it has none, or NONE."""
    lane, chosen, best, least_drop = net.lane, net.groups[group].origin, budget, NEVER
    free = _price_calls(net, group)
    if free > 0 and not net.buses[spare_row(net)].banned:
        best = _choose_solo(net, group, best)
    for bus in range(lane.top):
        least_drop = min(least_drop, net.buses[bus].drop_cost)
        if max(net.buses[bus].pick_cost, net.buses[bus].drop_cost) < best:
            best = _choose_whole_way(net, group, bus, 0.0, best)
    least_drop = max(0.0, min(least_drop, lane.bus_cost) if free > 0 else least_drop)
    for at in range(lane.hub_count):
        hub, before = net.hubs[at], best
        if lane.hub_shaped and free > 0:
            best = _choose_whole_way(net, group, _stand_in(net, hub), lane.bus_cost, best)
        if least_drop < best:
            best = _choose_change(net, group, hub, free, least_drop, best)
        chosen = hub if best < before else chosen
    lane.chosen_cost = best
    return int(chosen) if best < budget else NONE


@compiled
def _open_bus(net: Net, home: int) -> int:
    """An unused slot. Those of the starting plan's buses are kept for their own riders while others last."""
    if home != NONE and net.buses[home].length == 0:
        return home
    slots = spare_row(net)
    for step in range(slots):
        bus = (net.lane.first_new_slot + step) % slots
        if net.buses[bus].length == 0:
            break
    net.lane.top = max(net.lane.top, bus + 1)
    return int(bus)


@compiled
def _take_offer(net: Net, leg: int, origin: int, destination: int, hub: int) -> None:
    offer, record = net.offers[_CHOSEN, leg % 2], net.groups[leg // 2]
    bus, board, alight = offer.bus, offer.board // 2, offer.alight // 2
    if bus == _SOLO:
        bus, alight = _open_bus(net, record.home_first), record.solo_end - record.solo_start - 1
        for at in range(alight + 1):
            add_stop(net, bus, at, net.solos[record.solo_start + at])
            board = at if net.solos[record.solo_start + at] == origin else board
    else:
        if bus == spare_row(net):
            bus = _open_bus(net, NONE)
            add_stop(net, bus, 0, hub)
        if offer.alight % 2 == 0:
            add_stop(net, bus, alight, destination)
        if offer.board % 2 == 0:
            add_stop(net, bus, board, origin)
            alight += 1
    attach(net, leg, bus, board, alight)


@compiled
def insert_group(net: Net, group: int, budget: float) -> int:
    """PLACED, LEFT_OUT, or BROKEN if a failed attempt could not be taken back."""
    record, first, second = net.groups[group], net.legs[2 * group], net.legs[2 * group + 1]
    outcome, failures = LEFT_OUT, 0
    while outcome == LEFT_OUT and failures < _ATTEMPTS:
        hub = choose_buses(net, group, budget)
        if hub == NONE:
            break
        changes = net.offers[_CHOSEN, 1].bus != NONE
        _take_offer(net, 2 * group, record.origin, hub if changes else record.destination, hub)
        if changes:
            _take_offer(net, 2 * group + 1, hub, record.destination, hub)
            refresh(net, second.bus)
        refresh(net, first.bus)
        if settle(net):
            outcome = PLACED
            break
        blamed = net.offers[_CHOSEN, 1 if changes and uniform(net) < 0.5 else 0].bus
        net.buses[spare_row(net) if blamed == _SOLO else blamed].banned = True
        failures += 1
        remove_group(net, group)
        tidy_touched(net)
        if not retime(net):
            outcome = BROKEN
    if failures:
        for bus in range(net.lane.top):
            net.buses[bus].banned = False
        net.buses[spare_row(net)].banned = False
    return outcome
