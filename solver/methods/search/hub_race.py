"""Races lanes with different hubs on threads, and gives more time to those ahead."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from solver.judging.bounds import least_buses, least_late
from solver.methods.budget import Budget
from solver.methods.compiled import lanes as shared
from solver.methods.compiled.race import Race
from solver.methods.incumbent import Incumbent
from solver.methods.search.district import District, describe
from solver.methods.search.hubs import HubGuesser, Hubs
from solver.methods.search.lane import Lane
from solver.methods.search.stint import Stint
from solver.model.plan import Sketch

# A counted run has this many lanes on any machine, so that it gives one answer everywhere.
_COUNTED_LANES = 4
_RACE_SHARE = 0.6
_HEAT_SHARE = _RACE_SHARE / 3
# Roughly how many moves a lane makes in a second, times its groups, and how many a fair trial of hubs needs.
_PACE = 3_000_000
_TRIAL_ROUNDS_PER_GROUP = 60
_MOST_ENTRANTS = 32
_MOST_GENERATIONS = 6


class HubRace(Race[Sketch]):
    def __init__(
        self,
        incumbent: Incumbent,
        budget: Budget,
        hint: Sketch | None,
        first_plan_only: bool,
        district: District | None = None,
    ) -> None:
        super().__init__(
            budget, incumbent.offer, incumbent.preview if incumbent.is_watched else None, first_plan_only
        )
        self.incumbent, self.hint = incumbent, hint
        problem, start = incumbent.problem, incumbent.start
        self.district = district or describe(problem, start)
        # Where children may go to other schools, what is known about this demand does not hold.
        self.floors = (
            (1, 0) if len(self.district.tables.choices) else (least_buses(problem), least_late(problem))
        )
        self.rng = np.random.default_rng(budget.seed)
        self.guesser = HubGuesser(problem, self.rng, start.locked_hubs(problem) if start else ())
        self.width = _COUNTED_LANES if budget.iterations else budget.threads
        # A small district runs out of things to try long before it runs out of time.
        self.rounds = budget.iterations or 3_000 + 20 * len(self.district.parts) ** 3
        self.trials = self._affordable_trials()

    def _affordable_trials(self) -> int:
        """How many sets of hubs could each get a fair trial in one heat."""
        groups, rounds = len(self.district.parts), float(self.rounds)
        if not self.budget.iterations:
            rounds = min(rounds, self.budget.seconds * _PACE / groups)
        return int(rounds * self.width * _HEAT_SHARE / (_TRIAL_ROUNDS_PER_GROUP * groups))

    def run(self) -> None:
        lanes = self._entrants()
        fields = self._field_sizes(len(lanes))
        for heat, size in enumerate(fields):
            share = _RACE_SHARE / len(fields)
            lanes = self._heat(self._next_field(lanes, size, heat), share, share / (1 - heat * share))
            if self._is_decided():
                return
        self._heat(lanes[: self.width], 1 - _RACE_SHARE if fields else 1, 1)

    def _field_sizes(self, entrants: int) -> list[int]:
        """Halves the field down to twice the final's.

        With several hubs to place, it then stays there a while.
        """
        sizes = [entrants] if entrants > self.width else []
        while sizes and sizes[-1] > 2 * self.width:
            sizes.append(ceil(sizes[-1] / 2 / self.width) * self.width)
        generations = (
            min(_MOST_GENERATIONS, self.trials // self.width) if self.district.problem.max_hubs > 1 else 0
        )
        return sizes + sizes[-1:] * generations

    def _next_field(self, lanes: list[Lane], size: int, heat: int) -> list[Lane]:
        """The leaders.

        If the field is not shrinking, its slower half makes way for leaders with one hub moved.
        """
        if heat == 0 or size < len(lanes):
            return lanes[:size]
        leaders = lanes[: size // 2]
        followers = [
            self._lane(self.guesser.nudged(leaders[at // 2].hubs)) for at in range(size - len(leaders))
        ]
        for at, follower in enumerate(followers):
            follower.follow(leaders[at // 2])
        return leaders + followers

    def _is_decided(self) -> bool:
        return self.over.is_set() or (self.first_plan_only and self.incumbent.best is not None)

    def _entrants(self) -> list[Lane]:
        trials = _MOST_ENTRANTS if len(self.district.parts) <= 20 else min(_MOST_ENTRANTS, self.trials)
        count = max(self.width, trials // self.width * self.width)
        choices = self.guesser.guesses(count)
        if self.hint is not None and self.hint.hubs and self.guesser.allows(self.hint.hubs):
            choices = list(dict.fromkeys([self.guesser.completed(self.hint.hubs), *choices]))[:count]
            if self.district.lane["move_cost"][0]:  # a new hub would move everyone
                del choices[1:]
        problem = self.district.problem
        if (
            (problem.together or problem.fleet.cost_per_hub)
            and problem.strategy == "mixed"
            and not self.guesser.fixed
        ):
            choices.append(
                ()
            )  # a hub that has a price, or that all must leave together, can be worse than none
        lanes = [self._lane(choices[at % len(choices)]) for at in range(max(len(choices), self.width))]
        for at, lane in enumerate(lanes):
            holds_on = self.incumbent.start is not None and self.incumbent.start.binds
            hard_to_start = len(self.district.tables.choices) or not self.district.lane["prunes"][0]
            if self.hint is not None and (at == 0 or holds_on or hard_to_start):
                lane.load(self.hint)
        return lanes

    def _lane(self, hubs: Hubs) -> Lane:
        return Lane(self.district, hubs, int(self.rng.integers(2**63)))

    def _heat(self, lanes: Sequence[Lane], of_all: float, of_rest: float) -> list[Lane]:
        """Gives each lane a turn, and returns them with the best first."""
        turns = ceil(len(lanes) / self.width)
        rounds = max(1, int(self.rounds * of_all / turns))
        if not self.budget.iterations:
            rounds = max(rounds, 500)
        stints = [
            Stint(lane, self.floors, rng) for lane, rng in zip(lanes, self.rng.spawn(len(lanes)), strict=True)
        ]
        self.heat(lanes, rounds, self.budget.seconds * of_rest / turns, lambda at, turn: stints[at].run(turn))
        return [stint.lane for stint in sorted(stints, key=self._standing)]

    def _standing(self, stint: Stint) -> tuple[float, ...]:
        """The lane's rank, with some credit for having nearly done without one more bus."""
        if not stint.lane.has_best:
            return inf, stint.shortfall
        late, first, *rest = stint.lane.best_rank
        return late, first - stint.usual["worth_bus"] / (1 + stint.shortfall), *rest

    def after_batch(self, lane: shared.Lane[Sketch]) -> bool:
        self.incumbent.has_seen_a_plan |= lane.has_best
        return super().after_batch(lane)
