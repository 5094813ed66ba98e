"""An indirect network is built from layers of like parts, each of which feeds the next."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netsim.core.jit import Ints
from netsim.network.base import PartArray
from netsim.network.indirect import IndirectNetwork
from netsim.network.wiring import Wiring


@dataclass(frozen=True)
class Layer:
    """A layer has a vertex for each part of a part array. Output k of part i leads to `feeds[i, k]`.

    `feeds` counts from the start of the next layer, and may run on into later ones. A single row serves every part. A
    part array can stand in more than one layer.
    """

    part_array: PartArray
    feeds: Ints
    stride: int = 1

    @property
    def outputs(self) -> int:
        """Return the number of outputs of each part."""
        return int(self.feeds.shape[1])


def wires(prefix: str, leads_to: Ints, gates: int | None = None) -> Layer:
    """Return a layer of parts with one output each."""
    return Layer(PartArray(prefix, len(leads_to), gates), leads_to.reshape(-1, 1))


def gate_count(inputs: int, outputs: int) -> int:
    """Return the number of gates in a switch or selector (Blake 1987, chapter 8).

    A 1×n or n×1 selector has 2(n−1) gates, and a switch has a selector at each port.
    """
    return 2 * inputs * (outputs - 1) + 2 * outputs * (inputs - 1)


def switches(prefix: str, count: int, inputs: int, outputs: int, first: int = 0) -> PartArray:
    """Return an array of switches with their gate count. Only 2×2 switches can stick."""
    return PartArray(prefix, count, gate_count(inputs, outputs), first, can_stick=inputs == outputs == 2)


def build_layered_network(layers: Sequence[Layer], memories: int, is_regular: bool = True) -> IndirectNetwork:
    """Build a network from the layers before the memories, in order of travel. A regular one joins every pair."""
    has_unique_paths = is_regular and math.prod(layer.outputs for layer in layers) == memories
    layers = [*layers, Layer(PartArray("memory", memories), np.empty((1, 0), np.int64))]
    part_arrays = list(dict.fromkeys(layer.part_array for layer in layers))
    starts = itertools.accumulate((each.count for each in part_arrays), initial=0)
    first_part = dict(zip(part_arrays, starts, strict=False))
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
