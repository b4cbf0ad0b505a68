"""The rules about children and their journeys."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.judging.evaluate.buses import Findings
from solver.judging.evaluate.fault import Fault
from solver.model.plan import Journey, Leg, Plan
from solver.model.problem import Problem
from solver.model.units import counted, spoken_clock, spoken_minutes


def demand_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    wanted = Counter({(origin, destination): students for origin, destination, students in problem.pairs})
    carried: Counter[tuple[int, int]] = Counter()
    ways: defaultdict[tuple[int, int], set[tuple[Leg, ...]]] = defaultdict(set)
    for origin, destination, students, legs in plan.journeys:
        carried[origin, destination] += students
        ways[origin, destination].add(legs)
    for pair in sorted(wanted.keys() | carried.keys()):
        trip = problem.trip_name(*pair)
        if carried[pair] != wanted[pair]:
            children = counted(wanted[pair], "child", "children")
            yield Fault("demand", f"{trip} has {children}, and the plan carries {carried[pair]}.")
        elif len(ways[pair]) > problem.parts(wanted[pair]) and not problem.options.split_pairs:
            yield Fault("split", f"{trip} is split {len(ways[pair])} ways, more than the seats require.")


def journey_faults(problem: Problem, plan: Plan, journey: Journey) -> Iterator[Fault]:
    children = f"Children from {problem.trip_name(journey.origin, journey.destination)}"
    if not 1 <= len(journey.legs) <= 2 or any(leg.board >= leg.alight for leg in journey.legs):
        yield Fault("journey", f"{children} must ride one or two buses, each from a stop to a later one.")
        return
    bus = plan.buses[journey.legs[-1].bus].id
    for kind, wrong in (*_ends(problem, plan, journey), *_change(problem, plan, journey)):
        yield Fault(kind, f"{children} {wrong}.", bus)


def _ends(problem: Problem, plan: Plan, journey: Journey) -> Findings:
    first, last = plan.boarding(journey.legs[0]), plan.alighting(journey.legs[-1])
    if (first.school, last.school) != (journey.origin, journey.destination):
        yield "journey", f"are taken from {problem.trip_name(first.school, last.school)}"
    ready = problem.ready[journey.origin]
    if first.depart < ready:
        yield "ready", f"leave at {spoken_clock(first.depart)}, but are not ready until {spoken_clock(ready)}"
    late, ride = last.arrive - problem.due[journey.destination], last.arrive - first.depart
    if problem.max_late is not None and late > problem.max_late:
        yield "late", f"arrive {spoken_minutes(late)} late; the limit is {spoken_minutes(problem.max_late)}"
    if problem.max_ride is not None and ride > problem.max_ride:
        yield "ride", f"ride for {spoken_minutes(ride)}; the limit is {spoken_minutes(problem.max_ride)}"


def _change(problem: Problem, plan: Plan, journey: Journey) -> Findings:
    if len(journey.legs) == 1:
        return
    off, on = plan.alighting(journey.legs[0]), plan.boarding(journey.legs[1])
    place = problem.name(off.school)
    if off.school != on.school:
        yield "change", f"get off at {place}, but board their next bus at {problem.name(on.school)}"
    elif off.school not in plan.hubs:
        yield "change", f"change bus at {place}, which is not a hub"
    if on.depart < off.arrive + problem.transfer:
        times = f"they arrive at {spoken_clock(off.arrive)} and it leaves at {spoken_clock(on.depart)}"
        yield "connection", f"miss their next bus at {place}: {times}"
