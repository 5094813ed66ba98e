"""The wiring of an indirect network is a directed acyclic graph from the processors to the memories."""

from typing import NamedTuple

import numpy as np

from netsim.core import limits
from netsim.core.errors import LimitExceeded
from netsim.core.jit import Ints
from netsim.core.ragged import concatenate_ranges

# In place of a stride, how to choose among the outputs by which the memory can be reached:
AT_RANDOM = 0
STRAIGHT = -1  # the first, counting on from the input's own number
IN_ORDER = -2
OR_SIDEWAYS = -3  # in order, and the last if that one is busy


class Wiring(NamedTuple):
    """Output k of a vertex leads to `successors[first[vertex] + k]`, which is a later vertex.

    The processors are the first vertices and the memories the last. Where the stride is positive, a request takes
    output `memory // stride % outputs`.
    """

    processors: int
    memories: int
    first: Ints
    outputs: Ints
    stride: Ints
    successors: Ints

    @property
    def vertices(self) -> int:
        """Return the number of vertices."""
        return len(self.first)

    @property
    def first_memory(self) -> int:
        """Return the vertex of memory 0."""
        return self.vertices - self.memories

    def arcs(self) -> tuple[Ints, Ints]:
        """Return the tail and the head of each wire, in order of tail. Too many raise `LimitExceeded`."""
        if (count := self.outputs.sum()) > limits.WIRES:
            raise LimitExceeded(f"needs a list of its {count:,} wires, which passes the limit of {limits.WIRES:,}")
        tails = np.repeat(np.arange(len(self.first)), self.outputs)
        return tails, self.successors[concatenate_ranges(self.first, self.outputs)]

    def inputs(self) -> tuple[Ints, Ints]:
        """Return each vertex's number of inputs, and one of its predecessors.

        This does not list the wires, which may be far more than the `successors` that vertices share.
        """
        vertices, slots = len(self.first), len(self.successors)
        begun, ended = (np.bincount(at, minlength=slots + 1) for at in (self.first, self.first + self.outputs))
        counts = np.bincount(self.successors, (begun - ended).cumsum()[:-1], vertices).astype(np.int64)
        senders = np.flatnonzero(self.outputs)
        senders = senders[np.unique(self.first[senders], return_index=True)[1]]
        predecessor = np.zeros(vertices, np.int64)
        predecessor[self.successors] = np.repeat(senders, self.outputs[senders])
        return counts, predecessor
