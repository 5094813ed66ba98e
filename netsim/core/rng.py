"""Random numbers are a function of what they are for, and never of the engine, batch or worker.

A key is a 64-bit number. Its children are the outputs of the SplitMix64 generator seeded with it (Steele, Lea
and Flood 2014), and each child is a key in turn. These functions are for kernels: plain NumPy would warn
about the wrapping arithmetic.
"""

import hashlib

import numpy as np

from netsim.core.jit import inlined, kernel, signed

FAILURES, TRAFFIC, MAINTENANCE, WINDOW, BIASING, CONFIGURATIONS = range(6)

_GAMMA = np.uint64(0x9E3779B97F4A7C15)
_FIRST = np.uint64(0xBF58476D1CE4E5B9)
_SECOND = np.uint64(0x94D049BB133111EB)
_ONE = np.float64(1).view(np.uint64)


@inlined
def child(key: int, index: int) -> int:
    """Return the child key with this index, which is that output of SplitMix64, counted from 0."""
    bits = np.uint64(key) + np.uint64(index + 1) * _GAMMA
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND
    return signed(bits ^ (bits >> np.uint64(31)))


@inlined
def uniform(key: int, index: int) -> float:
    """Return the uniform variate of a key's child, which is strictly between 0 and 1."""
    from_1_to_2 = np.uint64(np.uint64(child(key, index)) >> np.uint64(12) | _ONE).view(np.float64)
    return float(from_1_to_2 - (1 - 2.0**-53))


@kernel
def replication_key(seed: int, replication: int, purpose: int) -> int:
    """Return the key of one replication's random numbers for one purpose, such as `FAILURES` or `TRAFFIC`."""
    return child(child(child(seed, 0), replication), purpose)


def label(name: str) -> int:
    """Hash a name to a child index, so that a part draws the same numbers in every network that has it."""
    return int.from_bytes(hashlib.blake2b(name.encode(), digest_size=7).digest())
