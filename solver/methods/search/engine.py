"""The compiled loop, ready to call."""

from collections.abc import Callable
from functools import cache

from solver.methods.search import compiling
from solver.methods.search.kernel.anneal import anneal
from solver.methods.search.records import Net, State

Engine = Callable[[Net, State, State, int], int]


@cache
def engine() -> Engine:
    return compiling.build(anneal)
