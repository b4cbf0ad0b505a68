"""When buses take up a site's parking."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from solver.model.plan import Stop
from solver.model.problem import Problem


class Stay(NamedTuple):
    come: int
    go: int
    bus: int
    stop: int


def crowds(problem: Problem, buses: Iterable[Sequence[Stop]]) -> Iterator[tuple[int, list[Stay]]]:
    """A site and the buses there, at each moment that one too many comes. A site's earliest is first.

    A bus needs its space while it loads at its first stop and unloads at its last, too.
    """
    stays: defaultdict[int, list[Stay]] = defaultdict(list)
    for bus, stops in enumerate(buses):
        for at, (site, arrive, depart) in enumerate(stops):
            come, go = arrive - problem.stop * (at == 0), depart + problem.stop * (at == len(stops) - 1)
            stays[site].append(Stay(come, max(go, come + 1), bus, at))
    for site, own in sorted(stays.items()):
        room, present = problem.schools[site].parking, list[Stay]()
        for stay in sorted(own):
            present = [*(other for other in present if other.go > stay.come), stay]
            if room is not None and len(present) > room:
                yield site, present


def worst_crowds(problem: Problem, buses: Iterable[Sequence[Stop]]) -> dict[int, list[Stay]]:
    worst: dict[int, list[Stay]] = {}
    for site, present in crowds(problem, buses):
        worst[site] = max(worst.get(site, []), present, key=len)
    return worst
