"""Says why there is no plan, in a transportation director's words."""

from collections.abc import Sequence

from solver.judging.bounds import Obstacle, find_obstacles
from solver.methods.incumbent import Checked
from solver.model.document import Document
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD, counted, spoken_clock, spoken_minutes

HASTY = "There was too little time to tell whether less would do: a longer search may find that it does."
_SWITCHED_OFF = {
    "separate_zones": "let buses cross zones",
    "keep_parking": "let more buses wait than there is parking for",
    "no_change_grades": "let every grade change bus",
}


def briefly(problem: Problem, proven: bool) -> str:
    """Where there was no time to look for a fix."""
    if obstacles := find_obstacles(problem):
        return _describe(problem, obstacles)
    return "No plan of this kind keeps every rule." if proven else "No plan was found in the time allowed."


def without_fix(problem: Problem, proven: bool) -> str:
    obstacles = find_obstacles(problem)
    lasting = [obstacle for obstacle in obstacles if obstacle.kind not in ("late", "ride")]
    if obstacles:
        return _describe(problem, lasting or obstacles)
    if proven:
        return "No plan of this kind can carry every child, and no looser limit helped. Try another kind."
    return "No plan was found in the time allowed, even with looser limits. Allow more time."


def with_fix(
    problem: Problem, settings: Document, checked: Checked, proven: bool, buses_cannot_help: bool
) -> str:
    obstacles = find_obstacles(problem)
    sentences = [_describe(problem, obstacles) if obstacles else _pinch(problem, settings, checked, proven)]
    if (
        (obstacles or buses_cannot_help)
        and not {"buses", "vehicles"} & settings.keys()
        and not _for_want_of_vehicles(obstacles)
    ):
        sentences.append("More buses will not help.")
    advice = " and ".join(_advice(problem, name, value) for name, value in settings.items())
    return " ".join([*sentences, f"{advice[0].upper()}{advice[1:]}."])


def _for_want_of_vehicles(obstacles: Sequence[Obstacle]) -> bool:
    return any(obstacle.kind in ("lift", "free", "due") for obstacle in obstacles)


def _advice(problem: Problem, name: str, value: int) -> str:
    if name in _SWITCHED_OFF:
        return _SWITCHED_OFF[name]
    lift = " with a lift" if "wheelchairs" in problem.extras else ""
    return {
        "vehicles": f"add {counted(value, 'bus', 'buses')}{lift}, free all {problem.options.period}",
        "max_wait_minutes": f"allow waits of {counted(value, 'minute')} at a hub",
        "max_early_minutes": f"let children arrive {counted(value, 'minute')} before the bell",
        "max_late_minutes": f"allow {counted(value, 'minute')} late",
        "max_ride_minutes": f"allow rides of {counted(value, 'minute')}",
        "max_hubs": f"allow {counted(value, 'hub')}",
        "buses": f"use {counted(value, 'bus', 'buses')}",
        "seats": f"use buses with {counted(value, 'seat')}",
    }[name]


def _describe(problem: Problem, obstacles: Sequence[Obstacle]) -> str:
    """The worst obstacle of each kind, and how many other pairs share it."""
    if not problem.vehicles:
        return f"No vehicle runs in the {problem.options.period}."
    sentences = []
    for kind in dict.fromkeys(obstacle.kind for obstacle in obstacles):
        alike = [obstacle for obstacle in obstacles if obstacle.kind == kind]
        worst = max(alike, key=lambda o: o.seconds - (problem.due_of(o.pair) if o.kind == "late" else 0))
        sentences.append(_sentence(problem, worst))
        if len(alike) > 1:
            sentences.append(f"The same rule stops {counted(len(alike) - 1, 'other pair')} of schools.")
    return " ".join(sentences)


def _sentence(problem: Problem, obstacle: Obstacle) -> str:
    origin, destination, students, grade, _ = obstacle.pair
    trip = f"{problem.trip_name(origin, destination, grade)} ({counted(students, 'child', 'children')})"
    match obstacle.kind:
        case "late":
            earliest, due = (
                spoken_clock(obstacle.seconds),
                spoken_clock(max(0, problem.due_of(obstacle.pair))),
            )
            return f"{trip} cannot arrive before {earliest}, and is due at {due}."
        case "ride":
            return f"{trip} takes at least {spoken_minutes(obstacle.seconds)}, which is over the ride limit."
        case "early":
            return f"{trip} may not arrive before {spoken_clock(obstacle.seconds)}, which is after it is due."
        case "parking":
            return f"{trip} needs a stop at a school that has no parking for a bus."
        case "lift":
            return f"{trip} has a child who uses a wheelchair, and no vehicle has space for one."
        case "free":
            vehicle = "vehicle with a lift" if obstacle.pair.wheelchairs else "vehicle"
            when = (
                f"before {spoken_clock(obstacle.seconds)}"
                if obstacle.seconds <= END_OF_DAY
                else "at the right time"
            )
            return f"No {vehicle} is free {when} near {problem.name(origin)}, so {trip} cannot be on time."
        case "due":
            arrive = spoken_clock(obstacle.seconds)
            return f"{trip} cannot arrive before {arrive}, and by then every vehicle is due elsewhere."
        case "zones":
            return f"{trip} crosses from one zone to another, and the zones are kept separate."
        case "hub":
            return f"{trip} needs a hub, and no school there may be one. Mark a school as a possible hub."
        case "start":
            return f"No circuit can reach {trip} from a first stop. Let more schools be a first stop."
        case "midnight":
            return f"{trip} cannot arrive before midnight. Check the ready time and the travel time."
        case "road":
            return f"This kind of routes has no road from {trip}. Check the travel times between them."


def _pinch(problem: Problem, settings: Document, checked: Checked, proven: bool) -> str:
    """Where no one pair is to blame: the limit, and the children who feel it most in the plan tried."""
    fleet = "the buses" if problem.most_buses == NO_ROAD else counted(problem.most_buses, "bus", "buses")
    children = counted(problem.students, "child", "children")
    verdict = "can carry" if proven else "was found that carries"
    opening = f"No plan {verdict} all {children} on {fleet} within the rules."
    plan = checked.plan

    def arrival(at: int) -> int:
        return plan.alighting(plan.journeys[at].legs[-1]).arrive

    journeys = range(len(plan.journeys))
    if "max_late_minutes" in settings:
        at = max(journeys, key=lambda at: arrival(at) - problem.due_of(plan.journeys[at]))
        detail = f"would arrive at {spoken_clock(arrival(at))}"
    elif "max_ride_minutes" in settings:
        at = max(journeys, key=lambda at: arrival(at) - plan.boarding(plan.journeys[at].legs[0]).depart)
        detail = f"would ride for {spoken_minutes(checked.totals.max_ride)}"
    else:
        pair = max(problem.pairs, key=lambda pair: pair.students)
        if pair.students <= problem.most_seats:
            return opening
        return (
            f"{opening} {problem.trip_name(*pair[:2])} has {pair.students} children, more than one bus seats."
        )
    return f"{opening} In the closest plan found, {problem.trip_name(*plan.journeys[at][:2])} {detail}."
