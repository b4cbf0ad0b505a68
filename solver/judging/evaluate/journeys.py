"""The rules about children and their journeys."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver.judging.evaluate.fault import Fault, Findings
from solver.model.plan import Journey, Key, Leg, Pair, Plan
from solver.model.problem import Problem
from solver.model.units import counted, spoken_clock, spoken_minutes


def demand_faults(problem: Problem, plan: Plan) -> Iterator[Fault]:
    wanted = {pair.key: pair for pair in problem.pairs}
    carried, chairs = Counter[Key](), Counter[Key]()
    ways: defaultdict[Key, set[tuple[Leg, ...]]] = defaultdict(set)
    for journey in plan.journeys:
        carried[journey.key] += journey.students
        chairs[journey.key] += journey.wheelchairs
        ways[journey.key].add(journey.legs)
    for key in sorted(wanted.keys() | carried.keys()):
        pair, trip = wanted.get(key, Pair(*key[:2], 0)), problem.trip_name(*key)
        if carried[key] != pair.students:
            children = counted(pair.students, "child", "children")
            yield Fault("demand", f"{trip} has {children}, and the plan carries {carried[key]}.")
        elif chairs[key] != pair.wheelchairs:
            yield Fault(
                "demand",
                f"{trip} has {counted(pair.wheelchairs, 'wheelchair')}, and the plan carries {chairs[key]}.",
            )
        elif len(ways[key]) > problem.parts(pair) and not problem.options.split_pairs:
            yield Fault("split", f"{trip} is split {len(ways[key])} ways, more than the seats require.")


def journey_faults(problem: Problem, plan: Plan, journey: Journey) -> Iterator[Fault]:
    children = f"Children from {problem.trip_name(*journey.key)}"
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
    ready = problem.ready_of(journey)
    if first.depart < ready:
        yield "ready", f"leave at {spoken_clock(first.depart)}, but are not ready until {spoken_clock(ready)}"
    late, ride = last.arrive - problem.due_of(journey), last.arrive - first.depart
    if problem.max_late is not None and late > problem.max_late:
        yield "late", f"arrive {spoken_minutes(late)} late; the limit is {spoken_minutes(problem.max_late)}"
    if problem.max_ride is not None and ride > problem.max_ride:
        yield "ride", f"ride for {spoken_minutes(ride)}; the limit is {spoken_minutes(problem.max_ride)}"
    if last.arrive < (opens := problem.opens_for(journey)):
        yield "early", f"arrive at {spoken_clock(last.arrive)}, and may not before {spoken_clock(opens)}"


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
    elif problem.max_wait is not None and (wait := on.depart - off.arrive) > problem.max_wait:
        yield (
            "wait",
            f"wait at {place} for {spoken_minutes(wait)}; the limit is {spoken_minutes(problem.max_wait)}",
        )
    if not problem.may_change(journey):
        yield "change", f"change bus at {place}, which their grade may not"
