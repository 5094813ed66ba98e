"""The bandwidth of a configuration, by formula. `netsim.traffic.sampler` finds it from request cycles."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from netsim.core.jit import Flags, compilable, inlined
from netsim.network.base import Network, required
from netsim.network.connectivity.k_out_of_n import Cutoffs, WorkingCounts, build_working_counts
from netsim.traffic.patel import build_patel_recurrence
from netsim.traffic.workload import Workload

# Requests accepted and issued per cycle, and the variance of the first if it is an estimate.
Bandwidth = tuple[float, float, float]
NO_BANDWIDTH: Bandwidth = (0.0, 0.0, 0.0)


class BandwidthModel(Protocol):
    """A `@compilable` tuple that is told of every failure and repair."""

    def reset(self, key: int) -> None:
        """Start a replication. `key` is a random stream, for a meter that draws requests."""

    def change(self, part: int, up: bool) -> None: ...

    def bandwidth(self, sample_index: int, up: bool) -> Bandwidth:
        """`sample_index` comes from the recorder, and `up` is the system's state."""


class BandwidthFormula(BandwidthModel, Protocol):
    def steps(self) -> int:
        """Roughly how many inner-loop steps `bandwidth` takes."""


@inlined
def _any_of(probability: float, tries: int) -> float:
    """1 − (1 − chance)^tries, which stays accurate for a small chance."""
    if probability == 1:
        return 1.0 if tries else 0.0
    return -math.expm1(tries * math.log1p(-probability))


@compilable
class CrossbarFormula(NamedTuple):
    counts: WorkingCounts  # usable processors, usable memories, working processors
    memories: int
    request_rate: float
    live_targets: bool
    bhandarkar: bool

    def reset(self, key: int) -> None:
        pass

    def change(self, part: int, up: bool) -> None:
        self.counts.change(part, up)

    def bandwidth(self, sample_index: int, up: bool) -> Bandwidth:
        processors, memories, working = self.counts.usable[0], self.counts.usable[1], self.counts.usable[2]
        selective = self.live_targets or self.bhandarkar
        if selective and (memories == 0 or processors == 0):
            return NO_BANDWIDTH
        issued = self.request_rate * (processors if selective else working)
        if self.bhandarkar:  # Blake (1987), section 8.3.1
            larger, smaller = max(processors, memories), min(processors, memories)
            return larger * _any_of(1 / larger, smaller), issued, 0.0
        targets = memories if self.live_targets else self.memories
        return memories * _any_of(self.request_rate / targets, processors), issued, 0.0

    def steps(self) -> int:
        return 10


def build_formula(network: Network, workload: Workload, up: Flags) -> BandwidthFormula:
    network = required(network.acyclic)
    if not network.is_crossbar:
        return build_patel_recurrence(network, up, workload.request_rate)
    working = Cutoffs.of(np.arange(network.processors))
    tally = build_working_counts(up, network.processor_cutoffs, network.memory_cutoffs, working)
    live, bhandarkar = workload.targets == "live", workload.bandwidth == "bhandarkar"
    return CrossbarFormula(tally, network.memories, workload.request_rate, live, bhandarkar)
