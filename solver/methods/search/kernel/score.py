"""How good an answer is: an energy for annealing, and the exact rank that decides which is best."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.parking import stagger
from solver.methods.search.kernel.pay import idle_cost
from solver.methods.search.kernel.records import NEVER, NONE, RANK_TERMS, Net
from solver.methods.search.kernel.routes import is_placed, keeps_its_vehicle, last_leg
from solver.methods.search.kernel.vehicles import count_fleet
from solver.model.units import CHANGE_SECONDS


@inlined
def absence_cost(net: Net, group: int) -> float:
    return float(net.lane.base_penalty + net.groups[group].penalty)


@compiled
def _moved_students(net: Net) -> int:
    moved = 0
    for at in range(len(net.groups) if net.lane.move_cost else 0):
        group, first, last = net.groups[at], net.legs[2 * at].bus, net.legs[last_leg(net, at)].bus
        if NONE not in (group.home_first, first) and not (
            (first, last) == (group.home_first, group.home_last)
            and keeps_its_vehicle(net, first, net.buses[first].vehicle)
            and keeps_its_vehicle(net, last, net.buses[last].vehicle)
        ):
            moved += net.legs[2 * at].students
    return moved


@compiled
def _late_students(net: Net) -> int:
    late = 0
    for at in range(len(net.groups) if net.lane.on_time else 0):
        leg = net.legs[last_leg(net, at)]
        if leg.bus != NONE and net.stops[leg.bus, leg.alight].arrive > net.groups[at].due:
            late += leg.students
    return late


@compiled
def _hubs_in_use(net: Net) -> int:
    count = 0
    for at in range(net.lane.hub_count):
        net.schools[net.hubs[at]].is_changed_at = False
    for at in range(len(net.groups) if net.lane.hub_cost else 0):
        leg = net.legs[2 * at + 1]
        if leg.bus != NONE:
            hub = net.schools[net.stops[leg.bus, leg.board].school]
            count, hub.is_changed_at = count + (not hub.is_changed_at), True
            if count == net.lane.hub_count:
                break
    return count


@compiled
def energy(net: Net, threshold: float) -> float:
    """Exact if it is within the threshold. Also counts `lane.waiting` and `lane.crowded`."""
    lane, total = net.lane, count_fleet(net)
    total += lane.move_cost * _moved_students(net) + lane.hub_cost * _hubs_in_use(net)
    total += lane.late_cost * _late_students(net)
    lane.waiting = lane.crowded = 0
    for group in range(len(net.groups)):
        if not is_placed(net, group):
            total += absence_cost(net, group)
            lane.waiting += 1
    if total > threshold:
        return 2 * NEVER
    idle = idle_cost(net, True) if lane.paid else 0.0
    if lane.parks:
        if total + idle > threshold:
            return 2 * NEVER
        lane.crowded = stagger(net)
        idle = idle_cost(net, False)
    return float(total + idle + lane.crowd_cost * lane.crowded)


@compiled
def outranks_best(net: Net) -> bool:
    """Whether a complete answer beats the lane's best. It leaves the answer's rank in `lane.rank`."""
    lane, buses, miles, loads, worth = net.lane, 0, 0, 0, 0.0
    for at in range(lane.top):
        bus = net.buses[at]
        if bus.length:
            vehicle = net.vehicles[bus.vehicle]
            own = max(0, bus.miles - vehicle.anyway)
            worth += vehicle.worth_bus + vehicle.worth_mile * own + vehicle.worth_second * bus.paid
            buses, miles, loads = buses + 1, miles + own, loads + bus.peak * bus.peak
    rank = lane.rank
    rank[1] = (
        worth
        + lane.worth_hub * _hubs_in_use(net)
        + lane.worth_of_cost * lane.move_cost * _moved_students(net)
    )
    if lane.has_best and not (lane.late_first or lane.on_time) and rank[1] > lane.best_rank[1]:
        return False
    late = seconds = 0
    for at in range(len(net.groups)):
        group, leg = net.groups[at], net.legs[last_leg(net, at)]
        arrive = net.stops[leg.bus, leg.alight].arrive
        late = max(late, arrive - group.due)
        seconds += leg.students * (arrive - group.ready + CHANGE_SECONDS * (last_leg(net, at) % 2))
    rank[0] = late if lane.late_first else _late_students(net)
    rank[2] = lane.second_term[0] * buses + lane.second_term[1] * miles
    rank[3], rank[4], rank[5] = late, seconds, loads
    for term in range(RANK_TERMS if lane.has_best else 0):
        if rank[term] != lane.best_rank[term]:
            return bool(rank[term] < lane.best_rank[term])
    return not lane.has_best
