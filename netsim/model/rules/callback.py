"""A rule that asks Python, so that a user's function serves every engine and method."""

import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple

import numba
from llvmlite import ir
from numba.extending import intrinsic

from netsim.jit import Flags, compilable, kernel

Judge = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)  # is given the address of a flag for each vertex


def _calling(_: Any, address: Any, flags: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        start = context.make_array(flags)(context, builder, arguments[1]).data
        function = builder.inttoptr(arguments[0], ir.FunctionType(ir.IntType(32), [start.type]).as_pointer())
        return builder.call(function, [start])

    return numba.int32(address, flags), build


_call: Callable[[int, Flags], int] = intrinsic(_calling)


@kernel
def _ask(address: int, up: Flags) -> bool:
    return _call(address, up) != 0


@compilable
class Callback(NamedTuple):
    up: Flags
    judge_at: int  # the address of a `Judge`, which someone else keeps alive

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up

    def holds(self) -> bool:
        return _ask(self.judge_at, self.up)

    def steps(self) -> int:
        return 5_000 + len(self.up)
