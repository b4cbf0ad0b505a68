"""Ruin and recreate, with annealing. Costs are seconds of riding."""

from math import log

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled
from solver.special_needs.kernel.records import BROKEN, NOWHERE, Net, State
from solver.special_needs.kernel.routes import close_up, seat_child, unseat

_MOST_UNSEATED = 16
_CLASS_MOVE_CHANCE = 0.04
# Under a second of riding, so that a class moves only for a gain.
_MOVE_PRICE = 0.9
_PENALTY_GROWTH = 30


@compiled
def ruin(net: Net, state: State) -> None:
    """Unseats neighbours: any, or those of one program, or with the children next to them on the bus."""
    lane = net.lane
    centre = lane.schools + int(uniform(net) * len(net.queue))
    if lane.waiting and uniform(net) < 0.5:
        centre = net.queue[int(uniform(net) * lane.waiting)]
    kind, wanted = uniform(net), lane.waiting + 2 + int(uniform(net) * _MOST_UNSEATED)
    for rank in range(len(net.queue)):
        child = net.near[centre, rank]
        route = state.seats[child].route
        if lane.waiting >= wanted:
            break
        if route == NOWHERE or (kind < 0.3 and net.places[child].program != net.places[centre].program):
            continue
        if kind > 0.5 and not net.touched[route]:
            size, reach, own = state.routes[route].size, 1 + int(uniform(net) * 10), 0
            while state.stops[route, own].place != child:
                own += 1
            first = own - int(uniform(net) * reach)
            for at in range(max(0, first), min(size, first + reach)):
                if state.stops[route, at].place >= lane.schools:
                    unseat(net, state, state.stops[route, at].place)
        elif kind <= 0.5:
            unseat(net, state, child)


@compiled
def move_class(net: Net, state: State) -> bool:
    """Moves a child's class to a school near that child, in exchange for another if that school is full."""
    lane, rooms = net.lane, state.rooms
    child = lane.schools + int(uniform(net) * len(net.queue))
    old, program, new = state.seats[child].school, net.places[child].program, NOWHERE
    for _ in range(1 + int(uniform(net) * lane.schools / 2)):
        school = int(uniform(net) * lane.schools)
        if school != old and (new == NOWHERE or net.drive[child, school] < net.drive[child, new]):
            new = school
    if new == NOWHERE or state.seats[child].route == NOWHERE:
        return False
    used, other = 0, NOWHERE
    for kind in range(rooms.shape[1]):
        used += rooms[new, kind].classes
        if rooms[new, kind].classes and uniform(net) * used < rooms[new, kind].classes:
            other = kind
    if used < net.places[new].rooms:
        other = NOWHERE
    elif other == NOWHERE or other == program:  # noqa: SIM109
        return False
    for back in range(2):
        kind, source, target = other if back else program, new if back else old, old if back else new
        if kind == NOWHERE:
            continue
        left, joined = rooms[source, kind], rooms[target, kind]
        lane.moved += (joined.classes >= joined.today) - (left.classes > left.today)
        left.classes -= 1
        joined.classes += 1
        for pupil in range(lane.schools, len(net.places)):
            if net.places[pupil].program == kind and state.seats[pupil].school == source:
                unseat(net, state, pupil)
        if left.fixed or joined.fixed or left.taken > left.classes * left.size:
            return False
    is_allowed: bool = lane.moved <= lane.max_moved
    return is_allowed


@compiled
def recreate(net: Net, state: State) -> bool:
    waiting, queue = net.lane.waiting, net.queue
    for route in range(len(net.touched)):
        if net.touched[route] and close_up(net, state, route) == BROKEN:
            return False
    hardest_first = uniform(net) < 0.4
    for at in range(waiting):
        pick = at + int(uniform(net) * (waiting - at))
        for other in range(at, waiting if hardest_first else at):
            if net.places[queue[other]].penalty > net.places[queue[pick]].penalty:
                pick = other
        queue[at], queue[pick] = queue[pick], queue[at]
        seat_child(net, state, queue[at])
    return True


@compiled
def copy(net: Net, source: State, target: State) -> None:
    """Copies the touched routes, and every seat and room."""
    for route in range(len(net.touched)):
        if net.touched[route]:
            target.routes[route] = source.routes[route]
            for at in range(source.routes[route].size):
                target.stops[route, at] = source.stops[route, at]
    for place in range(len(source.seats)):
        target.seats[place] = source.seats[place]
    for school in range(source.rooms.shape[0]):
        for program in range(source.rooms.shape[1]):
            target.rooms[school, program] = source.rooms[school, program]


@compiled
def score(net: Net, state: State) -> float:
    """The cost with penalties. Queues the children who are left out."""
    lane = net.lane
    total: float = _MOVE_PRICE * lane.moved
    for route in range(len(net.touched)):
        total += state.routes[route].cost
    lane.waiting = 0
    for child in range(lane.schools, len(net.places)):
        if state.seats[child].route == NOWHERE:
            total += net.places[child].penalty
            net.queue[lane.waiting] = child
            lane.waiting += 1
    return total


def anneal(net: Net, state: State, kept: State, best: State, rounds: int) -> None:
    """`state` and `kept` are equal before and after. `best` is the best plan that leaves nobody out."""
    lane = net.lane
    for _ in range(rounds):
        for at in range(lane.waiting):
            net.places[net.queue[at]].penalty += _PENALTY_GROWTH
        for route in range(len(net.touched)):
            net.touched[route] = False
        bar, moved = score(net, state) - lane.temperature * log(1 - uniform(net)), lane.moved
        is_sound = True
        if lane.max_moved and uniform(net) < _CLASS_MOVE_CHANCE:
            is_sound = move_class(net, state)
        else:
            ruin(net, state)
        cost = score(net, state) if is_sound and recreate(net, state) else BROKEN
        if cost > bar:
            copy(net, kept, state)
            lane.moved = moved
            score(net, state)
            continue
        copy(net, state, kept)
        if lane.waiting == 0 and cost < lane.best_rank[0]:
            lane.best_rank[0], lane.has_best = cost, True
            for route in range(len(net.touched)):
                net.touched[route] = True
            copy(net, state, best)
