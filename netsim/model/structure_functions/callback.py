"""A rule that asks Python, so that a user's function serves every engine and method."""

import ctypes
from typing import NamedTuple

from netsim.core.jit import Flags, Ints, compilable, intrinsic, kernel
from netsim.network.connectivity.structure_function import UNKNOWN, UP

# It is given the address of a flag for each vertex, and the place for its verdict.
CallbackFunction = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int64))

_call_back = intrinsic("call_back")


class _Swallowed(KeyboardInterrupt, Exception):
    """Ctrl-C, which ctypes lets no further than the judge that it interrupts. Kernels can raise only an `Exception`."""


@kernel
def _ask(address: int, up: Flags, verdict: Ints) -> bool:
    verdict[0] = UNKNOWN
    _call_back(address, up, verdict)
    if verdict[0] == UNKNOWN:
        raise _Swallowed
    return bool(verdict[0] == UP)


@compilable
class Callback(NamedTuple):
    up: Flags
    verdict: Ints  # one number
    judge_at: int  # the address of a `CallbackFunction`, which someone else keeps alive

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up

    def is_up(self) -> bool:
        return _ask(self.judge_at, self.up, self.verdict)

    def steps(self) -> int:
        return 5_000 + len(self.up)
