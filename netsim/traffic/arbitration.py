"""These draws settle contention. Each depends on the cycle and the channel alone, so their order is free."""

from netsim.core.jit import inlined
from netsim.core.rng import child, uniform

INJECTION, SWITCHING, EJECTION, BUS_ALLOCATION = range(4)  # the streams of a cycle
ENTERING, PASSING, LEAVING = range(3)  # who comes first at the link to a full queue, in a direct network
CHANNEL_BITS = 2**31 - 1


@inlined
def cycle_key(key: int, sample_index: int, cycle: int) -> int:
    """Return the random stream of one cycle of one sample."""
    return child(child(key, sample_index), cycle)


@inlined
def arbitration_priority(channel: int, random_bits: int, rank: int) -> int:
    """Return the priority of a channel's request. The highest wins, by rank first and then at random.

    Its low bits, `CHANNEL_BITS`, are the channel.
    """
    return (4 + rank) << 60 | ((random_bits >> 35) & (2**29 - 1)) << 31 | channel


@inlined
def gets_bus(key: int, unserved: int, free: int) -> bool:
    """Return whether the next of the `unserved` memories gets one of the `free` buses.

    Asked of each memory in turn, this is selection sampling (Knuth 1969, section 3.4.2), which makes every choice of
    memories equally likely.
    """
    return uniform(key, unserved) * unserved < free


@inlined
def draw_index(key: int, count: int) -> int:
    """Return a uniform random index below `count`."""
    return int(uniform(key, 0) * count)


@inlined
def choose_bus(key: int, buses: int, free: int) -> int:
    """Return which of the working buses is given out while so many are free. They go in turn from a random one."""
    return (draw_index(key, buses) + free) % buses


@inlined
def rank_at_full_buffer(is_leaving: bool, is_local: bool) -> int:
    """Rank a request for the link to a full buffer. Packets that need no room there go first, and new ones last."""
    return LEAVING if is_leaving else ENTERING if is_local else PASSING
