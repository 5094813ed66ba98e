"""This module counts the processors, memories or paths that are not cut off, and builds k-out-of-n blocks on that."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices
from netsim.core.ragged import group_by_key


class Cutoffs(NamedTuple):
    """Cutoffs say which parts each of `size` terminals needs: `terminals[i]` is cut off while `parts[i]` is down.

    For a structure function, `parts` must be numbered as vertices. The solvers number them as parts.
    """

    size: int
    parts: Ints
    terminals: Ints

    @classmethod
    def of(cls, *rows: Ints) -> "Cutoffs":
        """Build the cutoffs from rows that each name one part for every terminal."""
        size = len(rows[0])
        return cls(size, np.concatenate(rows), np.tile(np.arange(size), len(rows)))


@compilable
class WorkingCounts(NamedTuple):
    """Working counts hold, for each group of terminals, how many of them are not cut off."""

    first: Indices  # part p cuts off terminals[first[p]:first[p + 1]]
    terminals: Indices
    group: Indices  # by terminal
    cuts: Ints  # by terminal: how many of the parts that it depends on are down
    usable: Ints  # by group

    def change(self, vertex: int, up: bool) -> None:
        """Update the counts for a vertex that is now up or down."""
        step = -1 if up else 1
        for entry in range(self.first[vertex], self.first[vertex + 1]):
            terminal = self.terminals[entry]
            self.cuts[terminal] += step
            self.usable[self.group[terminal]] -= step * (self.cuts[terminal] == (0 if up else 1))


def build_working_counts(up: Flags, *groups: Cutoffs) -> WorkingCounts:
    """Build the counts of some groups of terminals, with the parts as in `up`."""
    sizes = [group.size for group in groups]
    parts = np.concatenate([group.parts for group in groups])
    terminals = np.concatenate([group.terminals + sum(sizes[:i]) for i, group in enumerate(groups)])
    first, order = group_by_key(parts, len(up))
    group = np.repeat(np.arange(len(groups)), sizes)
    cuts = np.bincount(terminals[~up[parts]], minlength=len(group))
    usable = np.bincount(group[cuts == 0], minlength=len(groups))
    return WorkingCounts(indices(first), indices(terminals[order]), indices(group), cuts, usable)


@compilable
class KOutOfN(NamedTuple):
    """This structure function is a series of k-out-of-n blocks, one for each group of terminals."""

    counts: WorkingCounts
    needed: Ints

    def change(self, vertex: int, up: bool) -> None:
        """Update the working counts."""
        self.counts.change(vertex, up)

    def is_up(self) -> bool:
        """Return whether each group has as many usable terminals as it needs."""
        for group in range(len(self.needed)):  # noqa: SIM110 (Numba has no generator expressions)
            if self.counts.usable[group] < self.needed[group]:
                return False
        return True

    def steps(self) -> int:
        """Return 1, as a change only updates counts."""
        return 1


def build_k_out_of_n(up: Flags, *groups: tuple[Cutoffs, int]) -> KOutOfN:
    """Build a k-out-of-n block for each group, which is given as its cutoffs and its k."""
    return KOutOfN(
        build_working_counts(up, *(cutoffs for cutoffs, _ in groups)), np.array([count for _, count in groups])
    )


@compilable
class SeriesSystem(NamedTuple):
    """A series system is up while nothing is down."""

    down: Ints  # one number

    def change(self, vertex: int, up: bool) -> None:
        """Update the number of parts that are down."""
        self.down[0] += -1 if up else 1

    def is_up(self) -> bool:
        """Return whether no part is down."""
        return bool(self.down[0] == 0)

    def steps(self) -> int:
        """Return 1, as a change only updates a count."""
        return 1
