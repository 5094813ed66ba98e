"""Switched networks: processors reach memories through a graph without cycles.

A vertex of that graph is usually a part. A switch is several vertices if some ways through it can fail alone,
or if it can be entered again sideways.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netsim.core import limits
from netsim.core.errors import LimitExceeded
from netsim.core.jit import Flags, Ints
from netsim.core.ragged import concatenate_ranges
from netsim.network.base import NO_PARTS, Network, PartArray
from netsim.network.connectivity.k_out_of_n import Cutoffs

DEAD, STUCK_STRAIGHT, STUCK_EXCHANGED = MODES = range(3)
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

    def arcs(self) -> tuple[Ints, Ints]:
        if (count := self.outputs.sum()) > limits.WIRES:
            raise LimitExceeded(f"needs a list of its {count:,} wires, which passes the limit of {limits.WIRES:,}")
        tails = np.repeat(np.arange(len(self.first)), self.outputs)
        return tails, self.successors[concatenate_ranges(self.first, self.outputs)]

    def inputs(self) -> tuple[Ints, Ints]:
        """By vertex: the number of inputs, and one of its predecessors. Vertices may share their successors."""
        vertices, slots = len(self.first), len(self.successors)
        begun, ended = (np.bincount(at, minlength=slots + 1) for at in (self.first, self.first + self.outputs))
        counts = np.bincount(self.successors, (begun - ended).cumsum()[:-1], vertices).astype(np.int64)
        senders = np.flatnonzero(self.outputs)
        senders = senders[np.unique(self.first[senders], return_index=True)[1]]
        predecessor = np.zeros(vertices, np.int64)
        predecessor[self.successors] = np.repeat(senders, self.outputs[senders])
        return counts, predecessor


class IndirectNetwork(Network):
    paired: Ints = NO_PARTS  # links that share one output of their switch with the link before them

    def __init__(
        self,
        part_arrays: Sequence[PartArray],
        wiring: Wiring,
        owner: Ints,
        has_unique_paths: bool,
        cut_by: Ints | None = None,
    ) -> None:
        """By vertex, `owner` is its part, and `cut_by` the mode besides `DEAD` that takes it down."""
        super().__init__(part_arrays)
        self.wiring, self.owner, self.has_unique_paths = wiring, owner, has_unique_paths
        self.cut_by = np.zeros(len(owner), np.int64) if cut_by is None else cut_by
        self.processors, self.memories, self.vertices = wiring.processors, wiring.memories, len(owner)
        self.first_memory = self.vertices - self.memories

    @property
    def is_routed(self) -> bool:
        """Whether a request's address alone decides its way, and each output carries a request of its own."""
        return self.has_unique_paths and not self.count("bus")

    @property
    def is_crossbar(self) -> bool:
        return self.is_routed and not self.inner.any()

    @functools.cached_property
    def processor_cutoffs(self) -> Cutoffs:
        """A processor depends on every vertex up to the first that has a choice of outputs."""
        rows = [np.arange(self.processors)]
        while (self.wiring.outputs[rows[-1]] == 1).all():
            rows.append(self.wiring.successors[self.wiring.first[rows[-1]]])
        return Cutoffs.of(*rows)

    @functools.cached_property
    def memory_cutoffs(self) -> Cutoffs:
        """A memory depends on every vertex back to the last that has several inputs."""
        inputs, predecessor = self.wiring.inputs()
        rows = [np.arange(self.first_memory, self.vertices)]
        while (inputs[rows[-1]] == 1).all():
            rows.append(predecessor[rows[-1]])
        return Cutoffs.of(*rows)

    @functools.cached_property
    def inner(self) -> Flags:
        """By vertex: its failure can part some pairs and yet cut no processor or memory off."""
        inner = np.ones(self.vertices, np.bool_)
        inner[self.processor_cutoffs.parts] = inner[self.memory_cutoffs.parts] = False
        return inner

    def part_arcs(self) -> Ints:
        """Two rows of parts: each pair of different parts that a wire joins, once."""
        arcs = np.unique(self.owner[np.array(self.wiring.arcs())], axis=1)
        between: Ints = arcs[:, arcs[0] != arcs[1]]
        return between

    def vertex_of(self, parts: Ints) -> Ints:
        """For processors and memories."""
        return np.where(parts < self.processors, parts, parts + self.vertices - self.size)


@dataclass(frozen=True)
class Layer:
    """A vertex for each part of a bank. Output k of part i leads to `feeds[i, k]`.

    `feeds` counts from the start of the next layer, and may run on into later ones. A single row serves every
    part. A bank can stand in more than one layer.
    """

    part_array: PartArray
    feeds: Ints
    stride: int = 1

    @property
    def outputs(self) -> int:
        return int(self.feeds.shape[1])


def wires(prefix: str, leads_to: Ints, gates: int | None = None) -> Layer:
    """A layer of parts with one output each."""
    return Layer(PartArray(prefix, len(leads_to), gates), leads_to.reshape(-1, 1))


def gate_count(inputs: int, outputs: int) -> int:
    """A 1×n or n×1 selector has 2(n−1) gates, and a switch has one at each port (Blake 1987, chapter 8)."""
    return 2 * inputs * (outputs - 1) + 2 * outputs * (inputs - 1)


def switches(prefix: str, count: int, inputs: int, outputs: int, first: int = 0) -> PartArray:
    return PartArray(prefix, count, gate_count(inputs, outputs), first, can_stick=inputs == outputs == 2)


def build_layered_network(layers: Sequence[Layer], memories: int, is_regular: bool = True) -> IndirectNetwork:
    """From the layers before the memories, in order of travel. In a regular network every pair is joined."""
    has_unique_paths = is_regular and math.prod(layer.outputs for layer in layers) == memories
    layers = [*layers, Layer(PartArray("memory", memories), np.empty((1, 0), np.int64))]
    part_arrays = list(dict.fromkeys(layer.part_array for layer in layers))
    first_part = dict(zip(part_arrays, Network(part_arrays).starts, strict=True))
    counts = [layer.part_array.count for layer in layers]
    offsets = itertools.accumulate((layer.feeds.size for layer in layers), initial=0)
    first = [
        offset + np.arange(layer.part_array.count) % len(layer.feeds) * layer.outputs
        for layer, offset in zip(layers, offsets, strict=False)
    ]
    successors = [end + layer.feeds.ravel() for layer, end in zip(layers, np.cumsum(counts), strict=True)]
    wiring = Wiring(
        sum(part_array.count for part_array in part_arrays if part_array.kind == "processor"),
        memories,
        np.concatenate(first),
        np.repeat([layer.outputs for layer in layers], counts),
        np.repeat([layer.stride for layer in layers], counts),
        np.concatenate(successors),
    )
    owner = np.concatenate([first_part[layer.part_array] + np.arange(layer.part_array.count) for layer in layers])
    network = IndirectNetwork(part_arrays, wiring, owner, has_unique_paths)
    network.is_regular = is_regular
    return network
