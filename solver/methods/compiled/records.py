"""A kernel's state is arrays of records with named fields."""

from typing import Any, TypeAlias

import numpy as np

# Numba checks these types when it compiles; mypy cannot see a record's fields.
Records: TypeAlias = Any


def record_type(whole: str, real: str = "", flag: str = "", **others: Any) -> np.dtype[np.void]:
    """A record with these fields of each kind, named in one string."""
    kinds = (real, np.float64), (whole, np.int32), (flag, np.bool_)
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*others.items(), *fields], align=True)
