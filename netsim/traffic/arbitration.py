"""The draws that settle contention. Each depends on the cycle and the place alone, so their order is free."""

from netsim.core.jit import inlined
from netsim.core.rng import child, uniform

ISSUING, MOVING, ARRIVING, SHARING = range(4)  # the streams of a cycle
ENTERING, PASSING, LEAVING = range(3)  # who comes first at the link to a full queue, in a direct network
PLACE_BITS = 2**31 - 1


@inlined
def cycle_key(key: int, turn: int, cycle: int) -> int:
    return child(child(key, turn), cycle)


@inlined
def claim(place: int, luck: int, rank: int) -> int:
    """The highest wins, and its low bits tell whose it is."""
    return (4 + rank) << 60 | ((luck >> 35) & (2**29 - 1)) << 31 | place


@inlined
def gets_bus(key: int, unserved: int, free: int) -> bool:
    """Asked of each memory in turn, this makes every choice of memories as likely."""
    return uniform(key, unserved) * unserved < free


@inlined
def one_of(key: int, count: int) -> int:
    return int(uniform(key, 0) * count)
