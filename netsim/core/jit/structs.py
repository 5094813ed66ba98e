"""Numba's types for `packed` tuples, and how kernels reach their fields and methods."""

import functools
import hashlib
import inspect
import itertools
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox

from netsim.core.jit.inlining import Function, build_template, declared, function_template
from netsim.core.jit.packing import ArrayKind, IndirectKind, Kind, TupleKind, count_words

_WORD = ir.IntType(64)


class _Words(types.Type):  # type: ignore[misc]
    def __init__(self, kind: Any, name: str, contents: object) -> None:
        """The name goes into every symbol, so it is short, and the same in every process."""
        self.kind = kind
        super().__init__(f"{name}_{hashlib.sha256(str(contents).encode()).hexdigest()[:16]}")


class _Struct(_Words):
    def __init__(self, kind: TupleKind) -> None:
        self.owner = kind.owner
        starts = itertools.accumulate(map(count_words, kind.fields), initial=0)
        self.fields = dict(
            zip(self.owner._fields, zip(starts, map(numba_type, kind.fields), strict=False), strict=True)
        )
        super().__init__(kind, self.owner.__name__, (self.owner, [str(each) for _, each in self.fields.values()]))


class _Indirect(_Words):
    def __init__(self, kind: IndirectKind) -> None:
        self.slots = {method.__name__: (slot, method) for slot, method in enumerate(kind.methods, 1)}
        super().__init__(kind, "Indirect", [(method.__module__, method.__qualname__) for method in kind.methods])


@functools.cache
def numba_type(kind: Kind) -> Any:
    match kind:
        case ArrayKind(dtype, ndim, is_contiguous, is_writeable):
            return types.Array(numba.from_dtype(dtype), ndim, "C" if is_contiguous else "A", readonly=not is_writeable)
        case TupleKind():
            return _Struct(kind)
        case IndirectKind():
            return _Indirect(kind)
    return numba.typeof(kind())


@register_model(_Struct)
@register_model(_Indirect)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _WORD.as_pointer())


@unbox(_Struct)  # type: ignore[untyped-decorator]
def _unbox(_: Any, handle: Any, c: Any) -> Any:
    return NativeValue(c.builder.bitcast(c.pyapi.long_as_voidptr(handle), _WORD.as_pointer()))


def _word(builder: Any, words: Any, place: int, kind: Any = _WORD) -> Any:
    value = builder.load(builder.bitcast(builder.gep(words, [_WORD(place)], inbounds=True), kind.as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    key = _Words

    def generic_resolve(self, owner: _Struct | _Indirect, name: str) -> Any:
        if isinstance(owner, _Indirect):
            return types.BoundFunction(_by_address(*owner.slots[name]), owner) if name in owner.slots else None
        if name in owner.fields:
            return owner.fields[name][1]
        if hasattr(owner.owner, "_is_compilable") and inspect.isfunction(method := getattr(owner.owner, name, None)):
            return types.BoundFunction(function_template(method), owner)
        return None


@lower_getattr_generic(_Struct)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, owner: _Struct, words: Any, name: str) -> Any:
    start, field = owner.fields[name]
    if isinstance(field, _Words):
        return builder.gep(words, [_WORD(start)], inbounds=True)
    if field == types.boolean:
        return builder.trunc(_word(builder, words, start), cgutils.bool_t)
    if not isinstance(field, types.Array):
        return _word(builder, words, start, context.get_value_type(field))
    array = context.make_array(field)(context, builder)
    sizes = [_word(builder, words, start + 1 + place) for place in range(2 * field.ndim)]
    data, size = _word(builder, words, start, array.data.type), context.get_abi_sizeof(array.data.type.pointee)
    shape, strides = sizes[: field.ndim], sizes[field.ndim :]
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return array._getvalue()


@functools.cache
def _by_address(slot: int, method: Function) -> type:
    result, (_, *parameters) = declared(method)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (words, *others), convention = arguments, context.call_conv
        function = _word(builder, words, slot, convention.get_function_type(result, signature.args).as_pointer())
        before = builder.block
        with builder.if_then(cgutils.is_not_null(builder, function)):
            values = [_word(builder, words, 0, words.type), *others]
            status, returned = convention.call_function(builder, function, result, signature.args, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            after = builder.block
        answer = builder.phi(returned.type)
        answer.add_incoming(returned.type(None), before)
        answer.add_incoming(returned, after)
        return answer

    return build_template(lambda owner, *_: result(owner, *parameters), build)
