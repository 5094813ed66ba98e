"""Bandwidth from request cycles: which cycles an engine runs when it is asked."""

from typing import NamedTuple, Protocol

import numpy as np

from netsim.core.jit import Records, compilable, inlined
from netsim.traffic.analytic import Bandwidth
from netsim.traffic.counters import ACCEPTED, IN_FAILED_PART, IN_FLIGHT, ISSUED, SYSTEM_DOWN, TrafficCounters

_BATCHES = 32
_STATE = np.dtype([("last", "i8"), ("next", "i8")])  # the cycle in the ledger, and the one that traffic is ready for


class PacketNetwork(Protocol):
    """The network with the requests in it. Each engine has its own, and for one key they do the same."""

    def reset(self, key: int) -> None:
        """Start a replication, whose traffic has this random stream."""

    def change(self, part: int, up: bool) -> None: ...

    def restart(self, cycle: int) -> tuple[int, int]:
        """Empty the network. Returns the packets that were in it, and those lost since the last cycle."""

    def sample(self, sample_index: int, first: int, warmup: int, cycles: int) -> Bandwidth:
        """As `run_cycles` does."""


class CycleDriven(Protocol):
    def get_counters(self) -> TrafficCounters: ...

    def run_cycle(self, sample_index: int, cycle: int) -> None:
        """The two numbers choose the random stream."""


@inlined
def run_cycles(packet_network: CycleDriven, sample_index: int, first: int, warmup: int, cycles: int) -> Bandwidth:
    """Leaves the means per counted cycle in the ledger.

    Cycles may depend on each other, so the variance is from the means of batches. The added 1 keeps a sample
    of equal counts from looking exact.
    """
    counters = packet_network.get_counters()
    counts, batches = counters.counts, min(cycles, _BATCHES)
    squares, before, done, batch = 0.0, 0.0, 0, 1
    for counted in range(1 - warmup, cycles + 1):
        if counters.cancelled.words[0]:
            break
        if counted == 1:
            counters.clear()
        packet_network.run_cycle(sample_index, first + warmup + counted - 1)
        if counted * batches >= batch * cycles:
            squares += (counts[ACCEPTED] - before) ** 2 / (counted - done)
            before, done, batch = counts[ACCEPTED], counted, batch + 1
    scatter = squares - before * before / cycles + 1
    for column in range(len(counts)):
        counts[column] /= cycles
    return counts[ACCEPTED], counts[ISSUED], scatter / (cycles * (batches - 1)) if cycles > 1 else 0.0


@compilable
class BandwidthSampler(NamedTuple):
    """A meter that takes a fresh sample at each turn, or that runs the cycle with the turn's number."""

    packet_network: PacketNetwork
    counters: TrafficCounters  # which it fills
    warmup: int
    cycles: int
    is_continuous: bool
    state: Records

    def reset(self, key: int) -> None:
        self.packet_network.reset(key)
        self.state[0]["last"] = self.state[0]["next"] = -1

    def change(self, part: int, up: bool) -> None:
        self.packet_network.change(part, up)

    def bandwidth(self, sample_index: int, up: bool) -> Bandwidth:
        state, counts = self.state[0], self.counters.counts
        if self.is_continuous and sample_index == state["last"]:
            return counts[ACCEPTED], counts[ISSUED], 0.0
        state["last"], first = sample_index, sample_index if self.is_continuous else 0
        if not (up and self.is_continuous and sample_index == state["next"]):
            held, lost = self.packet_network.restart(first)
            if not up:
                self.counters.clear()
                counts[SYSTEM_DOWN], counts[IN_FAILED_PART], counts[IN_FLIGHT] = held, lost, held + lost
                return 0.0, 0.0, 0.0
        state["next"] = sample_index + 1
        return self.packet_network.sample(sample_index, first, self.warmup, self.cycles)


def build_bandwidth_sampler(
    packet_network: PacketNetwork, counters: TrafficCounters, warmup: int, cycles: int, is_continuous: bool
) -> BandwidthSampler:
    return BandwidthSampler(packet_network, counters, warmup, cycles, is_continuous, np.zeros(1, _STATE))
