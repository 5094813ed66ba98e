"""This module writes, in LLVM code, the functions that kernels need and Numba lacks."""

import functools
from typing import Any

import llvmlite.binding
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address

from netsim.core.jit.inlining import build_template
from netsim.core.jit.pointers import as_function

_SPECIAL_FUNCTIONS = "ndtri_exp", "gammaincinv", "gammainccinv"


def _count_bits(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the number of set bits in a 64-bit word."""
    return builder.ctpop(*arguments)


def _highest_bit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit the position of the highest set bit of a 64-bit word, which is -1 for zero."""
    zeros = builder.ctlz(*arguments, cgutils.false_bit)
    return builder.sub(zeros.type(63), zeros)


def _select(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a choice between two integers that stays free of branches, for a condition that cannot be predicted."""
    choice = builder.select(*arguments)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice


def _call_back(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a call of the C function at an address, which takes a pointer to each array and returns nothing."""
    address, *arrays = arguments
    starts = [
        context.make_array(array_type)(context, builder, each).data
        for array_type, each in zip(signature.args[1:], arrays, strict=True)
    ]
    function_type = ir.FunctionType(ir.VoidType(), [start.type for start in starts])
    builder.call(as_function(builder, builder.inttoptr(address, cgutils.voidptr_t), function_type), starts)
    return context.get_dummy_value()


def _special(name: str, context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Emit a call of one of SciPy's special functions. Cython expects an extra argument of 0."""
    function_type = ir.FunctionType(ir.DoubleType(), [*(each.type for each in arguments), cgutils.int32_t])
    function = cgutils.get_or_insert_function(builder.module, function_type, f"netsim_{name}")
    return builder.call(function, [*arguments, cgutils.int32_t(0)])


@functools.cache
def link_special_functions() -> None:
    """Make SciPy's special functions known to LLVM by name, since code that held an address could not be cached."""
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
    """Return Numba's type for the intrinsic of this name."""
    return types.Function(_TEMPLATES[name])
