"""A kernel's state is arrays of records with named fields."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

# Numba checks these types when it compiles; mypy cannot see a record's fields.
Records: TypeAlias = Any

ENTRY_WORDS = 3


def record_type(whole: str, real: str = "", flag: str = "", **others: Any) -> np.dtype[np.void]:
    """A record with these fields of each kind, named in one string."""
    kinds = (real, np.float64), (whole, np.int32), (flag, np.bool_)
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*others.items(), *fields], align=True)


class Directory:
    """Where some arrays and records are, as a kernel takes them: each one's address, rows and columns.

    A lone record must be the first of its array.
    """

    def __init__(self, members: Iterable[Records]) -> None:
        self._arrays = [member if isinstance(member, np.ndarray) else member.base for member in members]
        assert all(array.flags.c_contiguous for array in self._arrays)
        entries = [(array.ctypes.data, *array.shape, 0)[:ENTRY_WORDS] for array in self._arrays]
        self._entries = np.array(entries, np.uint64)
        self.address = self._entries.ctypes.data
