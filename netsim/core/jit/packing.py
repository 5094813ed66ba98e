"""Named tuples as kernels see them: one pointer to words that never change.

A number takes a word, and an array its address, shape and strides. A tuple inside another lies in its midst. By value,
a tuple would be hundreds of arguments, which are slow to compile and to hand over.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from netsim.core.jit.decorators import backend

S = TypeVar("S")


class Indirect(NamedTuple):
    """Its words are the address of the target, and then that of the code of each method."""

    target: Any
    methods: tuple[Callable[..., Any], ...]


def indirect(target: S | None, *methods: Callable[..., Any]) -> S:
    """A `@compilable` tuple of which kernels know only these methods of a protocol, and call them by address.

    So they are compiled once for all kinds of target, and apart from it. With none, a call just gives zeros.
    """
    return cast(S, Indirect(target, methods))


class ArrayKind(NamedTuple):
    dtype: np.dtype[Any]
    ndim: int
    is_contiguous: bool
    is_writeable: bool


class TupleKind(NamedTuple):
    owner: Any  # its class
    fields: tuple["Kind", ...]


class IndirectKind(NamedTuple):
    methods: tuple[Callable[..., Any], ...]


Kind = type | ArrayKind | TupleKind | IndirectKind  # all that decides Numba's type


def count_words(kind: Kind) -> int:
    match kind:
        case ArrayKind():
            return 1 + 2 * kind.ndim
        case TupleKind():
            return sum(map(count_words, kind.fields))
        case IndirectKind():
            return 1 + len(kind.methods)
    return 1


class Packed(int):
    """The address of a tuple's words. It keeps them alive, and all that they point to."""

    kind: Kind
    kept: list[object]


def packed(value: tuple[Any, ...]) -> Packed:
    words, kept = list[int](), list[object]([value])
    kind = _pack(value, words, kept)
    kept.append(memory := np.array(words, np.int64))
    handle = Packed(memory.ctypes.data)
    handle.kind, handle.kept = kind, kept
    return handle


def _pack(value: Any, words: list[int], kept: list[object]) -> Kind:
    match value:
        case np.ndarray():
            words += value.ctypes.data, *value.shape, *value.strides
            return ArrayKind(value.dtype, value.ndim, value.flags.c_contiguous, value.flags.writeable)
        case Indirect(None, methods):
            words += [0] * (1 + len(methods))
            return IndirectKind(methods)
        case Indirect(target, methods):
            kept.append(inner := packed(target))
            words += inner, *(backend("compiler").method_address(method, inner.kind) for method in methods)
            return IndirectKind(methods)
        case tuple():
            return TupleKind(type(value), tuple([_pack(field, words, kept) for field in value]))
        case float():
            words.append(int(np.float64(value).view(np.int64)))
            return float
        case bool() | np.bool_():
            words.append(int(value))
            return bool
    words.append(value.__index__())
    return int
