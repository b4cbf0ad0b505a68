"""Races layouts of classes on all cores: each heat anneals every lane, and the slower half drops out."""

import random
from collections.abc import Callable
from functools import partial
from math import ceil

from solver.methods.budget import Budget
from solver.methods.compiled.lanes import Heat, Turn
from solver.methods.compiled.race import Race
from solver.special_needs.district import District
from solver.special_needs.lane import COST_WEIGHT, Lane, homes_by_nearness
from solver.special_needs.plans import Plan

# Each heat's share of what is left, its lanes, and its first and last temperature in seconds of riding.
_HEATS = (
    (0.3, 8, 300, 20),
    (0.4, 4, 200, 15),
    (0.93, 2, 150, 5),
    (1, 2, COST_WEIGHT / 4, COST_WEIGHT / 1000),
)
# Lanes need this many seconds for each child before racing many of them beats running a few for longer.
_SECONDS_PER_CHILD = 0.03
_ROUNDS_PER_PAIR = 100


def race(
    district: District,
    layouts: list[list[list[int]]],
    budget: Budget,
    offer: Callable[[Plan], None],
    *,
    any_plan: bool = False,
) -> None:
    """Offers each better plan, on the calling thread. `any_plan` spends nothing on variety."""
    near, chance, children = homes_by_nearness(district), random.Random(budget.seed), len(district.students)
    is_short = budget.iterations is None and budget.seconds < _SECONDS_PER_CHILD * children
    cores = 1 if budget.iterations else budget.threads
    count = len(layouts) if any_plan else max(cores, 2 if is_short else _HEATS[0][1])
    lanes = [Lane(district, layouts[at % len(layouts)], near, chance.getrandbits(63)) for at in range(count)]
    # What a counted run keeps must not depend on when we looked.
    heats = Race(budget, offer, None if budget.iterations else offer, any_plan)
    for share, width, hot, cold in _HEATS[2 if is_short or any_plan else 0 :]:
        lanes = sorted(lanes, key=lambda lane: (lane.best_rank, lane.record["waiting"]))[: max(width, cores)]
        for lane in lanes:
            lane.resume_from(lanes[0] if hot < 1 else lane)
        # A small district is searched through long before the time is up.
        rounds, part = _ROUNDS_PER_PAIR * children**2 + 200, budget.share(share)
        if part.iterations:
            rounds = min(rounds, max(1, part.iterations // len(lanes)))
        heats.heat(
            lanes, rounds, part.seconds / ceil(len(lanes) / budget.threads), partial(_anneal, (hot, cold))
        )
        if budget.is_spent:
            return


def _anneal(heat: Heat, _: int, turn: Turn) -> None:
    turn.anneal(1, heat)
