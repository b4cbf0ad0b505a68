"""The routes that each strategy allows."""

from solver.methods.compiled.compiling import compiled, inlined
from solver.methods.search.kernel.records import NONE, Net


@inlined
def spare_row(net: Net) -> int:
    return len(net.buses) - 1


@inlined
def calls_at(net: Net, bus: int, school: int, start: int, end: int) -> bool:
    for at in range(start, end):  # noqa: SIM110 - Numba has no generator expressions
        if net.stops[bus, at].school == school:
            return True
    return False


@inlined
def hub_stop(net: Net, bus: int) -> int:
    for at in range(net.buses[bus].length):
        if net.schools[net.stops[bus, at].school].is_hub:
            return at
    return NONE


@compiled
def has_allowed_shape(net: Net, bus: int) -> bool:
    lane, length = net.lane, net.buses[bus].length
    if lane.circuit:
        # Nothing adds a school twice to a circuit but a swap of tails, which checks for itself.
        return bool(net.schools[net.stops[bus, 0].school].may_start)
    if not lane.hub_shaped:
        return True
    hub = hub_stop(net, bus)
    if hub == NONE:
        return bool(lane.direct_allowed and length == 2)
    if lane.short_sides and (hub > 1 or length - hub > 2):
        return False
    for at in range(length):
        if calls_at(net, bus, net.stops[bus, at].school, at + 1, hub + 1 if at < hub else length):
            return False
    return True


@inlined
def _may_add_to_hub_bus(net: Net, bus: int, hub: int, school: int, place: int) -> bool:
    if place % 2:
        return True
    start, end = (0, hub) if place <= 2 * hub else (hub + 1, net.buses[bus].length)
    if net.schools[school].is_hub or (net.lane.short_sides and end > start):
        return False
    return not calls_at(net, bus, school, start, end)


@compiled
def may_add(net: Net, bus: int, origin: int, board: int, destination: int, alight: int) -> bool:
    """Whether a bus keeps an allowed shape if it calls at two schools in these places."""
    length, added = net.buses[bus].length, 2 - board % 2 - alight % 2
    if length + added > net.stops.shape[1]:
        return False
    if net.lane.circuit:
        return bool(
            (board > 0 or net.schools[origin].may_start)
            and (board % 2 or not calls_at(net, bus, origin, 0, length))
            and (alight % 2 or not calls_at(net, bus, destination, 0, length))
        )
    if not net.lane.hub_shaped or added == 0:
        return True
    hub = hub_stop(net, bus)
    if hub == NONE:  # a direct bus may become a hub bus
        new_hub = net.schools[origin].is_hub or net.schools[destination].is_hub
        return bool(new_hub and not net.lane.short_sides)
    if net.lane.short_sides and added == 2 and (board <= 2 * hub) == (alight <= 2 * hub):
        return False
    return _may_add_to_hub_bus(net, bus, hub, origin, board) and _may_add_to_hub_bus(
        net, bus, hub, destination, alight
    )
