"""This module makes OxiDD's managers, which take their memory at once and abort the process if they cannot have it."""

import os

import numpy as np
from oxidd.bdd import BDDManager

from netsim.exact.instance import Unsolvable

_BYTES_PER_NODE = 100  # for two slots, an entry of the cache, and the tables that grow later
_BYTES_FOR_THREADS = 2**28
_STACK = "OXIDD_STACK_SIZE"  # 1 GiB by default, which counts against a cap on memory


def build_manager(nodes: int, variables: int) -> BDDManager:
    """Return a manager with room for so many nodes, or raise `Unsolvable` if the memory for it cannot be had."""
    stack = 2**23 + 2**10 * variables
    size = _BYTES_PER_NODE * nodes + stack + _BYTES_FOR_THREADS
    try:
        np.empty(size, np.uint8)  # never written, so it only asks the system
    except MemoryError:
        raise Unsolvable(f"its decision diagram needs {size / 1e6:,.0f} MB more memory than can be had") from None
    previous = os.environ.get(_STACK)
    os.environ[_STACK] = previous or str(stack)
    try:
        return BDDManager(2 * nodes, nodes, 1)
    finally:
        if previous is None:
            del os.environ[_STACK]
