"""The compiled loop, ready to call."""

from collections.abc import Callable
from functools import cache

import numpy as np

from solver.methods.compiled.compiling import build
from solver.methods.search.kernel.anneal import anneal
from solver.methods.search.kernel.records import (
    CHOICE,
    GROUP,
    LANE,
    ROAD,
    SCHOOL,
    VEHICLE,
    Tables,
    empty_state,
    new_net,
)


@cache
def engine() -> Callable[..., int]:
    state, lists = (
        empty_state(1, 2, 1),
        (np.zeros(1, kind) for kind in (np.int64, SCHOOL, VEHICLE, GROUP, CHOICE)),
    )
    return build(anneal, new_net(np.zeros(1, LANE)[0], Tables(np.zeros((2, 2), ROAD), *lists), state), state)
