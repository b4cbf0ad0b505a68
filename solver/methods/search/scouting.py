"""Learns which hubs are good from short trials, and says which to try next.

A trial is noisy, but similar sets of hubs fare alike. So a Gaussian process pools them, over the strain that
each set puts on each pair.
"""

import numpy as np
from numpy.typing import NDArray

from solver.methods.compiled.lanes import Turn
from solver.methods.search.hubs import HubGuesser, Hubs
from solver.methods.search.lane import Lane

# A trial plays down the price of a bus, whose steps would drown the difference between two sets of hubs.
_STAKE_SHARE = 0.03
_RUIN_SIZE = 10
_HEAT = 1.5, 0.5
_MEASURED_FROM = 0.6
# As a share of the variance of the trials' costs.
_NOISE = 0.15
_GUESSES, _NEIGHBOURS, _LEADERS = 12, 60, 5


def try_out(lane: Lane, turn: Turn) -> float:
    """The lane's mean cost over the cool end of a short run."""
    district, costs = lane.district, []
    if district.presses:
        lane.discount_buses(_STAKE_SHARE)
    lane.set(
        ruin_size=_RUIN_SIZE,
        reshape_share=0.1,
        base_penalty=1e12,
    )
    for _ in turn.batches(1, (district.scale * _HEAT[0], district.scale * _HEAT[1])):
        if turn.progress >= _MEASURED_FROM:
            costs.append(lane.cost + lane.waiting * (district.lane["bus_cost"][0] + district.scale))
    return float(np.mean(costs or np.inf))


class Scout:
    def __init__(self, guesser: HubGuesser, first: list[Hubs]) -> None:
        self.guesser, self.first = guesser, first
        self.guesses = guesser.guesses(_GUESSES)
        self.tried: list[Hubs] = []
        self.costs: list[float] = []
        self._strains: dict[Hubs, NDArray[np.float64]] = {}

    def note(self, hubs: Hubs, cost: float) -> None:
        if np.isfinite(cost):
            self.tried.append(hubs)
            self.costs.append(cost)

    def next_trials(self, count: int) -> list[Hubs]:
        """The first guesses, and then the sets that could well be the best, near those that lead."""
        untried = [hubs for hubs in dict.fromkeys([*self.first, *self.guesses]) if hubs not in self.tried]
        if untried and len(self.tried) < _GUESSES // 2:
            return untried[:count]
        leaders = self.leaders(_LEADERS)
        near = (self.guesser.nudged(leaders[at % len(leaders) * (at % 2)]) for at in range(_NEIGHBOURS))
        pool = list(dict.fromkeys([*leaders, *untried, *near]))
        mean, spread = self._predict(pool)
        return [pool[at] for at in np.argsort(mean - 1.5 * spread, kind="stable")[:count]]

    def leaders(self, count: int) -> list[Hubs]:
        """The best of those tried, or the first guesses if none was."""
        pool = list(dict.fromkeys(self.tried))
        if not pool:
            return list(dict.fromkeys([*self.first, *self.guesses]))[:count]
        mean, spread = self._predict(pool)
        return [pool[at] for at in np.argsort(mean + spread / 2, kind="stable")[:count]]

    def _predict(self, pool: list[Hubs]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        for hubs in {*pool, *self.tried} - self._strains.keys():
            self._strains[hubs] = self.guesser.strains(hubs)
        points, known = np.array([self._strains[hubs] for hubs in (*self.tried, *pool)]), len(self.tried)
        products = np.einsum("ip,jp->ij", points, points[:known])
        sizes, totals = (points**2).sum(axis=1), points.sum(axis=1)
        apart = np.maximum(0, sizes[:, None] + sizes[:known] - 2 * products)
        totals = (totals - totals[:known].mean()) / (totals[:known].std() + 1e-9)
        kernel = np.exp(-np.sqrt(apart / (2 * apart[:known].mean() + 1e-9))) + 0.3 * np.outer(
            totals, totals[:known]
        )
        # Ranks would ignore how far ahead a set is, and raw costs would be swayed by hopeless ones.
        costs = np.minimum(self.costs, np.percentile(self.costs, 85))
        costs = (costs - costs.mean()) / (costs.std() + 1e-9)
        weights = np.linalg.solve(kernel[:known] + _NOISE * np.eye(known), kernel[known:].T)
        variance = 1 + 0.3 * totals[known:] ** 2 - (weights * kernel[known:].T).sum(axis=0)
        return np.round(costs @ weights, 9), np.round(np.sqrt(np.maximum(variance, 0)), 6)
