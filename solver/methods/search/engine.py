"""The compiled loop, ready to call."""

from collections.abc import Callable
from functools import cache

import numpy as np

from solver.methods.compiled.compiling import build
from solver.methods.search.kernel.anneal import anneal
from solver.methods.search.kernel.records import CHOICE, GROUP, LANE, ROAD, Net, State, empty_state, new_net


@cache
def engine() -> Callable[[Net, State, State, int], int]:
    state, lane, roads = empty_state(1, 2, 1), np.zeros(1, LANE)[0], np.zeros((2, 2), ROAD)
    net = new_net(lane, roads, np.zeros(1, GROUP), np.zeros(1, np.int64), np.zeros(1, CHOICE), state)
    return build(anneal, net, state)
