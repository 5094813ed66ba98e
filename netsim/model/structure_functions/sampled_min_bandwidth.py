"""This structure function is up while sampled bandwidth is at least some share of the fault-free bandwidth.

Both engines take its samples from the compiled packet network.
"""

import math
from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Ints, SharedArray, compilable, compiled
from netsim.core.jit.cancellation import NEVER_CANCELLED
from netsim.core.rng import child
from netsim.network.base import Network
from netsim.network.connectivity.structure_function import DOWN, UNKNOWN, UP
from netsim.traffic.counters import build_counters
from netsim.traffic.kernel.network import build_compiled_network, build_packet_network
from netsim.traffic.sampler import PacketNetwork
from netsim.traffic.workload import Workload

_MARGINS = 8, 7, 6, 5, 4  # standard errors, for samples that are each four times the last
_MIN_CYCLES = 32
_CACHE_SIZE = 2**16  # configurations
_UNDECIDED = UP | DOWN


@compilable
class SampledBandwidthThreshold(NamedTuple):
    """This threshold samples a configuration until its bandwidth is clearly on one side (a sequential test).

    A configuration that stays undecided is up, unless `is_strict`. The random stream follows from the configuration, so
    noise cannot fail a system that returns to one in which it was up, and caching a result changes nothing.
    """

    packet_network: PacketNetwork
    up: Flags
    threshold: float
    variance: float  # of `threshold`
    warmup: int
    cycles: int
    is_strict: bool
    fault_hash: Ints  # one number: a hash of the vertices that are down
    cache: SharedArray  # hashes, each with a system state in its low bits; the last word is `has_undecided`
    cancelled: SharedArray = NEVER_CANCELLED

    def change(self, vertex: int, up: bool) -> None:
        """Pass a change on to the packet network, and update the hash of the configuration (Zobrist hashing)."""
        if up != self.up[vertex]:
            self.up[vertex] = up
            self.fault_hash[0] ^= child(0, vertex) & ~_UNDECIDED
            self.packet_network.change(vertex, up)

    def is_up(self) -> bool:
        """Return the system state of this configuration from the cache, or else sample it and cache the result."""
        fault_hash, words = self.fault_hash[0], self.cache.words
        if fault_hash == 0 or self.threshold == 0:
            return True
        word = words[(fault_hash >> 2) % _CACHE_SIZE]
        system_state = word & _UNDECIDED if word & ~_UNDECIDED == fault_hash else UNKNOWN
        if system_state == UNKNOWN:
            system_state = self.evaluate()
            if self.cancelled.words[0]:  # the samples were cut short, and other batches must not see this result
                return True
            if system_state == _UNDECIDED:
                words[_CACHE_SIZE] = 1
            words[(fault_hash >> 2) % _CACHE_SIZE] = fault_hash | system_state
        return bool(system_state == UP or (system_state == _UNDECIDED and not self.is_strict))

    def evaluate(self) -> int:
        """Take ever longer samples, and return `UP` or `DOWN` once one is clear, or else `_UNDECIDED`."""
        for stage, margin in enumerate(_MARGINS):
            self.packet_network.restart(0)
            accepted, _, variance = self.packet_network.sample(
                child(self.fault_hash[0], stage), 0, self.warmup, self.cycles << 2 * stage
            )
            if abs(accepted - self.threshold) > margin * math.sqrt(variance + self.variance):
                return UP if accepted > self.threshold else DOWN
        return _UNDECIDED

    def steps(self) -> int:
        """Return the rough cost of one sample of the first length, in inner-loop steps."""
        return 4 * (self.warmup + self.cycles) * len(self.up)

    @property
    def has_undecided(self) -> bool:
        """Return whether any configuration so far was too close to the threshold to decide."""
        return bool(self.cache.words[_CACHE_SIZE])


def build_sampled_threshold(
    network: Network, workload: Workload, up: Flags, all_failed: Flags, fraction: float
) -> SampledBandwidthThreshold:
    """Build a threshold at `fraction` of the fault-free bandwidth, which one long sample estimates."""
    intact = build_compiled_network(
        workload.injectors(network, np.ones_like(up), all_failed), build_counters(), workload
    )
    packet_network = build_packet_network(workload.injectors(network, up, all_failed), build_counters(), workload)
    cycles = workload.counted_cycles * math.ceil(max(_MIN_CYCLES, workload.warmup) / workload.counted_cycles)
    fault_free, _, variance = compiled(intact.sample)(0, 0, workload.warmup, cycles << 2 * len(_MARGINS))
    down = np.flatnonzero(~up).tolist()
    fault_hash = np.bitwise_xor.reduce(
        [0, *(compiled(child)(0, vertex) & ~_UNDECIDED for vertex in down)], keepdims=True
    )
    cache = SharedArray(np.zeros(_CACHE_SIZE + 1, np.int64))
    return SampledBandwidthThreshold(
        packet_network,
        up.copy(),
        fraction * fault_free,
        fraction**2 * variance,
        workload.warmup,
        cycles,
        False,
        fault_hash,
        cache,
    )
