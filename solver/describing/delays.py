"""How a plan holds when the day runs late."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from solver.formats.documents import read_school_id
from solver.formats.fields import Field
from solver.formats.plan_documents import read_solved
from solver.model.document import OptionsDoc, PlanDoc, ScenarioDoc
from solver.model.limits import MAX_MINUTES
from solver.model.plan import Journey, Plan
from solver.model.problem import Problem
from solver.model.totals import as_minutes
from solver.model.units import to_seconds


class Upset(NamedTuple):
    """Some children, the bus and school where it goes wrong for them, and by how many minutes."""

    origin: str
    destination: str
    students: int
    bus: str
    school: str
    minutes: float


class BadDay(NamedTuple):
    """`missed_buses` left before the children were ready. `late` is after the bell itself, not the margin."""

    missed_connections: list[Upset]
    missed_buses: list[Upset]
    late: list[Upset]


class Connection(NamedTuple):
    hub: str
    from_bus: str
    to_bus: str
    students: int
    arrive: int
    depart: int
    spare_minutes: float


def bad_day(
    scenario: ScenarioDoc,
    plan: PlanDoc,
    *,
    late_schools: Mapping[str, float] | None = None,
    traffic_minutes: float = 0,
    buses_wait: bool = False,
) -> BadDay:
    """Plays a plan through with some schools' children ready late, and with traffic.

    Traffic costs each bus `traffic_minutes` over its whole route, in proportion to its driving. No bus leaves
    before its printed time. With `buses_wait`, a bus also waits for every child that it expects.
    """
    problem, routes = read_solved(scenario, plan)
    late_starts = [0] * len(problem.schools)
    for name, minutes in (late_schools or {}).items():
        place = f"late_schools.{name}"
        late_starts[read_school_id(Field(name, place), problem.positions)] += _seconds(minutes, place)
    day = _Day(problem, routes, late_starts, _seconds(traffic_minutes, "traffic_minutes"))
    day.drive(buses_wait)
    result = BadDay([], [], [])
    for journey in day.journeys:
        day.follow(journey, result)
    for upsets in result:
        upsets.sort(key=lambda upset: -upset.minutes)
    return result


def _seconds(minutes: float, place: str) -> int:
    return to_seconds(Field(minutes, place).number(0, MAX_MINUTES))


class _Day:
    def __init__(self, problem: Problem, plan: Plan, late_starts: list[int], traffic: int) -> None:
        self.problem, self.plan, self.late_starts, self.traffic = problem, plan, late_starts, traffic
        self.journeys = [journey for journey in plan.journeys if journey.legs]
        self.doors = plan.sketch().through_doors()
        self.arrive = [[stop.arrive for stop in bus.stops] for bus in plan.buses]
        self.depart = [[stop.depart for stop in bus.stops] for bus in plan.buses]

    def drive(self, buses_wait: bool) -> None:
        # Each pass carries a delay over one more connection. A plan made by hand may wait in a circle.
        for _ in range(len(self.journeys) + 2):
            before = [list(times) for times in self.depart]
            for journey in self.journeys if buses_wait else ():
                for at, leg in enumerate(journey.legs):
                    self.depart[leg.bus][leg.board] = max(
                        self.depart[leg.bus][leg.board], self._free_at(journey, at)
                    )
            arrivals = [list(times) for times in self.arrive]
            for bus in range(len(self.plan.buses)):
                self._drive_bus(bus)
            if (before, arrivals) == (self.depart, self.arrive):
                return

    def _drive_bus(self, bus: int) -> None:
        stops, arrive, depart = self.plan.buses[bus].stops, self.arrive[bus], self.depart[bus]
        legs = [stops[at].arrive - stops[at - 1].depart for at in range(1, len(stops))]
        for at, seconds in enumerate(legs, 1):
            arrive[at] = depart[at - 1] + seconds + round(self.traffic * seconds / max(1, sum(legs)))
            depart[at] = max(depart[at], arrive[at] + self.problem.dwell(self.doors[bus][at]))

    def _free_at(self, journey: Journey, leg: int) -> int:
        if leg == 0:
            return self.problem.ready_of(journey) + self.late_starts[journey.origin]
        before = journey.legs[leg - 1]
        return self.arrive[before.bus][before.alight] + self.problem.transfer

    def follow(self, journey: Journey, result: BadDay) -> None:
        ids = [self.problem.schools[school].id for school in (journey.origin, journey.destination)]

        def upset(bus: int, stop: int, seconds: int) -> Upset:
            school = self.problem.schools[self.plan.buses[bus].stops[stop].school].id
            return Upset(
                ids[0], ids[1], journey.students, self.plan.buses[bus].id, school, as_minutes(seconds)
            )

        for at, (bus, board, _) in enumerate(journey.legs):
            if (short := self._free_at(journey, at) - self.depart[bus][board]) > 0:
                (result.missed_connections if at else result.missed_buses).append(upset(bus, board, short))
                return
        bus, _, alight = journey.legs[-1]
        bell = self.problem.due_of(journey) + self.problem.margin
        if self.arrive[bus][alight] > bell:
            result.late.append(upset(bus, alight, self.arrive[bus][alight] - bell))


def tightest_connections(scenario: ScenarioDoc, plan: PlanDoc) -> list[Connection]:
    """Every change of bus, with its time to spare beyond the least that the rules give it. Tightest first."""
    problem, routes = read_solved(scenario, plan)
    students = Counter[tuple[str, str, str, int, int]]()
    for journey in routes.journeys:
        for first, second in zip(journey.legs, journey.legs[1:], strict=False):
            off, on = routes.alighting(first), routes.boarding(second)
            buses = routes.buses[first.bus].id, routes.buses[second.bus].id
            students[problem.schools[on.school].id, *buses, off.arrive, on.depart] += journey.students
    connections = [
        Connection(hub, first, second, count, arrive, depart, as_minutes(depart - arrive - problem.transfer))
        for (hub, first, second, arrive, depart), count in students.items()
    ]
    return sorted(connections, key=lambda connection: (connection.spare_minutes, -connection.students))


def slack_options(scenario: ScenarioDoc, plan: PlanDoc, minutes: float) -> OptionsDoc:
    """The plan's options, with that much more time at every change of bus and before every bell."""
    problem, _ = read_solved(scenario, plan)
    slack = _seconds(minutes, "minutes") / 60
    names = "transfer_minutes", "margin_minutes"
    return problem.options.changed(
        {name: min(MAX_MINUTES, getattr(problem.rules, name) + slack) for name in names}
    ).document()
