"""Compiles the special-needs search, once for each version of its source."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np

from solver.methods.search.cache import cache_folder
from solver.special_needs.kernel import records
from solver.special_needs.kernel.anneal import anneal
from solver.special_needs.kernel.records import Net, State

Engine = Callable[[Net, State, State, State, int], None]
# Numba's own annotations leave out the options and settings used here.
_numba: Any = numba


def empty_state(buses: int, places: int, schools: int, programs: int) -> State:
    return State(
        routes=np.zeros(buses + 1, records.ROUTE),
        stops=np.zeros((buses + 1, records.MAX_STOPS), records.STOP),
        seats=np.full(places, records.NOWHERE, records.SEAT),
        rooms=np.zeros((schools, programs), records.ROOM),
    )


@cache
def engine() -> Engine:
    sources = sorted(Path(records.__file__).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    usual = _numba.config.CACHE_DIR
    _numba.config.CACHE_DIR = str(cache_folder().with_name(f"special-needs-{digest}"))
    try:
        dispatcher = _numba.njit(anneal, cache=True, **records.OPTIONS)
    finally:
        _numba.config.CACHE_DIR = usual
    table, state = np.zeros((2, 2), np.int64), _numba.typeof(empty_state(1, 2, 2, 2))
    lane, places = np.zeros(1, records.LANE), np.zeros(2, records.PLACE)
    net = _numba.typeof(Net(lane, places, table, table, table, table[0], np.zeros(1, np.bool_)))
    return cast(Engine, dispatcher.compile((net, state, state, state, _numba.int64)))
