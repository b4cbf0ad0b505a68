"""Each lane's own random numbers (SplitMix64), so that a run does not depend on which thread takes it."""

from math import log
from typing import Any

import numpy as np

from solver.methods.compiled.compiling import inlined


@inlined
def uniform(net: Any) -> float:
    net.lane.seed += np.uint64(0x9E3779B97F4A7C15)
    bits = net.lane.seed
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@inlined
def below(net: Any, count: int) -> int:
    return int(uniform(net) * count)


@inlined
def wobble(net: Any, temperature: float) -> float:
    """A negative number, of about that size."""
    return temperature * log(1 - uniform(net))
