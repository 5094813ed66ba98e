"""How netsim uses Numba: cached kernels, and named tuples whose methods compile.

A `@compilable` named tuple holds arrays, which are its mutable state. Its methods run as plain Python when
Python calls them and are inlined when a kernel does, so a rule is written once for both engines.

Numba is slow to import, so the names here do without it until something has to be compiled.
"""

from netsim.core.jit.arrays import (
    Common,
    Flags,
    Floats,
    Indices,
    Ints,
    Records,
    fresh,
    frozen,
    indices,
    scratch,
    signed,
)
from netsim.core.jit.decorators import (
    compilable,
    compiled,
    count_bits,
    either,
    highest_bit,
    inlined,
    intrinsic,
    keeps_lock,
    kernel,
)
from netsim.core.jit.packing import indirect

__all__ = [
    "Common",
    "Flags",
    "Floats",
    "Indices",
    "Ints",
    "Records",
    "compilable",
    "compiled",
    "count_bits",
    "either",
    "fresh",
    "frozen",
    "highest_bit",
    "indices",
    "indirect",
    "inlined",
    "intrinsic",
    "keeps_lock",
    "kernel",
    "scratch",
    "signed",
]
