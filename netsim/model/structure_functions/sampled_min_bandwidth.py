"""Whether sampled bandwidth is at least some share of that with no faults. Both engines sample by compiled cycles."""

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
_FEWEST_CYCLES = 32
_REMEMBERED = 2**16  # configurations
_DOUBTFUL = UP | DOWN


@compilable
class SampledBandwidthThreshold(NamedTuple):
    """Samples a configuration until it is clearly on one side. One that never is holds, unless `is_strict`.

    The random stream follows from the configuration, so noise cannot fail a system that returns to one that held,
    and remembering a verdict changes nothing.
    """

    packet_network: PacketNetwork
    up: Flags
    least: float
    variance: float  # of `least`
    warmup: int
    cycles: int
    is_strict: bool
    faults: Ints  # one number: a hash of the vertices that are down
    verdicts: SharedArray  # hashes, each with a verdict in its low bits; the last word tells of any doubt
    cancelled: SharedArray = NEVER_CANCELLED

    def change(self, part: int, up: bool) -> None:
        if up != self.up[part]:
            self.up[part] = up
            self.faults[0] ^= child(0, part) & ~_DOUBTFUL
            self.packet_network.change(part, up)

    def is_up(self) -> bool:
        faults, words = self.faults[0], self.verdicts.words
        if faults == 0 or self.least == 0:
            return True
        word = words[(faults >> 2) % _REMEMBERED]
        verdict = word & _DOUBTFUL if word & ~_DOUBTFUL == faults else UNKNOWN
        if verdict == UNKNOWN:
            verdict = self.judge()
            if self.cancelled.words[0]:  # the samples were cut short, and other batches must not see this verdict
                return True
            if verdict == _DOUBTFUL:
                words[_REMEMBERED] = 1
            words[(faults >> 2) % _REMEMBERED] = faults | verdict
        return bool(verdict == UP or (verdict == _DOUBTFUL and not self.is_strict))

    def judge(self) -> int:
        for look, margin in enumerate(_MARGINS):
            self.packet_network.restart(0)
            accepted, _, variance = self.packet_network.sample(
                child(self.faults[0], look), 0, self.warmup, self.cycles << 2 * look
            )
            if abs(accepted - self.least) > margin * math.sqrt(variance + self.variance):
                return UP if accepted > self.least else DOWN
        return _DOUBTFUL

    def steps(self) -> int:
        return 4 * (self.warmup + self.cycles) * len(self.up)

    @property
    def has_undecided(self) -> bool:
        return bool(self.verdicts.words[_REMEMBERED])


def build_sampled_threshold(
    network: Network, workload: Workload, up: Flags, all_failed: Flags, fraction: float
) -> SampledBandwidthThreshold:
    whole = build_compiled_network(
        workload.injectors(network, np.ones_like(up), all_failed), build_counters(), workload
    )
    packet_network = build_packet_network(workload.injectors(network, up, all_failed), build_counters(), workload)
    cycles = workload.counted_cycles * math.ceil(max(_FEWEST_CYCLES, workload.warmup) / workload.counted_cycles)
    full, _, variance = compiled(whole.sample)(0, 0, workload.warmup, cycles << 2 * len(_MARGINS))
    down = np.flatnonzero(~up).tolist()
    faults = np.bitwise_xor.reduce([0, *(compiled(child)(0, vertex) & ~_DOUBTFUL for vertex in down)], keepdims=True)
    verdicts = SharedArray(np.zeros(_REMEMBERED + 1, np.int64))
    return SampledBandwidthThreshold(
        packet_network,
        up.copy(),
        fraction * full,
        fraction**2 * variance,
        workload.warmup,
        cycles,
        False,
        faults,
        verdicts,
    )
