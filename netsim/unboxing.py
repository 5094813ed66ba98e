"""Handing a named tuple from Python to compiled code, which takes microseconds, only once for many calls."""

from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import NativeValue, models, register_model, unbox

_FIELD_BYTES = 128  # more than any number, or the descriptor of an array of up to four dimensions


def words_for(value: Any) -> int:
    """Enough to hold a tuple as kernels see it."""
    return sum(map(words_for, value)) if isinstance(value, tuple) else _FIELD_BYTES // 8


class _Kept(numba.types.NamedTuple):  # type: ignore[misc]
    """The type of a tuple that comes with a place for its unboxed form."""


register_model(_Kept)(models.TupleModel)


@unbox(_Kept)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, pair: Any, c: Any) -> Any:
    builder, python = c.builder, c.pyapi
    is_filled = builder.bitcast(python.long_as_voidptr(python.tuple_getitem(pair, 1)), cgutils.intp_t.as_pointer())
    place = builder.bitcast(builder.gep(is_filled, [cgutils.intp_t(2)]), c.context.get_value_type(kind).as_pointer())
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.load(is_filled))):
        plain = numba.types.NamedTuple(kind.types, kind.instance_class)
        builder.store(c.unbox(plain, python.tuple_getitem(pair, 0)).value, place)
        builder.store(cgutils.intp_t(1), is_filled)
    return NativeValue(builder.load(place))


def kept(value: Any) -> tuple[Any, tuple[Any, ...]]:
    """The type to compile for, and what to pass in place of the tuple."""
    memory = np.zeros(2 + words_for(value), np.int64)
    return _Kept(list(map(numba.typeof, value)), type(value)), (value, memory.ctypes.data, memory)
