"""Which hubs a sketch uses, and what kind of bus each of its routes is."""

from solver.model.options import HUB_STRATEGIES
from solver.model.plan import Kind, Route, Sketch
from solver.model.problem import Problem


def _direct_buses(problem: Problem, sketch: Sketch) -> set[int]:
    if problem.strategy in ("hub", "circuit"):
        return set()
    shared = {leg.bus for journey in sketch.journeys if len(journey.legs) > 1 for leg in journey.legs}
    return {bus for bus, route in enumerate(sketch.routes) if len(route) == 2 and bus not in shared}


def hubs_in_use(problem: Problem, sketch: Sketch) -> tuple[int, ...]:
    used = {sketch.routes[leg.bus][leg.board] for journey in sketch.journeys for leg in journey.legs[1:]}
    if problem.strategy in HUB_STRATEGIES:
        direct = _direct_buses(problem, sketch)
        used = {school for bus, route in enumerate(sketch.routes) if bus not in direct for school in route}
    return tuple(sorted(used.intersection(sketch.hubs)))


def bus_kinds(problem: Problem, sketch: Sketch, hubs: tuple[int, ...]) -> list[Kind]:
    direct = _direct_buses(problem, sketch)

    def kind(bus: int, route: Route) -> Kind:
        if bus in direct:
            return "direct"
        return "hub" if problem.strategy in HUB_STRATEGIES or _is_hub_run(route, hubs) else "route"

    return [kind(bus, route) for bus, route in enumerate(sketch.routes)]


def _is_hub_run(route: Route, hubs: tuple[int, ...]) -> bool:
    calls = [at for at, school in enumerate(route) if school in hubs]
    return len(calls) == 1 and all(
        len(set(side)) == len(side) for side in (route[: calls[0]], route[calls[0] :])
    )
