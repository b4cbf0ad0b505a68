"""How good an answer is: an energy for annealing, and the exact rank that decides which is best."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, RANK_TERMS, Net
from solver.methods.search.kernel.routes import is_placed, last_leg
from solver.model.units import CHANGE_SECONDS


@inlined
def absence_cost(net: Net, group: int) -> float:
    return float(net.lane.base_penalty + net.groups[group].penalty)


@compiled
def fleet_energy(net: Net) -> float:
    lane, energy = net.lane, 0.0
    for at in range(lane.top):
        bus = net.buses[at]
        if bus.length:
            energy += lane.bus_energy + bus.miles
    return energy


@compiled
def moved_students(net: Net) -> int:
    moved = 0
    for at in range(len(net.groups) if net.lane.move_cost else 0):
        group, first, last = net.groups[at], net.legs[2 * at], net.legs[last_leg(net, at)]
        if NONE not in (group.home_first, first.bus) and (first.bus, last.bus) != (
            group.home_first,
            group.home_last,
        ):
            moved += first.students
    return moved


@compiled
def energy(net: Net) -> float:
    """Also counts the groups that have no bus, in `lane.waiting`."""
    total, net.lane.waiting = fleet_energy(net) + net.lane.move_cost * moved_students(net), 0
    for group in range(len(net.groups)):
        if not is_placed(net, group):
            total += absence_cost(net, group)
            net.lane.waiting += 1
    return float(total)


@compiled
def outranks_best(net: Net) -> bool:
    """Whether a complete answer beats the lane's best. It leaves the answer's rank in `lane.rank`."""
    lane, buses, miles, loads = net.lane, 0, 0, 0
    for at in range(lane.top):
        bus = net.buses[at]
        buses, miles, loads = buses + (bus.length > 0), miles + bus.miles, loads + bus.peak * bus.peak
    rank, moves = lane.rank, lane.move_cost * moved_students(net)
    rank[1] = lane.terms[0] * buses + lane.terms[1] * miles
    if moves:
        rank[1] += moves * (lane.terms[1] if lane.terms[1] else lane.terms[0] / lane.bus_cost)
    if lane.has_best and not lane.late_first and rank[1] > lane.best_rank[1]:
        return False
    late = seconds = 0
    for at in range(len(net.groups)):
        group, leg = net.groups[at], net.legs[last_leg(net, at)]
        arrive = net.stops[leg.bus, leg.alight].arrive
        late = max(late, arrive - group.due)
        seconds += leg.students * (arrive - group.ready + CHANGE_SECONDS * (last_leg(net, at) % 2))
    rank[0], rank[2] = late if lane.late_first else 0, lane.terms[2] * buses + lane.terms[3] * miles
    rank[3], rank[4], rank[5] = late, seconds, loads
    for term in range(RANK_TERMS if lane.has_best else 0):
        if rank[term] != lane.best_rank[term]:
            return bool(rank[term] < lane.best_rank[term])
    return not lane.has_best
