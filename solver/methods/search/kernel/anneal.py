"""The loop: take some of the answer apart, rebuild it, and keep the result or go back."""

from math import log

from solver.methods.compiled.chance import below, uniform
from solver.methods.compiled.compiling import compiled
from solver.methods.search.kernel.choices import place_group, restore_choices
from solver.methods.search.kernel.insertion import BROKEN, PLACED
from solver.methods.search.kernel.offers import NEVER
from solver.methods.search.kernel.records import RANK_TERMS, Net, State
from solver.methods.search.kernel.reshape import add_shortcut, swap_runs, swap_tails
from solver.methods.search.kernel.routes import is_placed, refresh
from solver.methods.search.kernel.ruin import clear_string, resplit, ruin
from solver.methods.search.kernel.score import absence_cost, energy, fleet_energy, outranks_best
from solver.methods.search.kernel.timing import retime, tidy_touched

_FILL_PER_ROUND = 10
_MOST_WAITING = 200
_DECAY_EVERY = 64


@compiled
def _copy(source: State, target: State, top: int) -> None:
    for bus in range(top):
        target.buses[bus] = source.buses[bus]
        for at in range(source.buses[bus].length):
            target.stops[bus, at] = source.stops[bus, at]
    for leg in range(len(source.legs)):
        target.legs[leg] = source.legs[leg]


@compiled
def _line_up(net: Net) -> int:
    """Lists the groups that have no bus in Net.waiting, in one of several orders. Returns how many."""
    count, method, start = 0, uniform(net), below(net, len(net.groups))
    for step in range(len(net.groups)):
        at = (start + step) % len(net.groups)
        if is_placed(net, at):
            continue
        group = net.groups[at]
        if group.parts > 1:
            resplit(net, group.first_part)
        trip = net.roads[group.origin, group.destination].quickest
        group.order = uniform(net)
        if method < 0.4:
            group.order = trip * (1 + 0.5 * group.order)
        elif method < 0.65:
            group.order = (group.penalty + 1) * (1 + group.order)
        elif method < 0.7:
            group.order += net.legs[2 * at].students
        place = count
        while place and net.groups[net.waiting[place - 1]].order < group.order:
            net.waiting[place] = net.waiting[place - 1]
            place -= 1
        net.waiting[place] = at
        count += 1
        if count == _MOST_WAITING:
            break
    return count


@compiled
def _recreate(net: Net, threshold: float, may_give_up: bool) -> bool:
    """Inserts the waiting groups. It gives up as soon as the result is sure to be turned down."""
    absences = 0.0
    for at in range(_line_up(net)):
        group = net.waiting[at]
        outcome = place_group(net, group)
        if outcome != PLACED:
            absences += absence_cost(net, group)
        if outcome == BROKEN or (may_give_up and absences + fleet_energy(net) > threshold):
            return False
    return True


@compiled
def _change(net: Net, threshold: float) -> bool:
    """One move. False if it left no valid answer, or one sure to be above the threshold."""
    lane, move = net.lane, uniform(net)
    bus = net.legs[2 * below(net, len(net.groups))].bus
    reshapes = bus >= 0 and not net.buses[bus].locked and move < lane.reshape_share
    if not reshapes:
        ruin(net)
        tidy_touched(net)
        return retime(net) and _recreate(net, threshold, lane.prunes)
    kind = uniform(net)
    if kind < 0.1 and not lane.metric:
        changed = add_shortcut(net, bus)
    elif kind < 0.6 and lane.max_buses > 1:
        changed = swap_tails(net, bus)
    else:
        changed = swap_runs(net, bus)
    if not changed:
        return False
    # Stops that have lost their riders stay for now, as the riders may well come back to them.
    for at in range(lane.top):
        if net.buses[at].touched:
            refresh(net, at)
    return retime(net) and _recreate(net, threshold, False) and (not tidy_touched(net) or retime(net))


@compiled
def _make_valid(net: Net) -> None:
    """Takes riders off until the rules hold again, after the caller changed the rules or the answer."""
    for bus in range(net.lane.top):
        net.buses[bus].touched = not net.buses[bus].locked
        refresh(net, bus)
    tidy_touched(net)
    while not retime(net):
        bus, removed = net.lane.culprit, 0
        for at in range(net.buses[bus].length - 1, 0, -1):
            if not removed:
                removed = clear_string(net, bus, at, at + 1, True)
        for other in range(net.lane.top):
            if not removed:
                removed = clear_string(net, other, 0, net.buses[other].length, True)
        if not removed:
            net.lane.stuck = True  # the locked buses break a rule by themselves
            return
        tidy_touched(net)


@compiled
def _fill(net: Net) -> None:
    """Gives the next few groups a first chance of a bus."""
    lane, tried = net.lane, 0
    while lane.filled < len(net.groups) and tried < _FILL_PER_ROUND:
        if not is_placed(net, lane.filled):
            tried += 1
            if place_group(net, lane.filled) == BROKEN:
                _make_valid(net)
        lane.filled += 1


@compiled
def _press_absent(net: Net) -> float:
    """Makes groups dearer to leave out for as long as they are left out. Returns the energy that adds."""
    lane, added = net.lane, 0.0
    for group in range(0 if lane.complete else len(net.groups)):
        if not is_placed(net, group):
            net.groups[group].penalty += lane.penalty_growth
            added += lane.penalty_growth
    return float(added)


def anneal(net: Net, kept: State, best: State, rounds: int) -> int:
    """Runs up to `rounds` moves from the answer in `net`, and returns how many it ran."""
    lane, now = net.lane, State(net.buses, net.stops, net.legs)
    if lane.unsettled:
        lane.unsettled, lane.filled = False, 0
        restore_choices(net)
        _make_valid(net)
    current = energy(net)
    for done in range(0 if lane.stuck else rounds):
        filling = lane.filled < len(net.groups)
        threshold = NEVER if filling else current - lane.temperature * log(1 - uniform(net)) + 1e-6
        if filling:
            _fill(net)
        candidate = energy(net) if filling or _change(net, threshold) else 2 * NEVER
        record = candidate <= NEVER and lane.waiting == 0 and outranks_best(net)
        if record:
            lane.has_best = True
            for term in range(RANK_TERMS):
                lane.best_rank[term] = lane.rank[term]
            _copy(now, best, lane.top)
        if record or filling or (candidate <= threshold and not lane.descending):
            current, lane.complete = candidate, lane.waiting == 0
            _copy(now, kept, lane.top)
            if lane.complete and lane.pause_when_complete:
                return done + 1
        else:
            _copy(kept, now, lane.top)
            restore_choices(net)
        current += _press_absent(net)
        lane.rounds += 1
        if lane.rounds % _DECAY_EVERY == 0:
            for group in range(len(net.groups)):
                net.groups[group].penalty *= lane.penalty_decay
            current = energy(net)
    return 0 if lane.stuck else rounds
