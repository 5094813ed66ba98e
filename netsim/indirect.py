"""Calls through addresses, so that a kernel is compiled once for all the kinds of tuple that it may be given.

Numba would otherwise compile the event loop again for each combination of rule and meter, at seconds each.
"""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import as_numba_type, intrinsic

from netsim.jit import Ints, fresh, kernel
from netsim.unboxing import words_for

R = TypeVar("R")


def _storing(_: Any, memory: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(memory)(context, builder, arguments[0]).data
        place = builder.bitcast(start, context.get_data_type(value).as_pointer())
        context.pack_value(builder, value, arguments[1], place)
        return context.get_dummy_value()

    return numba.none(memory, value), build


_store: Callable[[Ints, Any], None] = intrinsic(_storing)


@kernel
def _pin(memory: Ints, value: Any) -> None:
    _store(memory, value)


class Pinned(np.ndarray[Any, np.dtype[np.int64]]):
    """Memory that holds a `@compilable` tuple as kernels see it."""

    value: Any  # which keeps the tuple's arrays alive

    def copy(self, order: Any = None) -> "Pinned":
        return pinned(fresh(self.value))


def pinned(value: Any) -> Pinned:
    memory = Pinned(words_for(value), np.int64)
    memory.value = value
    _pin(np.asarray(memory), value)
    return memory


def _pointee(_: Any, pointer: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.unpack_value(builder, pointer.dtype, arguments[0])

    return pointer.dtype(pointer), build


pointee: Callable[[Any], Any] = intrinsic(_pointee)


def _signature(entry: Callable[..., Any]) -> tuple[Any, list[Any]]:
    """The types of an entry's result, and of its parameters after the pointer."""
    signature = inspect.signature(entry)
    _, *parameters = signature.parameters.values()
    return as_numba_type(signature.return_annotation or type(None)), [as_numba_type(p.annotation) for p in parameters]


_addresses: dict[tuple[object, ...], int] = {}


def _kind(value: Any) -> object:
    """All that decides Numba's type, which is slow to make and to hash."""
    if isinstance(value, tuple):
        return type(value), *map(_kind, value)
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.writeable, value.flags.c_contiguous, value.flags.f_contiguous
    return type(value)


def address_of(entry: Callable[..., Any], value: Any) -> int:
    """Of an entry's code for this kind of tuple. An entry takes a pointer to the tuple, and then numbers."""
    if (key := (entry, _kind(value))) not in _addresses:
        result, parameters = _signature(entry)
        types, dispatcher = (numba.types.CPointer(numba.typeof(value)), *parameters), cast(Any, kernel(entry))
        dispatcher.compile(result(*types))
        code = dispatcher.overloads[types]
        _addresses[key] = int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))
    return _addresses[key]


def caller(entry: Callable[..., R]) -> Callable[[int, Ints, tuple[Any, ...]], R]:
    """For kernels: it takes the address of the entry, the `pinned` tuple, and a tuple of the other arguments."""
    result, parameters = _signature(entry)
    types = numba.types.voidptr, *parameters

    def call(_: Any, address: Any, memory: Any, others: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            convention = context.call_conv
            function = builder.inttoptr(arguments[0], convention.get_function_type(result, types).as_pointer())
            pointer = builder.bitcast(
                context.make_array(memory)(context, builder, arguments[1]).data, cgutils.voidptr_t
            )
            values = [pointer, *cgutils.unpack_tuple(builder, arguments[2], len(parameters))]
            status, returned = convention.call_function(builder, function, result, types, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            return returned

        return result(address, memory, numba.types.Tuple(parameters)), build

    return cast(Callable[..., R], intrinsic(call))
