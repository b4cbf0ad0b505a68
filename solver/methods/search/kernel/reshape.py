"""Changes to the order of stops that removing and inserting groups would seldom find."""

from solver.methods.compiled.chance import below, uniform, wobble
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NEVER, NONE, Net
from solver.methods.search.kernel.routes import add_stop, attach, detach, refresh, remove_group
from solver.methods.search.kernel.shapes import calls_at, spare_row
from solver.methods.search.kernel.vehicles import home


@inlined
def _link_cost(net: Net, bus: int, at: int, other: int, other_at: int) -> float:
    """The miles between two stops. Past an end of the route is the first bus's home."""
    here = net.stops[bus, at].school if at >= 0 else home(net, bus)
    there = net.stops[other, other_at].school if other_at < net.buses[other].length else home(net, bus)
    return float(net.roads[here, there].miles)


@inlined
def _homecoming(net: Net, bus: int, cut: int, taker: int) -> float:
    """What it adds to the trip home if another bus drives the stops from `cut` on."""
    last = net.stops[bus, net.buses[bus].length - 1].school
    added = net.roads[last, home(net, taker)].miles - net.roads[last, home(net, bus)].miles
    return float(added) if cut < net.buses[bus].length else 0.0


@compiled
def swap_runs(net: Net, bus: int) -> bool:
    """Exchanges two neighbouring runs of a bus's stops, where nobody rides from the first to the second."""
    length, scratch = net.buses[bus].length, spare_row(net)
    # In the scratch row, `users` is the last stop at which anyone boards for this one, before `middle`.
    middle = 1 + below(net, length - 1)
    for at in range(middle, length):
        net.stops[scratch, at].users = NONE
    at = net.buses[bus].first_leg
    while at != NONE:
        leg = net.legs[at]
        if leg.board < middle <= leg.alight:
            net.stops[scratch, leg.alight].users = max(net.stops[scratch, leg.alight].users, leg.board)
        at = leg.next
    best, best_start, best_end, least_start = NEVER, NONE, NONE, 0
    for end in range(middle + 1, length + 1):
        least_start = max(least_start, net.stops[scratch, end - 1].users + 1)
        common = _link_cost(net, bus, middle - 1, bus, end) - _link_cost(net, bus, end - 1, bus, end)
        for start in range(least_start, middle):
            change = common + _link_cost(net, bus, start - 1, bus, middle)
            change += _link_cost(net, bus, end - 1, bus, start) - _link_cost(net, bus, start - 1, bus, start)
            change += wobble(net, net.lane.temperature) - uniform(net)
            if change < best:
                best, best_start, best_end = change, start, end
    if best_start == NONE:
        return False
    forward, back = best_end - middle, middle - best_start
    for at in range(best_start, best_end):
        net.stops[scratch, at + (forward if at < middle else -back)] = net.stops[bus, at]
    for at in range(best_start, best_end):
        net.stops[bus, at] = net.stops[scratch, at]
    at = net.buses[bus].first_leg
    while at != NONE:
        leg = net.legs[at]
        if best_start <= leg.board < best_end:
            leg.board += forward if leg.board < middle else -back
        if best_start <= leg.alight < best_end:
            leg.alight += forward if leg.alight < middle else -back
        at = leg.next
    net.buses[bus].touched = True
    return True


@compiled
def _hand_over_tail(net: Net, bus: int, cut: int, taker: int, taker_cut: int, shared: bool) -> None:
    """Moves the stops from `cut` on, and their riders, to another bus. Riders across the cut come off.

    With `shared`, both buses are at one school just before their cuts, so whoever boards there moves too.
    """
    at = net.buses[bus].first_leg
    while at != NONE:
        leg = net.legs[at]
        following, shift = leg.next, taker_cut - cut
        if leg.bus == bus and leg.alight >= cut:
            if leg.board >= cut - (1 if shared else 0):
                detach(net, at)
                attach(net, at, taker, leg.board + shift, leg.alight + shift)
            else:
                remove_group(net, at // 2)
        at = following
    for at in range(cut, net.buses[bus].length):
        net.stops[taker, taker_cut + at - cut] = net.stops[bus, at]
    net.buses[taker].length = taker_cut + net.buses[bus].length - cut
    net.buses[bus].length = cut
    net.buses[bus].touched = net.buses[taker].touched = True


@compiled
def _may_join(net: Net, bus: int, cut: int, other: int, other_cut: int) -> bool:
    """Whether one bus's stops before its cut can be followed by another's from its cut on."""
    length = net.buses[other].length
    if cut + length - other_cut > net.stops.shape[1]:
        return False
    if other_cut == length:
        return True
    head, tail = net.stops[bus, cut - 1], net.stops[other, other_cut]
    if head.depart + net.roads[head.school, tail.school].drive > tail.last_arrive:
        return False
    for at in range(other_cut, length if net.lane.circuit else 0):
        if calls_at(net, bus, net.stops[other, at].school, 0, cut):
            return False
    return True


@compiled
def _has_pinned_riders(net: Net, bus: int) -> bool:
    at = net.buses[bus].first_leg
    while at != NONE and not net.groups[at // 2].pinned:
        at = net.legs[at].next
    return bool(at != NONE)


@compiled
def swap_tails(net: Net, bus: int) -> bool:
    """Two buses exchange the rest of their routes, at a hub where they meet or where they pass close by."""
    cut = 1 + below(net, net.buses[bus].length)
    best, partner, partner_cut = NEVER, NONE, NONE
    for other in range(net.lane.top):
        if other == bus or net.buses[other].locked or net.buses[other].length == 0:
            continue
        # A bus that has finished may take over the whole of another's route.
        for at in range(0 if cut == net.buses[bus].length else 1, net.buses[other].length + 1):
            if cut == net.buses[bus].length and at == net.buses[other].length:
                continue
            change = _link_cost(net, bus, cut - 1, other, at) + _link_cost(net, other, at - 1, bus, cut)
            change -= _link_cost(net, bus, cut - 1, bus, cut) + _link_cost(net, other, at - 1, other, at)
            change += _homecoming(net, bus, cut, other) + _homecoming(net, other, at, bus)
            change += wobble(net, net.lane.temperature) - uniform(net) - (0 if at else net.lane.bus_cost)
            if change < best and _may_join(net, bus, cut, other, at) and _may_join(net, other, at, bus, cut):
                best, partner, partner_cut = change, other, at
    if partner == NONE or _has_pinned_riders(net, bus) or _has_pinned_riders(net, partner):
        return False
    shared = partner_cut > 0 and net.stops[bus, cut - 1].school == net.stops[partner, partner_cut - 1].school
    scratch = spare_row(net)
    _hand_over_tail(net, bus, cut, scratch, 1, shared)
    _hand_over_tail(net, partner, partner_cut, bus, cut, shared)
    _hand_over_tail(net, scratch, 1, partner, partner_cut, shared)
    for group in range(len(net.groups)):
        if net.legs[2 * group].bus == net.legs[2 * group + 1].bus:
            remove_group(net, group)  # it would change from a bus to that same bus
    return True


@compiled
def add_shortcut(net: Net, bus: int) -> bool:
    """Routes one leg past a school where that is shorter or quicker, which some travel tables allow."""
    length = net.buses[bus].length
    at = 1 + below(net, length - 1)
    here, there = net.stops[bus, at - 1].school, net.stops[bus, at].school
    by_time, start = uniform(net) < 0.3, below(net, len(net.schools))
    for step in range(len(net.schools) if length < net.stops.shape[1] else 0):
        school = (start + step) % len(net.schools)
        straight, first, second = net.roads[here, there], net.roads[here, school], net.roads[school, there]
        quicker = first.drive + net.lane.stop + second.drive < straight.drive
        saves = quicker if by_time else first.miles + second.miles < straight.miles
        if saves and not (net.lane.circuit and calls_at(net, bus, school, 0, length)):
            add_stop(net, bus, at, school)
            refresh(net, bus)
            return True
    return False
