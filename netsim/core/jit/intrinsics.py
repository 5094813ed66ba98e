"""What kernels need and Numba lacks, in LLVM's own terms."""

import functools
from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address

from netsim.core.jit.inlining import build_template

_SPECIAL_FUNCTIONS = "ndtri_exp", "gammaincinv", "gammainccinv"


def _count_bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.ctpop(*arguments)


def _highest_bit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    zeros = builder.ctlz(*arguments, cgutils.false_bit)
    return builder.sub(zeros.type(63), zeros)


def _select(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A choice that stays free of branches, for a condition that no processor could guess."""
    choice = builder.select(*arguments)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice


def _call_back(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, *arrays = arguments
    starts = [
        context.make_array(kind)(context, builder, each).data
        for kind, each in zip(signature.args[1:], arrays, strict=True)
    ]
    function = ir.FunctionType(ir.VoidType(), [start.type for start in starts])
    builder.call(builder.inttoptr(address, function.as_pointer()), starts)
    return context.get_dummy_value()


def _special(name: str, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Cython expects an extra 0."""
    kind = ir.FunctionType(ir.DoubleType(), [*(each.type for each in arguments), cgutils.int32_t])
    function = cgutils.get_or_insert_function(builder.module, kind, f"netsim_{name}")
    return builder.call(function, [*arguments, cgutils.int32_t(0)])


@functools.cache
def link_special_functions() -> None:
    """By name and not by address, so that their callers can be cached."""
    for name in _SPECIAL_FUNCTIONS:
        llvmlite.binding.add_symbol(f"netsim_{name}", get_cython_function_address("scipy.special.cython_special", name))


_TEMPLATES = {
    "count_bits": build_template(lambda _: types.int64(types.int64), _count_bits),
    "highest_bit": build_template(lambda _: types.int64(types.int64), _highest_bit),
    "select": build_template(lambda *_: types.int64(types.boolean, types.int64, types.int64), _select),
    "call_back": build_template(lambda _, *arrays: types.none(types.int64, *arrays), _call_back),
} | {
    name: build_template(lambda *given: types.float64(*[types.float64] * len(given)), functools.partial(_special, name))
    for name in _SPECIAL_FUNCTIONS
}


def type_named(name: str) -> Any:
    return types.Function(_TEMPLATES[name])
