"""Compiles a kernel with Numba, or loads it from the cache."""

import inspect
import shutil
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock

from solver.methods.compiled import cache
from solver.methods.compiled.pointers import Tables

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel never allocates, so it can do without reference counts, which cost more than the work itself.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_helpers: list[Any] = []
# Numba's own annotations leave out the options and settings used here.
_numba: Any = numba


def compiled(function: Function, **options: bool) -> Function:
    """Marks a helper of the inner loop. Define it below the helpers that it calls."""
    _helpers.append(_numba.njit(function, no_cpython_wrapper=True, **_OPTIONS, **options))
    return cast(Function, _helpers[-1])


def inlined(function: Function) -> Function:
    """Marks a helper so small or so hot that passing the net to it would cost more than running it."""
    return compiled(function, forceinline=True)


def _kernel_of(function: Callable[..., Any]) -> str:
    return function.__module__.partition(".kernel.")[0]


class Locator(_numba.core.caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Tells Numba where a kernel is kept. The folder's name stands for the source, so no date is needed."""

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
        locator = cls(function, file)
        locator._cache_path = str(cache.folder(_kernel_of(function)))
        return locator

    def get_source_stamp(self) -> int:
        return 0


def build(entry: Callable[..., Any], *examples: object) -> Callable[..., Any]:
    """The entry point as machine code. `examples` has a value of each class that annotations name.

    Where the source takes one of those, the machine code takes the address of its `Directory`.
    """
    kernel = _kernel_of(entry)
    types: dict[type, Any] = {int: _numba.int64, float: _numba.float64, bool: _numba.boolean}
    types |= {type(example): Tables(example) for example in examples}

    def signature(function: Callable[..., Any]) -> tuple[Any, ...]:
        return tuple(types[each.annotation] for each in inspect.signature(function).parameters.values())

    # One process compiles, and any other waits for it.
    with FileLock(cache.folder(kernel).with_suffix(".lock")):
        is_whole = cache.is_whole(kernel)
        if not is_whole:
            shutil.rmtree(cache.folder(kernel), ignore_errors=True)
            # One signature each: left alone, Numba compiles a helper again for every constant passed to it.
            for helper in _helpers:
                if _kernel_of(helper.py_func) == kernel and not helper.signatures:
                    helper.compile(signature(helper.py_func))
                    helper.disable_compile()
        usual, _numba.config.CACHE_LOCATOR_CLASSES = (
            _numba.config.CACHE_LOCATOR_CLASSES,
            f"{__name__}.Locator",
        )
        try:
            dispatcher = _numba.njit(entry, cache=True, **_OPTIONS)
        finally:
            _numba.config.CACHE_LOCATOR_CLASSES = usual
        function = dispatcher.compile(signature(entry))
        if not is_whole:
            cache.seal(kernel)
    return cast(Callable[..., Any], function)
