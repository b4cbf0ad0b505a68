"""Between which schools a child could be carried within the rules, if the fleet had nothing else to do."""

import numpy as np
from numpy.typing import NDArray

from solver.judging.bounds import Reach
from solver.model.plan import Pair
from solver.model.problem import Problem
from solver.model.units import NO_ROAD


def reachable(problem: Problem, grade: str) -> NDArray[np.bool_]:
    """By origin and destination: on one vehicle, or on two that meet at a hub."""
    children = [Pair(site, site, 1, grade) for site in range(len(problem.schools))]
    ready = np.array([problem.ready_of(child) for child in children])[:, None]
    opens = np.array([problem.opens_for(child) for child in children])
    deadline = np.array([problem.deadline_of(child, problem.max_late) for child in children])
    ride, reach = problem.quickest, Reach(problem)
    # The soonest that the child could be anywhere, and the latest that it could leave there for school.
    arrive, leave = np.full(ride.shape, NO_ROAD), np.full(ride.shape, -NO_ROAD)
    in_time = np.zeros(ride.shape, bool)
    for shift in np.unique(np.hstack([reach.soonest, reach.latest]), axis=0):
        soonest, latest = np.split(shift, 2)
        there, due = np.maximum(ready, soonest[:, None]) + ride, np.minimum(deadline, latest)
        in_time |= np.maximum(there, opens) <= due
        np.minimum(arrive, there, out=arrive, where=there <= latest)
        np.maximum(leave, due - ride, out=leave, where=(soonest[:, None] + ride <= due) & (opens <= due))
    can_park = np.array([not (problem.rules.keep_parking and site.parking == 0) for site in problem.schools])
    if problem.lists_vehicles and problem.max_hubs and problem.may_change(children[0]):
        for hub in np.flatnonzero(problem.may_be_hub & can_park):
            in_time |= arrive[:, hub, None] + problem.transfer <= leave[hub]
    short_enough = ride <= (NO_ROAD - 1 if problem.max_ride is None else problem.max_ride)
    possible: NDArray[np.bool_] = in_time & short_enough & can_park & can_park[:, None]
    return possible
