"""A traffic pattern on one network."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Floats, Ints, compilable, frozen, signed
from netsim.network.base import Network
from netsim.traffic.channels import NOWHERE


@compilable
class DestinationSampler(NamedTuple):
    """Source s has the entries from `first[s]` up to `first[s + 1]`.

    A request goes to the target of the first entry whose mark is above a uniform number, and if there is none,
    to any target but the source's `spared` one. In a trace, the marks are cycles.
    """

    choices: int  # all targets
    rates: Floats  # by source, at a request rate of 1
    spared: Ints  # by source
    first: Ints
    targets: Ints
    marks: Floats
    played: Ints  # by source: the entries of a trace that are behind it, in all repeats
    arrived: Ints  # likewise, those whose cycle has come
    period: int = 0  # of a trace
    is_shuffled: bool = False  # each replication deals the targets anew

    def draw_target(self, source: int, probability: float) -> int:
        low, high = self.first[source], self.first[source + 1]
        if high > low:
            listed = self.marks[high - 1]
            if probability < listed:
                while low < high:
                    middle = (low + high) // 2
                    low, high = (low, middle) if probability < self.marks[middle] else (middle + 1, high)
                return signed(self.targets[low])
            probability = (probability - listed) / (1 - listed)
        others = self.choices - (self.spared[source] != NOWHERE)
        target = min(int(probability * others), others - 1)
        return signed(target + (0 <= self.spared[source] <= target))

    def option(self, source: int, number: int) -> tuple[int, float]:
        """A target and a chance of it. The entries come first, and then all targets with what is left."""
        first, entries = self.first[source], self.first[source + 1] - self.first[source]
        before = self.marks[first + min(number, entries) - 1] if min(number, entries) else 0.0
        if number < entries:
            return self.targets[first + number], self.marks[first + number] - before
        others = self.choices - (self.spared[source] != NOWHERE)
        return number - entries, 0.0 if number - entries == self.spared[source] else (1 - before) / others

    def due(self, source: int, number: int, cycle: int) -> int:
        """The target of a source's entry in a trace, counted over all repeats, if its cycle has come."""
        entries = self.first[source + 1] - self.first[source]
        if entries == 0:
            return NOWHERE
        entry = self.first[source] + number % entries
        has_come = self.marks[entry] + number // entries * self.period <= cycle
        return signed(self.targets[entry]) if has_come else NOWHERE

    def backlog(self, cycle: int) -> int:
        """The entries of a trace that are due by this cycle and have not been played."""
        waiting = 0
        for source in range(len(self.played) if self.period else 0):
            while self.due(source, self.arrived[source], cycle) != NOWHERE:
                self.arrived[source] += 1
            waiting += self.arrived[source] - self.played[source]
        return waiting

    def rewind(self, cycle: int) -> None:
        """Set a trace to this cycle."""
        for source in range(len(self.played) if self.period else 0):
            self.arrived[source] = cycle // self.period * (self.first[source + 1] - self.first[source])
        self.backlog(cycle - 1)
        for source in range(len(self.played) if self.period else 0):
            self.played[source] = self.arrived[source]


def build_destinations(
    network: Network, rates: Floats, sources: Ints, targets: Ints, marks: Floats
) -> DestinationSampler:
    """From entries in order of source. No node sends to itself."""
    count, choices = network.count_terminals()
    spared = np.arange(count) if network.sources_are_targets else np.full(count, NOWHERE)
    first = np.searchsorted(sources, np.arange(count + 1))
    tables = frozen(rates), frozen(spared), frozen(first), targets.astype(np.int64), frozen(marks)
    return DestinationSampler(choices, *tables, np.zeros(count, np.int64), np.zeros(count, np.int64))
