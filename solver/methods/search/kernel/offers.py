"""The ways that one bus could carry a group from one school to another.

Each check uses only this bus's earliest and latest times. That rules out nearly every bad offer; the few that
fail through other buses are caught when the times settle.
"""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import MAX_OFFERS, NEVER, Net
from solver.methods.search.kernel.shapes import may_add
from solver.model.units import END_OF_DAY, NO_ROAD

# The rows of Net.offers.
WHOLE_WAY, TO_HUB, FROM_HUB = range(3)
# Overlooking an offer now and then keeps the search from rebuilding what it has just taken apart.
_BLINK = 0.01


@compiled
def _measure_detour(net: Net, bus: int, school: int) -> None:
    record, detour = net.buses[bus], net.detours[school, bus]
    home = net.roads[school, net.vehicles[record.vehicle].home]
    there, least = home.miles_back, NO_ROAD
    for at in range(record.length):
        stop = net.stops[bus, at]
        road = net.roads[school, stop.school]
        least, there = (
            min(least, 0 if stop.school == school else there + road.miles - stop.miles_in),
            road.miles_back,
        )
    least = min(least, there + home.miles - record.miles_home)
    detour.shape, detour.miles = record.shape, least


@inlined
def detour_cost(net: Net, bus: int, school: int) -> float:
    """The least that it costs a bus to call at a school at any time. It is remembered for each route."""
    if net.detours[school, bus].shape != net.buses[bus].shape:
        _measure_detour(net, bus, school)
    return float(net.detours[school, bus].miles * net.vehicles[net.buses[bus].vehicle].per_mile)


@inlined
def call_cost(net: Net, bus: int, school: int, ready: int, due: int) -> float:
    """The least that it costs a bus to be at a school between two times."""
    record, least = net.buses[bus], NO_ROAD
    vehicle = net.vehicles[record.vehicle]
    home = net.roads[school, vehicle.home]
    there, arrive = home.miles_back, vehicle.free + home.drive_back
    for at in range(record.length):
        stop = net.stops[bus, at]
        if stop.school == school and stop.arrive <= due and stop.last_depart >= ready:
            return 0.0
        road = net.roads[school, stop.school]
        if (
            arrive <= due
            and max(ready, arrive + (net.lane.stop if at else 0)) + road.drive <= stop.last_arrive
        ):
            least = min(least, there + road.miles - stop.miles_in)
        there, arrive = road.miles_back, stop.depart + road.drive_back
    if arrive <= due and max(ready, arrive) + home.drive <= vehicle.due:
        least = min(least, there + home.miles - record.miles_home)
    return NEVER if least >= NO_ROAD // 2 else float(vehicle.per_mile * least)


@inlined
def _detour_fits(net: Net, bus: int, at: int, seconds: int) -> bool:
    """Whether the ride limit allows `seconds` of driving and stopping in place of the leg into stop `at`."""
    if at == 0 or net.lane.max_ride == NO_ROAD:
        return True
    return bool(seconds - net.stops[bus, at].drive_in <= net.stops[bus, at - 1].spare_ride)


@inlined
def _slot(net: Net, row: int, count: int) -> int:
    """Where the next offer goes. In a full row, the dearest makes way."""
    slot = count if count < MAX_OFFERS else 0
    for other in range(count if count == MAX_OFFERS else 0):
        slot = other if net.offers[row, other].cost > net.offers[row, slot].cost else slot
    return slot


@compiled
def find_offers(
    net: Net, bus: int, group: int, origin: int, destination: int, ready: int, due: int,
    base_cost: float, budget: float, row: int, count: int,
) -> int:  # fmt: skip
    """Adds this bus's offers below `budget` to the `count` already in a row of Net.offers.

    Returns the new count. Pay is counted on driving and stopping, which is a floor under it.
    """
    lane, record, riders = net.lane, net.buses[bus], net.legs[2 * group]
    length, vehicle = record.length, net.vehicles[record.vehicle]
    seats, chairs = vehicle.seats - riders.students, vehicle.chairs - riders.chairs
    if seats < 0 or chairs < 0:
        return count
    opens, slower = 0 if row == TO_HUB else net.groups[group].opens, lane.per_child * riders.students
    dwell, unpaid = lane.stop + slower, max(0, vehicle.minimum - record.work)
    quickest = net.roads[origin, destination].quickest
    for board in range(2 * length + 1):
        first = (board + 1) // 2  # the first old stop after boarding
        time, miles, seconds, last_depart, lead = ready, 0, -unpaid, END_OF_DAY, 0
        passed = net.stops[bus, first - 1].school if first else vehicle.home
        if board % 2:
            if passed != origin:
                continue
            stop = net.stops[bus, first - 1]
            time, last_depart = max(ready, stop.depart, stop.arrive + stop.dwell + slower), stop.last_depart
        else:
            road = net.roads[passed, origin]
            miles, seconds, lead = (
                road.miles,
                seconds + road.drive + dwell,
                road.drive + dwell if first else 0,
            )
            time = max(ready, net.stops[bus, first - 1].depart + lead if first else vehicle.free + road.drive)
            if lane.together:
                time, last_depart = max(time, net.schools[origin].meet_early), net.schools[origin].meet_late
        if time > last_depart or time + quickest > due:
            continue
        here, pure = origin, 0
        for at in range(first, length + 1):
            if at and (net.stops[bus, at - 1].load > seats or net.stops[bus, at - 1].chairs > chairs):
                break
            after = net.stops[bus, at].school if at < length else vehicle.home
            miles, seconds = miles - net.roads[passed, after].miles, seconds - net.roads[passed, after].drive
            # Alight at stop `at` if it is the destination, or else at a new stop before it.
            exists, road = after == destination, net.roads[here, destination]
            limit, all_miles, all_seconds, onward = due, miles + road.miles, seconds + road.drive, 0
            if exists:
                stop = net.stops[bus, at]
                limit = min(due, stop.last_arrive)
                if slower and at < length - 1:
                    limit = min(limit, stop.last_depart - stop.dwell - slower)
            else:
                onward = net.roads[destination, after].drive
                all_miles, all_seconds = (
                    all_miles + net.roads[destination, after].miles,
                    all_seconds + onward + dwell,
                )
                if at < length:
                    onward += dwell
                    limit = min(due, net.stops[bus, at].last_arrive - onward)
                    if lane.together:
                        hub = net.schools[destination]
                        in_time = hub.meet_early - dwell <= net.stops[bus, at].last_arrive - onward
                        limit = min(limit, hub.meet_late - dwell) if in_time else 0
                else:
                    limit = min(due, vehicle.due - onward)
            cost = base_cost + vehicle.per_mile * all_miles + vehicle.per_second * max(0, all_seconds)
            arrive, alight = max(time + road.drive, opens), 2 * at + (1 if exists else 0)
            if (
                cost < budget
                and arrive <= limit
                and pure + road.drive <= lane.max_ride
                and (at == length or _detour_fits(net, bus, at, lead + road.drive + onward))
                and uniform(net) > _BLINK
                and may_add(net, bus, origin, board, destination, alight)
            ):
                offer, count = net.offers[row, _slot(net, row, count)], min(MAX_OFFERS, count + 1)
                offer.bus, offer.vehicle, offer.board, offer.alight = bus, record.vehicle, board, alight
                offer.cost, offer.arrive, offer.pure = cost, arrive, pure + road.drive
                offer.last_depart = min(last_depart, limit - pure - road.drive)
                if row == WHOLE_WAY:
                    budget = cost + 1
            if exists or at == length:
                break
            # Stay aboard through stop `at`.
            stop, road = net.stops[bus, at], net.roads[here, after]
            miles, seconds = miles + road.miles, seconds + road.drive
            if time + road.drive > stop.last_arrive or not _detour_fits(net, bus, at, lead + road.drive):
                break
            if lane.prunes and base_cost + vehicle.per_mile * miles >= budget:
                break
            last_depart = min(last_depart, stop.last_arrive - pure - road.drive)
            here, passed, lead = after, after, 0
            time, pure = max(time + road.drive + stop.dwell, stop.depart), pure + road.drive + stop.dwell
            if time + net.roads[here, destination].quickest > due:
                break
    return count
