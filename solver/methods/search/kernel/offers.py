"""The ways that one bus could carry a group from one school to another.

Each check uses only this bus's earliest and latest times. That rules out nearly every bad offer; the few that
fail through other buses are caught when the times settle.
"""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import MAX_OFFERS, Net
from solver.methods.search.kernel.shapes import may_add
from solver.model.units import END_OF_DAY

NEVER = 1e18
# The rows of Net.offers.
WHOLE_WAY, TO_HUB, FROM_HUB = range(3)
# Overlooking an offer now and then keeps the search from rebuilding what it has just taken apart.
_BLINK = 0.01


@inlined
def road_cost(net: Net, here: int, there: int) -> float:
    return float(net.roads[here, there].miles)


@inlined
def call_cost(net: Net, bus: int, school: int, ready: int, due: int) -> float:
    """The least that it costs a bus to be at a school between two times: a floor under any offer that needs
    it.
    """
    length, least, dwell = net.buses[bus].length, NEVER, net.lane.stop
    for at in range(length + 1):
        arrive, leave, cost = 0, ready, 0.0
        if at:
            before = net.stops[bus, at - 1]
            if before.school == school and before.arrive <= due and before.last_depart >= ready:
                return 0.0
            arrive = before.depart + net.roads[before.school, school].drive
            if arrive > due:
                continue
            leave, cost = max(ready, arrive + dwell), road_cost(net, before.school, school)
        if at < length:
            after = net.stops[bus, at]
            if leave + net.roads[school, after.school].drive > after.last_arrive:
                continue
            cost += road_cost(net, school, after.school)
            if at:
                cost -= road_cost(net, net.stops[bus, at - 1].school, after.school)
        least = min(least, cost)
    return least


@inlined
def _detour_fits(net: Net, bus: int, at: int, seconds: int) -> bool:
    """Whether the ride limit allows `seconds` of driving and stopping in place of the leg into stop `at`."""
    if at == 0:
        return True
    before = net.stops[bus, at - 1]
    return bool(seconds - net.roads[before.school, net.stops[bus, at].school].drive <= before.spare_ride)


@compiled
def find_offers(
    net: Net, bus: int, origin: int, destination: int, ready: int, due: int, students: int,
    base_cost: float, budget: float, row: int, count: int,
) -> int:  # fmt: skip
    """Adds this bus's offers below `budget` to the `count` already in a row of Net.offers.

    Returns the new count.
    """
    lane, length = net.lane, net.buses[bus].length
    for board in range(2 * length + 1):
        first = (board + 1) // 2  # the first old stop after boarding
        time, cost, last_depart, lead = ready, base_cost, END_OF_DAY, 0
        if board % 2:
            stop = net.stops[bus, first - 1]
            if stop.school != origin:
                continue
            time, last_depart = max(ready, stop.depart), stop.last_depart
        elif first:
            before = net.stops[bus, first - 1]
            lead = net.roads[before.school, origin].drive + lane.stop
            time = max(ready, before.depart + lead)
            cost += road_cost(net, before.school, origin)
        if lane.together and board % 2 == 0:
            time, last_depart = max(time, net.schools[origin].meet_early), net.schools[origin].meet_late
        if time > last_depart or time + net.roads[origin, destination].quickest > due:
            continue
        here, pure = origin, 0
        for at in range(first, length + 1):
            if at and net.stops[bus, at - 1].load + students > lane.seats:
                break
            if 0 < at < length:
                cost -= road_cost(net, net.stops[bus, at - 1].school, net.stops[bus, at].school)
            # Alight at stop `at` if it is the destination, or else at a new stop before it.
            exists = at < length and net.stops[bus, at].school == destination
            drive = net.roads[here, destination].drive
            limit, total, fits = due, cost + road_cost(net, here, destination), True
            if exists:
                limit = min(due, net.stops[bus, at].last_arrive)
                fits = _detour_fits(net, bus, at, lead + drive)
            elif at < length:
                after = net.stops[bus, at]
                onward = lane.stop + net.roads[destination, after.school].drive
                limit = min(due, after.last_arrive - onward)
                if lane.together:
                    hub = net.schools[destination]
                    in_time = hub.meet_early - lane.stop <= after.last_arrive - onward
                    limit = min(limit, hub.meet_late - lane.stop) if in_time else 0
                total += road_cost(net, destination, after.school)
                fits = _detour_fits(net, bus, at, lead + drive + onward)
            alight = 2 * at + (1 if exists else 0)
            if (
                time + drive <= limit
                and total < budget
                and fits
                and pure + drive <= lane.max_ride
                and uniform(net) > _BLINK
                and may_add(net, bus, origin, board, destination, alight)
            ):
                slot = count
                if count == MAX_OFFERS:  # the dearest makes way
                    slot = 0
                    for other in range(count):
                        slot = other if net.offers[row, other].cost > net.offers[row, slot].cost else slot
                count = min(MAX_OFFERS, count + 1)
                offer = net.offers[row, slot]
                offer.bus, offer.board, offer.alight, offer.cost = bus, board, alight, total
                offer.arrive, offer.pure = time + drive, pure + drive
                offer.last_depart = min(last_depart, limit - pure - drive)
                if row == WHOLE_WAY:
                    budget = total + 1
            if exists or at == length:
                break
            # Stay aboard through stop `at`.
            stop = net.stops[bus, at]
            drive = net.roads[here, stop.school].drive
            cost += road_cost(net, here, stop.school)
            if time + drive > stop.last_arrive or (cost >= budget and lane.prunes):
                break
            if not _detour_fits(net, bus, at, lead + drive):
                break
            last_depart = min(last_depart, stop.last_arrive - pure - drive)
            here, lead = stop.school, 0
            time, pure = max(time + drive + lane.stop, stop.depart), pure + drive + lane.stop
            if time + net.roads[here, destination].quickest > due:
                break
    return count
