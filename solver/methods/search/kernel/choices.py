"""Chooses the school as well as the buses, for children who are still to be placed."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.choosing import choose_buses
from solver.methods.search.kernel.insertion import LEFT_OUT, insert_group
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import is_placed

_BLINK = 0.1
# Below this an offer adds no miles, so no other school could beat it.
_FREE = 1.0


@inlined
def _aim(net: Net, group: int, choice: int) -> None:
    record = net.groups[group]
    school = net.choices[record.first_choice + choice]
    record.destination, record.opens, record.due = school.destination, school.opens, school.due
    record.solo_start, record.solo_end = school.solo_start, school.solo_end
    net.legs[2 * group].choice = choice


@compiled
def restore_choices(net: Net) -> None:
    """A saved answer holds each choice in a leg. This brings the groups back in line with it."""
    for group in range(len(net.groups) if len(net.choices) else 0):
        if net.groups[group].choices:
            _aim(net, group, net.legs[2 * group].choice)


@compiled
def _count_seats_taken(net: Net, group: int) -> None:
    record = net.groups[group]
    for at in range(record.first_choice, record.first_choice + record.choices):
        net.choices[net.choices[at].pool].taken = 0
    for other in range(len(net.groups)):
        if net.groups[other].choices and is_placed(net, other):
            pool = net.choices[net.groups[other].first_choice + net.legs[2 * other].choice].pool
            net.choices[pool].taken += 1


@compiled
def place_group(net: Net, group: int, budget: float) -> int:
    """As insert_group, but first picks the cheapest school with a seat, where the group has a choice."""
    record, leg = net.groups[group], net.legs[2 * group]
    leg.late = record.always_late
    if record.choices:
        _count_seats_taken(net, group)
        best, least = NONE, budget
        for choice in range(record.choices):
            pool = net.choices[net.choices[record.first_choice + choice].pool]
            if pool.taken >= pool.seats or least < _FREE or (best != NONE and uniform(net) < _BLINK):
                continue
            _aim(net, group, choice)
            if choose_buses(net, group, least) != NONE:
                best, least = choice, net.lane.chosen_cost
        if best == NONE:
            return LEFT_OUT
        _aim(net, group, best)
    outcome = insert_group(net, group, budget)
    budget -= net.lane.late_cost * leg.students
    if outcome == LEFT_OUT and net.lane.on_time and not leg.late and budget > 0:
        leg.late = True
        outcome = insert_group(net, group, budget)
    return outcome
