"""Counts of the processors, memories or paths that are not cut off, kept up to date fault by fault."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices
from netsim.core.ragged import grouped


class Cutoffs(NamedTuple):
    """Of `size` terminals, `terminals[i]` is cut off while `parts[i]` is down."""

    size: int
    parts: Ints
    terminals: Ints

    @classmethod
    def of(cls, *rows: Ints) -> "Cutoffs":
        """From rows that each name one part for every terminal."""
        size = len(rows[0])
        return cls(size, np.concatenate(rows), np.tile(np.arange(size), len(rows)))


@compilable
class Tally(NamedTuple):
    first: Indices  # part p cuts off terminals[first[p]:first[p + 1]]
    terminals: Indices
    group: Indices  # by terminal
    cuts: Ints  # by terminal: how many of the parts that it depends on are down
    usable: Ints  # by group

    def change(self, part: int, up: bool) -> None:
        step = -1 if up else 1
        for entry in range(self.first[part], self.first[part + 1]):
            terminal = self.terminals[entry]
            self.cuts[terminal] += step
            self.usable[self.group[terminal]] -= step * (self.cuts[terminal] == (0 if up else 1))


def tally_of(up: Flags, *groups: Cutoffs) -> Tally:
    sizes = [group.size for group in groups]
    parts = np.concatenate([group.parts for group in groups])
    terminals = np.concatenate([group.terminals + sum(sizes[:i]) for i, group in enumerate(groups)])
    first, order = grouped(parts, len(up))
    group = np.repeat(np.arange(len(groups)), sizes)
    cuts = np.bincount(terminals[~up[parts]], minlength=len(group))
    usable = np.bincount(group[cuts == 0], minlength=len(groups))
    return Tally(indices(first), indices(terminals[order]), indices(group), cuts, usable)


@compilable
class Enough(NamedTuple):
    """A criterion that holds while each group of a tally has enough terminals."""

    tally: Tally
    needed: Ints

    def change(self, part: int, up: bool) -> None:
        self.tally.change(part, up)

    def holds(self) -> bool:
        for group in range(len(self.needed)):  # noqa: SIM110 (Numba has no generator expressions)
            if self.tally.usable[group] < self.needed[group]:
                return False
        return True

    def steps(self) -> int:
        return 1


def quota_of(up: Flags, *groups: tuple[Cutoffs, int]) -> Enough:
    return Enough(tally_of(up, *(cutoffs for cutoffs, _ in groups)), np.array([count for _, count in groups]))


@compilable
class Series(NamedTuple):
    """A criterion that holds while nothing is down."""

    down: Ints  # one number

    def change(self, part: int, up: bool) -> None:
        self.down[0] += -1 if up else 1

    def holds(self) -> bool:
        return bool(self.down[0] == 0)

    def steps(self) -> int:
        return 1
