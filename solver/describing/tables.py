"""Each bus's table, as drivers and the report show it."""

from typing import NamedTuple

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.totals import as_minutes, leg_miles


class StopRow(NamedTuple):
    """Times are seconds after midnight, `miles` is the leg into this stop and `load` the one out of it.

    `late_minutes` is for the children whose journey ends here.
    """

    school: str
    arrive: int
    depart: int
    miles: float
    on: int
    off: int
    load: int
    late_minutes: float


def bus_tables(scenario: ScenarioDoc, plan: PlanDoc) -> dict[str, list[StopRow]]:
    """Each bus's stops, by its id, with how many children get on and off."""
    problem, routes = read_solved(scenario, plan)
    on = [[0] * len(bus.stops) for bus in routes.buses]
    off = [[0] * len(bus.stops) for bus in routes.buses]
    for journey in routes.journeys:
        for bus, board, alight in journey.legs:
            on[bus][board] += journey.students
            off[bus][alight] += journey.students
    ends = {(journey.legs[-1].bus, journey.legs[-1].alight) for journey in routes.journeys if journey.legs}
    loads = routes.loads()
    return {
        bus.id: [
            StopRow(
                school=problem.schools[school].id,
                arrive=arrive,
                depart=depart,
                miles=leg_miles(problem, bus.stops[at - 1].school, school) / 100 if at else 0,
                on=on[number][at],
                off=off[number][at],
                load=loads[number][at],
                late_minutes=as_minutes(max(0, arrive - problem.due[school])) if (number, at) in ends else 0,
            )
            for at, (school, arrive, depart) in enumerate(bus.stops)
        ]
        for number, bus in enumerate(routes.buses)
    }
