"""This package compiles kernels with Numba, caches them, and lets them call the methods of named tuples.

A `@compilable` named tuple holds arrays, which are its mutable state. Its methods run as plain Python when Python calls
them and are inlined when a kernel does, so each algorithm is written once for both engines. docs/background/jit.md has
the rules for writing a kernel, and the reasons for each departure from plain Numba.

Numba is slow to import, so the names here do without it until compiled code is needed.
"""

from netsim.core.jit.arrays import (
    Flags,
    Floats,
    Indices,
    Ints,
    Records,
    SharedArray,
    copy_for_worker,
    frozen,
    indices,
    scratch,
    signed,
)
from netsim.core.jit.decorators import (
    compilable,
    compiled,
    count_bits,
    highest_bit,
    holds_gil,
    inlined,
    intrinsic,
    kernel,
    select,
)
from netsim.core.jit.packing import indirect

__all__ = [
    "Flags",
    "Floats",
    "Indices",
    "Ints",
    "Records",
    "SharedArray",
    "compilable",
    "compiled",
    "copy_for_worker",
    "count_bits",
    "frozen",
    "highest_bit",
    "holds_gil",
    "indices",
    "indirect",
    "inlined",
    "intrinsic",
    "kernel",
    "scratch",
    "select",
    "signed",
]
