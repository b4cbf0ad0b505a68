"""Races layouts of classes on all cores: each heat anneals every lane, and the slower half drops out."""

import random
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from solver.methods.budget import Budget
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
_SLICE_SECONDS = 0.04
_COUNTED_ROUNDS = 50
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
    with ThreadPoolExecutor(budget.threads) as pool:
        for share, width, hot, cold in _HEATS[2 if is_short or any_plan else 0 :]:
            lanes = sorted(lanes, key=lambda lane: lane.rank)[: max(width, cores)]
            for lane in lanes:
                lane.resume_from(lanes[0] if hot < 1 else lane)
            _Heat(lanes, budget.share(share), hot, cold).run(pool, offer)


class _Heat:
    def __init__(self, lanes: list[Lane], budget: Budget, hot: float, cold: float) -> None:
        self.lanes, self.budget, self.hot, self.cold = lanes, budget, hot, cold
        # A small district is searched through long before the time is up.
        self.most_rounds = _ROUNDS_PER_PAIR * len(lanes[0].district.students) ** 2 + 200
        if budget.iterations:
            self.most_rounds = min(self.most_rounds, max(1, budget.iterations // len(lanes)))

    def run(self, pool: ThreadPoolExecutor, offer: Callable[[Plan], None]) -> None:
        budget, seconds, done, step, offered = self.budget, self.budget.seconds, 0, 2, None
        while done < self.most_rounds and not budget.is_spent:
            fraction = max(done / self.most_rounds, 0 if budget.iterations else 1 - budget.seconds / seconds)
            heat, began = self.hot * (self.cold / self.hot) ** fraction, time.monotonic()
            step = min(_COUNTED_ROUNDS if budget.iterations else step, self.most_rounds // 20 + 1)
            for running in [pool.submit(lane.run, step, heat) for lane in self.lanes]:
                running.result()
            done += step
            step = max(1, min(step * 4, round(step * _SLICE_SECONDS / (time.monotonic() - began + 1e-6))))
            leader = min(self.lanes, key=lambda lane: lane.rank)
            if leader.has_plan and leader.rank[0] != offered:
                offered = leader.rank[0]
                offer(leader.plan())
