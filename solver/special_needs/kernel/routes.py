"""Times a route, and takes children off and puts them on."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.special_needs.kernel.records import BROKEN, MAX_STOPS, NOWHERE, Net, State

_SKIP_CHANCE = 0.02


@compiled
def appraise(net: Net, state: State, route: int) -> float:
    """Sets a route's loads and departures, and returns its cost, or BROKEN if it breaks a rule."""
    lane, places, stops = net.lane, net.places, state.stops
    size, miles = state.routes[route].size, 0
    state.routes[route].cost, state.routes[route].slack = 0.0, 0
    if size == 0:
        return 0.0
    # Backward: the latest arrivals that meet every bell. Loads hold the change at each stop for now.
    latest = 1 << 30
    for at in range(size - 1, -1, -1):
        place = stops[route, at].place
        if at < size - 1:
            latest -= places[place].dwell + net.drive[place, stops[route, at + 1].place]
            miles += net.miles[place, stops[route, at + 1].place]
        stops[route, at].load = 0
        if place < lane.schools:
            latest = min(latest, places[place].bell)
            if latest < places[place].bell - lane.early:
                return BROKEN
            places[place].call = at
        else:
            change = 1 + (places[place].chair << 8)
            stops[route, at].load = change
            stops[route, places[state.seats[place].school].call].load -= change
        stops[route, at].time = stops[route, at].latest = latest
    if latest < 0:
        return BROKEN
    # Forward: with children aboard, the bus goes on as soon as the next school will take them.
    aboard, soonest, earliest = 0, 0, 0
    for at in range(size):
        place = stops[route, at].place
        if at:
            earliest += net.drive[stops[route, at - 1].place, place]
        earliest = max(earliest, places[place].bell - lane.early) + places[place].dwell
        stops[route, at].earliest = earliest
        if aboard:
            soonest += net.drive[stops[route, at - 1].place, place]
            if place < lane.schools:
                soonest = max(soonest, places[place].bell - lane.early)
            stops[route, at].time = soonest
        soonest = stops[route, at].time + places[place].dwell
        aboard += stops[route, at].load
        if (
            stops[route, at].load == 0
            or aboard >> 8 > lane.spaces
            or aboard % 256 - (aboard >> 8) > lane.seats
        ):
            return BROKEN
        stops[route, at].load, stops[route, at].chairs = aboard % 256, aboard >> 8
    # Backward again: nobody is picked up sooner than need be.
    riding, slack, arrival = 0, 0, 0
    for at in range(size - 1, -1, -1):
        place, leave = stops[route, at].place, stops[route, at].time
        if at < size - 1:
            leave = arrival - net.drive[place, stops[route, at + 1].place]
        if place < lane.schools:
            arrival = places[place].call = stops[route, at].time
            slack += stops[route, at].load * (leave - arrival - places[place].dwell)
        else:
            ride = places[state.seats[place].school].call - leave
            if ride > places[place].limit:
                return BROKEN
            riding += ride
            arrival = leave - places[place].dwell
        stops[route, at].time = leave
    cost: float = riding + lane.per_bus + lane.per_mile * miles
    state.routes[route].cost, state.routes[route].slack = cost, slack
    return cost


@compiled
def unseat(net: Net, state: State, child: int) -> None:
    """Queues a child. Its stop stays on the route until `close_up`."""
    seat, lane = state.seats[child], net.lane
    if seat.route != NOWHERE:
        net.touched[seat.route] = True
        if net.places[child].must == NOWHERE:
            state.rooms[seat.school, net.places[child].program].taken -= 1
        seat.route = NOWHERE
        net.queue[lane.waiting] = child
        lane.waiting += 1


@compiled
def close_up(net: Net, state: State, route: int) -> float:
    """Drops the homes of unseated children, and the calls at schools where nobody then gets off."""
    schools, size = net.lane.schools, 0
    for school in range(schools):
        net.places[school].call = 0
    for at in range(state.routes[route].size):
        place = state.stops[route, at].place
        if place < schools:
            keep, net.places[place].call = net.places[place].call > 0, 0
        else:
            keep = state.seats[place].route == route
            net.places[state.seats[place].school].call += keep
        if keep:
            state.stops[route, size].place = place
            size += 1
    state.routes[route].size = size
    cost: float = appraise(net, state, route)
    return cost


@compiled
def splice(state: State, route: int, into: int, child: int, board: int, alight: int) -> None:
    """Copies a route with the home before stop `board` and the school at, or else before, stop `alight`."""
    stops, size, school = state.stops, state.routes[route].size, state.seats[child].school
    extra = 1 if alight < size and stops[route, alight].place == school else 2
    for at in range(size - 1, -1, -1):
        stops[into, at + (extra if at >= alight else 1 if at >= board else 0)].place = stops[route, at].place
    stops[into, board].place, stops[into, alight + 1].place = child, school
    state.routes[into].size = size + extra


@inlined
def is_full(net: Net, state: State, route: int, at: int, chair: int) -> bool:
    stop, lane = state.stops[route, at], net.lane
    full: bool = stop.chairs >= lane.spaces if chair else stop.load - stop.chairs >= lane.seats
    return full


@compiled
def seat_child(net: Net, state: State, child: int) -> None:
    """Gives a child the cheapest school and ride, if there is one. Only promising places are timed."""
    me, drive, stops, places = net.places[child], net.drive, state.stops, net.places
    scratch, best, choice = len(state.routes) - 1, BROKEN / 2, (NOWHERE, 0, 0, 0)
    early = net.lane.early
    for school in range(net.lane.schools):
        room = state.rooms[school, me.program]
        if school != me.must and (me.must != NOWHERE or room.taken >= room.classes * room.size):
            continue
        state.seats[child].school, tried_empty = school, False
        for route in range(scratch):
            size, slack = state.routes[route].size, state.routes[route].slack
            if size > MAX_STOPS - 2 or (size == 0 and tried_empty):
                continue
            tried_empty |= size == 0
            for board in range(size + 1):
                if board and is_full(net, state, route, board - 1, me.chair):
                    continue
                before = stops[route, max(0, board - 1)].place
                clock = me.dwell + (stops[route, board - 1].earliest + drive[before, child] if board else 0)
                load = stops[route, board - 1].load if board else 0
                # `delay` is the others' added riding, and `ride` the child's own, on leaving `last`.
                last, ride = child, 0
                delay = load * (drive[before, child] + me.dwell) - slack
                for alight in range(board, size + 1):
                    after = stops[route, min(alight, size - 1)].place if size else school
                    direct = drive[before, after] if load else 0
                    guess = delay + ride + drive[last, school] + load * (drive[last, school] - direct)
                    is_call = alight < size and after == school
                    if load and not is_call:
                        guess += load * (places[school].dwell + drive[school, after])
                    arrival, due = (
                        max(clock + drive[last, school], places[school].bell - early),
                        places[school].bell,
                    )
                    if alight < size:
                        onward = 0 if is_call else places[school].dwell + drive[school, after]
                        due = min(due, stops[route, alight].latest - onward)
                    if (
                        guess < best
                        and arrival <= due
                        and ride + drive[last, school] <= me.limit
                        and uniform(net) > _SKIP_CHANCE
                    ):
                        splice(state, route, scratch, child, board, alight)
                        added = appraise(net, state, scratch) - state.routes[route].cost
                        if added < best:
                            best, choice = added, (route, school, board, alight)
                    if is_call or alight == size or is_full(net, state, route, alight, me.chair):
                        break
                    clock = max(clock + drive[last, after], places[after].bell - early)
                    if clock > stops[route, alight].latest:
                        break
                    clock += places[after].dwell
                    delay += load * (drive[last, after] - direct)
                    ride += drive[last, after] + places[after].dwell
                    if delay + ride >= best or ride > me.limit:
                        break
                    last, before, load = after, after, stops[route, alight].load
    route, school, board, alight = choice
    if route != NOWHERE:
        state.seats[child].school, state.seats[child].route = school, route
        state.rooms[school, me.program].taken += me.must == NOWHERE
        net.touched[route] = True
        splice(state, route, route, child, board, alight)
        appraise(net, state, route)
