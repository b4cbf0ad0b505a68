"""Teaches Numba to take a named tuple of arrays as one pointer, to a `records.Directory`.

Left alone, Numba passes every field of every array to every call, and tests each index for being negative.
Here an index is never negative, and is not checked unless NUMBA_BOUNDSCHECK=1.
"""

import operator
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing import templates
from numba.extending import (
    NativeValue,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from solver.methods.compiled.records import ENTRY_WORDS

_WORD = ir.IntType(64)
# Numba's own annotations leave out the options and settings used here.
_numba: Any = numba


class Table(types.Type):
    """An array, as a pointer to its entry in the directory."""

    def __init__(self, item: Any, dimensions: int) -> None:
        self.item, self.dimensions = item, dimensions
        super().__init__(f"Table({item}, {dimensions})")


class Tables(types.Type):
    def __init__(self, example: Any) -> None:
        self.members = {
            name: Table(_numba.from_dtype(value.dtype), value.ndim)
            if isinstance(value, np.ndarray)
            else _numba.typeof(value)
            for name, value in example._asdict().items()
        }
        super().__init__(f"Tables({self.members})")


@register_model(Table)
@register_model(Tables)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@unbox(Tables)
def _from_address(kind: Tables, address: Any, context: Any) -> Any:
    return NativeValue(context.builder.bitcast(context.pyapi.long_as_voidptr(address), _WORD.as_pointer()))


def _word(builder: Any, entry: Any, at: int) -> Any:
    """Marked as never changing, so that loops read it once."""
    word = builder.load(builder.gep(entry, [_WORD(at)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


@templates.infer_getattr
class _Members(templates.AttributeTemplate):
    key = Tables

    def generic_resolve(self, kind: Tables, name: str) -> Any:
        return kind.members.get(name)


@lower_getattr_generic(Tables)
def _member(context: Any, builder: Any, kind: Tables, directory: Any, name: str) -> Any:
    entry, member = (
        builder.gep(directory, [_WORD(ENTRY_WORDS * list(kind.members).index(name))]),
        kind.members[name],
    )
    return (
        entry
        if isinstance(member, Table)
        else builder.inttoptr(_word(builder, entry, 0), context.get_value_type(member))
    )


@templates.infer_getattr
class _Shape(templates.AttributeTemplate):
    key = Table

    def resolve_shape(self, table: Table) -> Any:
        return types.UniTuple(types.int64, 2)


@lower_getattr_generic(Table)
def _shape(context: Any, builder: Any, table: Table, entry: Any, name: str) -> Any:
    return cgutils.pack_array(builder, [_word(builder, entry, 1), _word(builder, entry, 2)])


def _cell(context: Any, builder: Any, table: Table, entry: Any, kind: Any, index: Any) -> Any:
    parts = (
        zip(kind, cgutils.unpack_tuple(builder, index), strict=True)
        if table.dimensions > 1
        else [(kind, index)]
    )
    offset = _WORD(0)
    for axis, (own, part) in enumerate(parts):
        at, size = context.cast(builder, part, own, types.int64), _word(builder, entry, 1 + axis)
        if _numba.config.BOUNDSCHECK:
            cgutils.do_boundscheck(context, builder, at, size, axis)
        offset = builder.add(builder.mul(offset, size), at)
    start = builder.inttoptr(_word(builder, entry, 0), context.get_data_type(table.item).as_pointer())
    return builder.gep(start, [offset], inbounds=True)


@templates.infer_global(len)
@templates.infer_global(operator.getitem)
@templates.infer_global(operator.setitem)
class _Indexing(templates.AbstractTemplate):
    def generic(self, given: Any, named: Any) -> Any:
        if given and isinstance(table := given[0], Table):
            return templates.signature((types.int64, table.item, types.none)[len(given) - 1], *given)


@lower_builtin(len, Table)
def _length(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _word(builder, values[0], 1)


@lower_builtin(operator.getitem, Table, types.Any)
def _read(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, index = signature.args
    return context.unpack_value(
        builder, table.item, _cell(context, builder, table, values[0], index, values[1])
    )


@lower_builtin(operator.setitem, Table, types.Any, types.Any)
def _write(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    table, index, value = signature.args
    cell = _cell(context, builder, table, values[0], index, values[1])
    context.pack_value(builder, table.item, context.cast(builder, values[2], value, table.item), cell)
    return context.get_dummy_value()
