"""Compiles the search with Numba, once for each version of its source."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from solver.methods.search import records
from solver.methods.search.cache import cache_folder, is_cached
from solver.methods.search.records import Net, State

Function = TypeVar("Function", bound=Callable[..., Any])

# The search never allocates, so it can do without reference counts, which cost more than the work itself.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_helpers: list[Any] = []
# Numba's own annotations leave out the options and settings used here.
_numba: Any = numba


def compiled(function: Function) -> Function:
    """Marks a helper of the inner loop. Define it below the helpers that it calls."""
    _helpers.append(_numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))
    return cast(Function, _helpers[-1])


def inlined(function: Function) -> Function:
    """Marks a helper so small or so hot that passing the net to it would cost more than running it."""
    _helpers.append(_numba.njit(function, no_cpython_wrapper=True, forceinline=True, **_OPTIONS))
    return cast(Function, _helpers[-1])


def build(entry: Function) -> Function:
    """The entry point as machine code, from the cache if it is there."""
    usual, _numba.config.CACHE_DIR = _numba.config.CACHE_DIR, str(cache_folder())
    try:
        dispatcher = _numba.njit(entry, cache=True, **_OPTIONS)
    finally:
        _numba.config.CACHE_DIR = usual
    types = _numba_types()
    if not is_cached():
        # One signature each: left alone, Numba compiles a helper again for every constant passed to it.
        for helper in _helpers:
            if not helper.signatures:
                helper.compile(_signature(helper.py_func, types))
                helper.disable_compile()
    return cast(Function, dispatcher.compile(_signature(entry, types)))


def _signature(function: Callable[..., Any], types: dict[Any, Any]) -> tuple[Any, ...]:
    return tuple(types[parameter.annotation] for parameter in inspect.signature(function).parameters.values())


def _numba_types() -> dict[Any, Any]:
    state = records.empty_state(1, 2, 1)
    roads, groups = np.zeros((2, 2), records.ROAD), np.zeros(1, records.GROUP)
    net = records.new_net(
        np.zeros(1, records.LANE)[0], roads, groups, np.zeros(1, np.int64), np.zeros(1, records.CHOICE), state
    )
    examples = {int: 0, float: 0.0, bool: False, Net: net, State: state}
    return {annotation: _numba.typeof(example) for annotation, example in examples.items()}
