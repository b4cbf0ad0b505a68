"""Puts one group on the buses that were chosen for it."""

from solver.methods.compiled.chance import uniform
from solver.methods.compiled.compiling import compiled
from solver.methods.search.kernel.choosing import CHOSEN, SOLO, choose_buses
from solver.methods.search.kernel.records import NONE, Net
from solver.methods.search.kernel.routes import add_stop, attach, refresh, remove_group
from solver.methods.search.kernel.shapes import spare_row
from solver.methods.search.kernel.timing import retime, settle, tidy_touched
from solver.methods.search.kernel.vehicles import count_fleet

PLACED, LEFT_OUT, BROKEN = range(3)
_ATTEMPTS = 3


@compiled
def _open_bus(net: Net, home: int, kind: int) -> int:
    """An unused slot. Those of the starting plan's buses are kept for their own riders while others last."""
    bus, slots = home, spare_row(net)
    for step in range(slots if home == NONE or net.buses[home].length else 0):
        bus = (net.lane.first_new_slot + step) % slots
        if net.buses[bus].length == 0:
            break
    net.lane.top, net.buses[bus].vehicle = max(net.lane.top, bus + 1), kind
    return int(bus)


@compiled
def _take_offer(net: Net, leg: int, origin: int, destination: int, hub: int) -> None:
    offer, record = net.offers[CHOSEN, leg % 2], net.groups[leg // 2]
    bus, board, alight = offer.bus, offer.board // 2, offer.alight // 2
    if bus == SOLO:
        bus, alight = (
            _open_bus(net, record.home_first, offer.vehicle),
            record.solo_end - record.solo_start - 1,
        )
        for at in range(alight + 1):
            add_stop(net, bus, at, net.solos[record.solo_start + at])
            board = at if net.solos[record.solo_start + at] == origin else board
    else:
        if bus == spare_row(net):
            bus = _open_bus(net, NONE, offer.vehicle)
            add_stop(net, bus, 0, hub)
        if offer.alight % 2 == 0:
            add_stop(net, bus, alight, destination)
        if offer.board % 2 == 0:
            add_stop(net, bus, board, origin)
            alight += 1
    attach(net, leg, bus, board, alight)


@compiled
def insert_group(net: Net, group: int, budget: float) -> int:
    """PLACED, LEFT_OUT, or BROKEN if a failed attempt could not be taken back."""
    record, first, second = net.groups[group], net.legs[2 * group], net.legs[2 * group + 1]
    outcome, failures = LEFT_OUT, 0
    while outcome == LEFT_OUT and failures < _ATTEMPTS:
        hub = choose_buses(net, group, budget)
        if hub == NONE:
            break
        changes = net.offers[CHOSEN, 1].bus != NONE
        _take_offer(net, 2 * group, record.origin, hub if changes else record.destination, hub)
        if changes:
            _take_offer(net, 2 * group + 1, hub, record.destination, hub)
            refresh(net, second.bus)
        refresh(net, first.bus)
        if settle(net, False):
            outcome = PLACED
            break
        blamed = net.offers[CHOSEN, 1 if changes and uniform(net) < 0.5 else 0].bus
        net.buses[spare_row(net) if blamed == SOLO else blamed].banned = True
        failures += 1
        remove_group(net, group)
        tidy_touched(net)
        count_fleet(net)
        if not retime(net):
            outcome = BROKEN
    if failures:
        for bus in range(net.lane.top):
            net.buses[bus].banned = False
        net.buses[spare_row(net)].banned = False
    return outcome
