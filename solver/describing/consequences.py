"""What a plan means for children and schools, beyond whether it keeps the rules."""

from typing import NamedTuple

from solver.formats.plan_documents import read_solved
from solver.model.document import PlanDoc, ScenarioDoc
from solver.model.parking import worst_crowds
from solver.model.plan import Journey, Plan
from solver.model.problem import Problem
from solver.model.totals import as_minutes


class LateArrival(NamedTuple):
    """Schools and buses are ids, and times are seconds after midnight.

    `due` has the margin taken off, and `bell` has not. In the afternoon the bell is when the home buses
    leave. To be on time, `first_bus` would have to leave at `needed_depart`, which may be before the children
    are `ready`.
    """

    origin: str
    destination: str
    students: int
    first_bus: str
    last_bus: str
    depart: int
    arrive: int
    due: int
    bell: int
    late_minutes: float
    needed_depart: int
    ready: int


class Crowding(NamedTuple):
    """The moment at which a school has the most buses, where that is more than it can park."""

    school: str
    parking: int
    time: int
    buses: tuple[str, ...]


class Ride(NamedTuple):
    """Children who travel together, and the site at which they change bus, if they do."""

    origin: str
    destination: str
    students: int
    seconds: int
    after_bell: int
    hub: str | None


def rides(scenario: ScenarioDoc, plan: PlanDoc) -> list[Ride]:
    """`after_bell` is in seconds, and below 0 for those with time to spare."""
    problem, routes = read_solved(scenario, plan)
    found = []
    for journey in routes.journeys:
        if journey.legs:
            end, last = _arrival(problem, routes, journey), routes.boarding(journey.legs[-1])
            hub = problem.schools[last.school].id if len(journey.legs) > 1 else None
            times = end.arrive - end.depart, end.arrive - end.bell
            found.append(Ride(end.origin, end.destination, end.students, *times, hub))
    return found


def late_arrivals(scenario: ScenarioDoc, plan: PlanDoc) -> list[LateArrival]:
    """The latest first."""
    problem, routes = read_solved(scenario, plan)
    arrivals = (_arrival(problem, routes, journey) for journey in routes.journeys if journey.legs)
    late = [arrival for arrival in arrivals if arrival.arrive > arrival.due]
    return sorted(late, key=lambda arrival: -arrival.late_minutes)


def _arrival(problem: Problem, plan: Plan, journey: Journey) -> LateArrival:
    first, last = journey.legs[0], journey.legs[-1]
    depart, arrive, due = (
        plan.boarding(first).depart,
        plan.alighting(last).arrive,
        problem.due_of(journey),
    )
    return LateArrival(
        origin=problem.schools[journey.origin].id,
        destination=problem.schools[journey.destination].id,
        students=journey.students,
        first_bus=plan.buses[first.bus].id,
        last_bus=plan.buses[last.bus].id,
        depart=depart,
        arrive=arrive,
        due=due,
        bell=due + problem.margin,
        late_minutes=as_minutes(arrive - due),
        needed_depart=max(0, depart - (arrive - due)),
        ready=problem.ready_of(journey),
    )


def class_minutes_lost(scenario: ScenarioDoc, plan: PlanDoc) -> float:
    """Minutes after the bell, added up over the children. An afternoon plan loses no class."""
    if plan["options"].get("period") == "afternoon":
        return 0
    return as_minutes(
        sum(late.students * max(0, late.arrive - late.bell) for late in late_arrivals(scenario, plan))
    )


def crowded_schools(scenario: ScenarioDoc, plan: PlanDoc) -> list[Crowding]:
    problem, routes = read_solved(scenario, plan)
    crowded = []
    for site, stays in worst_crowds(problem, (bus.stops for bus in routes.buses)).items():
        school, buses = (
            problem.schools[site],
            tuple(routes.buses[bus].id for bus in sorted(stay.bus for stay in stays)),
        )
        crowded.append(Crowding(school.id, school.parking or 0, stays[-1].come, buses))
    return crowded
