"""The bandwidth of a configuration, by formula. `netsim.traffic.gauge` finds it from request cycles."""

import math
from typing import Any, NamedTuple, Protocol

import numpy as np

from netsim.jit import Flags, Floats, Indices, Ints, compilable, highest_bit, indices, inlined, kernel, signed, unsigned
from netsim.model.arrays import grouped
from netsim.model.network import Network
from netsim.model.rules.tally import Cutoffs, Tally, tally_of
from netsim.model.switched import SwitchedNetwork, Wiring
from netsim.model.workload import Workload

# Requests accepted and issued per cycle, and the variance of the first if it is an estimate.
Flow = tuple[float, float, float]
NO_FLOW: Flow = (0.0, 0.0, 0.0)


class Meter(Protocol):
    """A `@compilable` tuple that is told of every failure and repair."""

    def reset(self, key: int) -> None:
        """Start a replication. `key` is a random stream, for a meter that draws requests."""

    def change(self, part: int, up: bool) -> None: ...

    def flow(self, turn: int, up: bool) -> Flow:
        """`turn` comes from the recorder, and `up` is the system's state."""

    def steps(self) -> int:
        """Roughly how many inner-loop steps `flow` takes."""


@inlined
def _any_of(chance: float, tries: int) -> float:
    """1 − (1 − chance)^tries, which stays accurate for a small chance."""
    if chance == 1:
        return 1.0 if tries else 0.0
    return -math.expm1(tries * math.log1p(-chance))


@compilable
class CrossbarFormula(NamedTuple):
    tally: Tally  # usable processors, usable memories, working processors
    memories: int
    request_rate: float
    live_targets: bool
    bhandarkar: bool

    def reset(self, key: int) -> None:
        pass

    def change(self, part: int, up: bool) -> None:
        self.tally.change(part, up)

    def flow(self, turn: int, up: bool) -> Flow:
        processors, memories, working = self.tally.usable[0], self.tally.usable[1], self.tally.usable[2]
        selective = self.live_targets or self.bhandarkar
        if selective and (memories == 0 or processors == 0):
            return NO_FLOW
        issued = self.request_rate * (processors if selective else working)
        if self.bhandarkar:  # Blake (1987), section 8.3.1
            larger, smaller = max(processors, memories), min(processors, memories)
            return larger * _any_of(1 / larger, smaller), issued, 0.0
        targets = memories if self.live_targets else self.memories
        return memories * _any_of(self.request_rate / targets, processors), issued, 0.0

    def steps(self) -> int:
        return 10


@compilable
class Recurrence(NamedTuple):
    """Patel's recurrence, part by part. Paths are unique, so the inputs of a switch are independent."""

    wiring: Wiring
    first_input: Indices  # by part: where its inputs start in `inputs`
    inputs: Indices  # the parts that feed it
    up: Flags
    request_rate: float
    busy: Floats  # by part: the chance that a given output carries a request
    stale: Ints  # a bit for each part whose chance may have changed, 32 in a word

    def reset(self, key: int) -> None:
        pass

    def change(self, part: int, up: bool) -> None:
        self.up[part] = up
        self.stale[part >> 5] |= 1 << int(part & 31)

    def flow(self, turn: int, up: bool) -> Flow:
        wiring, busy = self.wiring, self.busy
        _sweep(self)
        accepted = issued = 0.0
        for end in range(wiring.processors):
            issued += busy[unsigned(end)]
        for end in range(len(busy) - wiring.memories, len(busy)):
            accepted += busy[unsigned(end)]
        return accepted, issued, 0.0

    def work_out(self, part: Any) -> None:
        wiring, load = self.wiring, 0.0
        if self.up[part]:
            load = self.request_rate if part < wiring.processors else 0.0
            for entry in range(self.first_input[part], self.first_input[part + unsigned(1)]):
                load += (1 - load) * self.busy[self.inputs[unsigned(entry)]] / max(wiring.outputs[part], 1)
        if load != self.busy[part]:
            self.busy[part] = load
            for output in range(wiring.outputs[part]):
                successor = signed(wiring.successors[unsigned(wiring.first[part] + output)])
                self.stale[unsigned(successor >> 5)] |= 1 << (successor & 31)

    def steps(self) -> int:
        return 100 + len(self.busy) // 4


@kernel
def _sweep(recurrence: Recurrence) -> None:
    """A part comes after those that feed it, so one pass follows each change as far as it reaches."""
    stale = recurrence.stale
    for word in range(len(stale)):
        while stale[word]:
            bit = stale[word] & -stale[word]
            stale[word] ^= bit
            recurrence.work_out(unsigned(32 * word + highest_bit(bit)))


def _recurrence(network: SwitchedNetwork, up: Flags, request_rate: float) -> Recurrence:
    tails, heads = network.wiring.arcs()
    first, order = grouped(heads, network.vertices)
    stale = np.zeros((network.vertices + 31) // 32, np.int64)
    processors = np.arange(network.processors)
    np.bitwise_or.at(stale, processors >> 5, 1 << (processors & 31))
    inputs = indices(first), indices(tails[order])
    return Recurrence(network.wiring, *inputs, up.copy(), request_rate, np.zeros(network.vertices), stale)


def formula_for(network: Network, workload: Workload, up: Flags) -> Meter:
    assert isinstance(network, SwitchedNetwork)
    if not network.is_crossbar:
        return _recurrence(network, up, workload.request_rate)
    working = Cutoffs.of(np.arange(network.processors))
    tally = tally_of(up, network.processor_cutoffs, network.memory_cutoffs, working)
    live, bhandarkar = workload.targets == "live", workload.bandwidth == "bhandarkar"
    return CrossbarFormula(tally, network.memories, workload.request_rate, live, bhandarkar)
