"""This structure function calls back into Python, so that a user's function serves every engine and method."""

import ctypes
from typing import NamedTuple

from netsim.core.jit import Flags, Ints, compilable, intrinsic, kernel
from netsim.network.connectivity.structure_function import UNKNOWN, UP

# It is given the address of a flag for each vertex, and a pointer through which it writes the system state.
CallbackFunction = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(ctypes.c_int64))

_call_back = intrinsic("call_back")


class _CallbackInterrupted(KeyboardInterrupt, Exception):
    """This stands for a Ctrl-C in the callback, which ctypes lets no further.

    It is also an `Exception`, as kernels can raise nothing else.
    """


@kernel
def _evaluate(address: int, up: Flags, system_state: Ints) -> bool:
    """Call the function at `address`. If it wrote no system state, it was interrupted."""
    system_state[0] = UNKNOWN
    _call_back(address, up, system_state)
    if system_state[0] == UNKNOWN:
        raise _CallbackInterrupted
    return bool(system_state[0] == UP)


@compilable
class Callback(NamedTuple):
    """A callback keeps a flag for each vertex, and has a Python function evaluate the flags."""

    up: Flags
    system_state: Ints  # one number
    callback_address: int  # the address of a `CallbackFunction`, which someone else keeps alive

    def change(self, vertex: int, up: bool) -> None:
        """Note that a vertex went up or down."""
        self.up[vertex] = up

    def is_up(self) -> bool:
        """Return the Python function's answer for the present flags."""
        return _evaluate(self.callback_address, self.up, self.system_state)

    def steps(self) -> int:
        """Return the rough cost of a call into Python, in inner-loop steps."""
        return 5_000 + len(self.up)
