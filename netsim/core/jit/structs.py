"""This module gives Numba a type for each packed tuple, and tells it how to reach the fields and methods."""

import functools
import hashlib
import inspect
import itertools
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import NativeValue, lower_getattr_generic, models, register_model, unbox

from netsim.core.jit.inlining import Function, build_template, declared, function_template
from netsim.core.jit.packing import ArrayKind, IndirectKind, Kind, TupleKind, count_words
from netsim.core.jit.pointers import as_function, load_word, word_address


class _Words(types.Type):  # type: ignore[misc]
    """This is the base of the Numba types whose value is a pointer to packed words."""

    def __init__(self, kind: Any, name: str, contents: object) -> None:
        """Name the type after its contents. The name goes into every symbol, so it is short and the same in any run."""
        self.kind = kind
        super().__init__(f"{name}_{hashlib.sha256(str(contents).encode()).hexdigest()[:16]}")


class _Struct(_Words):
    """A struct is the Numba type of a packed tuple. It knows the first word and the type of each field."""

    def __init__(self, kind: TupleKind) -> None:
        self.owner = kind.owner
        starts = itertools.accumulate(map(count_words, kind.fields), initial=0)
        self.fields = dict(
            zip(self.owner._fields, zip(starts, map(numba_type, kind.fields), strict=False), strict=True)
        )
        super().__init__(kind, self.owner.__name__, (self.owner, [str(each) for _, each in self.fields.values()]))


class _Indirect(_Words):
    """This is the Numba type of an `indirect` field. It knows which word holds the address of each method."""

    def __init__(self, kind: IndirectKind) -> None:
        self.slots = {method.__name__: (slot, method) for slot, method in enumerate(kind.methods, 1)}
        super().__init__(kind, "Indirect", [(method.__module__, method.__qualname__) for method in kind.methods])


@functools.cache
def numba_type(kind: Kind) -> Any:
    """Return Numba's type for a kind of packed value."""
    match kind:
        case ArrayKind(dtype, ndim, is_contiguous, is_writeable):
            return types.Array(numba.from_dtype(dtype), ndim, "C" if is_contiguous else "A", readonly=not is_writeable)
        case TupleKind():
            return _Struct(kind)
        case IndirectKind():
            return _Indirect(kind)
    return numba.typeof(kind())


register_model(_Struct)(models.OpaqueModel)
register_model(_Indirect)(models.OpaqueModel)


@unbox(_Struct)  # type: ignore[untyped-decorator]
def _unbox(_: Any, handle: Any, c: Any) -> Any:
    """Emit the conversion of a `Packed` argument from Python into a pointer."""
    return NativeValue(c.pyapi.long_as_voidptr(handle))


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    """This template tells Numba the types of the fields and methods of packed tuples."""

    key = _Words

    def generic_resolve(self, owner: _Struct | _Indirect, name: str) -> Any:
        """Return the type of an attribute, or None if kernels cannot use it."""
        if isinstance(owner, _Indirect):
            return types.BoundFunction(_by_address(*owner.slots[name]), owner) if name in owner.slots else None
        if name in owner.fields:
            return owner.fields[name][1]
        if hasattr(owner.owner, "_is_compilable") and inspect.isfunction(method := getattr(owner.owner, name, None)):
            return types.BoundFunction(function_template(method), owner)
        return None


@lower_getattr_generic(_Struct)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, owner: _Struct, words: Any, name: str) -> Any:
    """Emit the reading of a field. An array is rebuilt from its words, with no reference count."""
    start, field = owner.fields[name]
    if isinstance(field, _Words):
        return word_address(builder, words, start)
    if field == types.boolean:
        return builder.trunc(load_word(context, builder, words, start), cgutils.bool_t)
    if not isinstance(field, types.Array):
        return load_word(context, builder, words, start, field)
    array = context.make_array(field)(context, builder)
    sizes = [load_word(context, builder, words, start + 1 + offset) for offset in range(2 * field.ndim)]
    data = load_word(context, builder, words, start, types.CPointer(field.dtype))
    size = context.get_abi_sizeof(context.get_data_type(field.dtype))
    shape, strides = sizes[: field.ndim], sizes[field.ndim :]
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
    return array._getvalue()


@functools.cache
def _by_address(slot: int, method: Function) -> type:
    """Return the template of a method that is called through the address in a slot, and gives zeros if that is 0."""
    result, (_, *parameters) = declared(method)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (words, *others), convention = arguments, context.call_conv
        address = load_word(context, builder, words, slot, types.voidptr)
        before = builder.block
        with builder.if_then(cgutils.is_not_null(builder, address)):
            function = as_function(builder, address, convention.get_function_type(result, signature.args))
            values = [load_word(context, builder, words, 0, types.voidptr), *others]
            status, returned = convention.call_function(builder, function, result, signature.args, values)
            with cgutils.if_unlikely(builder, status.is_error):
                convention.return_status_propagate(builder, status)
            after = builder.block
        answer = builder.phi(returned.type)
        answer.add_incoming(returned.type(None), before)
        answer.add_incoming(returned, after)
        return answer

    return build_template(lambda owner, *_: result(owner, *parameters), build)
