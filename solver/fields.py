"""Where release 0.1.0 offered `Field`."""

from solver.formats.fields import Field

__all__ = ["Field"]
