"""Puts children on routes that are already drawn."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from solver.hand_edits.draft import Call, Draft, DraftBus, Ride, Rider
from solver.model.plan import Pair
from solver.model.units import CHANGE_SECONDS, NO_ROAD

Way = tuple[Ride, ...]


class _Times(NamedTuple):
    arrive: int
    depart: int


class Seating:
    """Prefers a way with free seats, then one that is on time, then one that keeps to the hubs in use.

    Times here are rough, with every bus setting out as early as it may. The timetable has the last word.
    """

    def __init__(self, draft: Draft) -> None:
        self.draft, self.problem = draft, draft.problem
        self.calls_at: defaultdict[int, list[tuple[DraftBus, int]]] = defaultdict(list)
        self.times: dict[Call, _Times] = {}
        for bus in draft.buses:
            self._note_calls(bus)
        self.loads, self.chairs = Counter[Call](), Counter[Call]()
        self.hubs = set(draft.hubs)
        # Buses that wait for others form a graph. A new change of bus must not close a loop in it.
        self.next_calls: defaultdict[Call, list[Call]] = defaultdict(list)
        for bus in draft.buses:
            for call, following in pairwise(bus.calls):
                self.next_calls[call].append(following)
        for rider in draft.riders:
            self._count(rider)

    def _note_calls(self, bus: DraftBus) -> None:
        problem, origins = self.problem, {pair.origin for pair in self.problem.pairs}
        vehicle, depart = problem.vehicle(bus.vehicle), 0
        for at, call in enumerate(bus.calls):
            drive = problem.travel.drive.item(bus.calls[at - 1].school, call.school) % NO_ROAD if at else 0
            arrive = depart + drive
            ready = problem.ready[call.school] if call.school in origins or not at else 0
            ready = ready if at else max(ready, vehicle.free + vehicle.out.drive[call.school] % NO_ROAD)
            depart = max(arrive + problem.stop, ready) if call.fixed is None else call.fixed
            self.times[call] = _Times(arrive, depart)
            self.calls_at[call.school].append((bus, at))

    def _count(self, rider: Rider) -> None:
        for ride in rider.rides:
            self.loads.update({ride.bus.calls[at]: rider.who.students for at in ride.span()})
            self.chairs.update({ride.bus.calls[at]: rider.who.wheelchairs for at in ride.span()})
        for first, second in pairwise(rider.rides):
            self.hubs.add(second.board.school)
            self.next_calls[first.bus.calls[first.span()[-1]]].append(second.board)

    def seat_everyone(self) -> None:
        """Those who need not change go first, so that their seats are not taken by those who could go
        elsewhere.
        """
        left = {pair.key: pair for pair in self.problem.pairs}
        for who, _ in self.draft.riders:
            if who.key in left:
                left[who.key] = left[who.key].less(who)
        waiting = [pair for pair in left.values() if pair.students > 0]
        waiting.sort(key=lambda pair: (not pair.wheelchairs, not any(self._rides(*pair[:2])), -pair.students))
        for pair in waiting:
            while pair.students and (way := next(self.ways(pair), None)):
                seats, spaces = self._room(way)
                students = min(pair.students, seats) if seats > 0 else pair.students
                chairs = max(0, min(pair.wheelchairs, students, spaces if spaces > 0 else students))
                students = min(students, chairs + pair.students - pair.wheelchairs)
                rider = Rider(pair._replace(students=students, wheelchairs=chairs), way)
                self.draft.riders.append(rider)
                self._count(rider)
                pair = pair.less(rider.who)

    def ways(self, who: Pair) -> Iterator[Way]:
        origin, destination = who[:2]
        ways: list[Way] = [(ride,) for ride in self._rides(origin, destination)]
        for bus, at in self.calls_at[origin]:
            for call in bus.calls[at + 1 :]:
                if call.school in (origin, destination):
                    break
                first = Ride(bus, bus.calls[at], call)
                ways += [
                    (first, ride) for ride in self._rides(call.school, destination) if ride.bus is not bus
                ]
        ways.sort(key=lambda way: self._preference(way, who))
        return (way for way in ways if len(way) == 1 or not self._closes_a_loop(*way))

    def _rides(self, origin: int, destination: int) -> Iterator[Ride]:
        for bus, board in self.calls_at[origin]:
            for other, alight in self.calls_at[destination]:
                if other is bus and board < alight:
                    yield Ride(bus, bus.calls[board], bus.calls[alight])

    def _room(self, way: Way) -> tuple[int, int]:
        """Free seats and wheelchair spaces. A bus with no vehicle yet could get the roomiest."""
        seats = spaces = NO_ROAD
        for ride in way:
            own = [self.problem.vehicle(ride.bus.vehicle)]
            vehicles = own if ride.bus.vehicle else self.problem.vehicles or own
            calls = [ride.bus.calls[at] for at in ride.span()]
            seats = min(seats, max(each.seats for each in vehicles) - max(self.loads[call] for call in calls))
            spaces = min(
                spaces,
                max(each.wheelchair_spaces for each in vehicles) - max(self.chairs[call] for call in calls),
            )
        return seats, spaces

    def _preference(self, way: Way, who: Pair) -> tuple[int, ...]:
        problem, (free, spaces), last = self.problem, self._room(way), way[-1]
        board, arrive = self.times[way[0].board].depart, self.times[last.alight].arrive
        forbidden = new_hub = wait = 0
        if len(way) > 1:
            hub = last.board.school
            wait = max(0, self.times[way[0].alight].arrive + problem.transfer - self.times[last.board].depart)
            new_hub = hub not in self.hubs
            in_zone = sum(problem.zones[other] == problem.zones[hub] for other in self.hubs)
            forbidden = not problem.schools[hub].hub or (new_hub and in_zone >= problem.max_hubs)
            forbidden |= not problem.may_change(who)
            # Where the most buses meet is where people would change.
            new_hub *= len(self.draft.buses) + 1 - len({bus for bus, _ in self.calls_at[hub]})
        late = arrive + wait > problem.deadline_of(who, problem.max_late)
        late |= (
            problem.max_wait is not None
            and len(way) > 1
            and self.times[last.board].depart - self.times[way[0].alight].arrive > problem.max_wait
        )
        late |= problem.max_ride is not None and arrive + wait - board > problem.max_ride
        # A departure that is fixed waits for nobody.
        late |= (way[0].board.fixed is not None and board < problem.ready_of(who)) or (
            wait > 0 and last.board.fixed is not None
        )
        seconds = arrive + 2 * wait + CHANGE_SECONDS * len(way)
        return (
            forbidden,
            free <= 0 or spaces <= 0 < who.wheelchairs,
            late,
            free < who.students,
            new_hub,
            seconds,
            -board,
        )

    def _closes_a_loop(self, first: Ride, second: Ride) -> bool:
        target = first.bus.calls[first.span()[-1]]
        reached, frontier = {second.board}, [second.board]
        while frontier and target not in reached:
            fresh = [call for call in self.next_calls[frontier.pop()] if call not in reached]
            reached.update(fresh)
            frontier += fresh
        return target in reached
