"""The compiled loop, ready to call."""

from collections.abc import Callable
from functools import cache

import numpy as np

from solver.methods.compiled.compiling import build
from solver.special_needs.kernel.anneal import anneal
from solver.special_needs.kernel.records import LANE, PLACE, Net, empty_state


@cache
def engine() -> Callable[..., None]:
    table, lane = np.zeros((2, 2), np.int64), np.zeros(1, LANE)[0]
    net = Net(lane, np.zeros(2, PLACE), table, table, table, table[0], np.zeros(1, np.bool_))
    return build(anneal, net, empty_state(1, 2, 2, 2))
