"""From failed parts to the vertices that are down, which is what rules and meters are told."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, signed
from netsim.core.ragged import concatenate_ranges, group_by_key
from netsim.network.base import NO_PARTS, Network
from netsim.network.indirect import DEAD, MODES, STUCK_EXCHANGED, STUCK_STRAIGHT, IndirectNetwork, Wiring

_MODES = len(MODES)


@compilable
class VertexMap(NamedTuple):
    """With empty tables, each part is the vertex with its number."""

    size: int
    first: Indices  # by part and mode
    vertices: Indices

    def affected(self, part: int, mode: int) -> tuple[int, int]:
        """A range that `vertex` turns into what this failure takes down."""
        if len(self.first) == 0:
            return part, part + 1
        return signed(self.first[_MODES * part + mode]), signed(self.first[_MODES * part + mode + 1])

    def vertex(self, entry: int) -> int:
        return signed(self.vertices[entry]) if len(self.first) else entry


def build_vertex_map(network: Network) -> VertexMap:
    if not isinstance(network, IndirectNetwork) or network.vertices == network.size:
        return VertexMap(network.size, indices(NO_PARTS), indices(NO_PARTS))
    contacts = np.flatnonzero(network.cut_by)
    vertices = np.concatenate([np.arange(network.vertices), contacts])
    keys = _MODES * network.owner[vertices] + np.concatenate(
        [np.full(network.vertices, DEAD), network.cut_by[contacts]]
    )
    first, order = group_by_key(keys, _MODES * network.size)
    return VertexMap(network.vertices, indices(first), indices(vertices[order]))


def take_down(up: Flags, vertices: VertexMap, parts: Ints, mode: int) -> None:
    if len(vertices.first):
        first, stop = (vertices.first[_MODES * parts + mode + step].astype(np.int64) for step in (0, 1))
        parts = vertices.vertices[concatenate_ranges(first, stop - first)].astype(np.int64)
    up[parts] = False


def with_contacts(network: IndirectNetwork) -> IndirectNetwork:
    """The network with each 2×2 switch opened up into two input ports and four contacts.

    The input from the earlier link is port 0. A switch stuck straight loses the two contacts that cross.
    """
    old = network.wiring
    sticks = np.repeat(
        [part_array.can_stick for part_array in network.part_arrays],
        [part_array.count for part_array in network.part_arrays],
    )
    opened = sticks[network.owner] & (old.outputs == 2)
    widths = np.where(opened, 6, 1)
    start = widths.cumsum() - widths
    origin = np.repeat(np.arange(network.vertices), widths)
    place = np.arange(len(origin)) - start[origin]  # ports 0 and 1, then contacts 00, 01, 10 and 11
    is_port, is_contact = opened[origin] & (place < 2), place >= 2

    tails, heads = old.arcs()
    targets = start[heads]
    entering = np.flatnonzero(opened[heads])
    targets[entering[np.argsort(heads[entering], kind="stable")][1::2]] += 1
    first_arc = np.searchsorted(tails, origin) + np.where(is_contact, place % 2, 0)

    outputs = np.where(is_contact, 1, old.outputs[origin])
    successors = targets[concatenate_ranges(first_arc, outputs)]
    first = outputs.cumsum() - outputs
    for output in range(2):
        successors[first[is_port] + output] = (start[origin] + 2 + 2 * place + output)[is_port]

    cut_by = np.select([(place == 3) | (place == 4), is_contact], [STUCK_STRAIGHT, STUCK_EXCHANGED], DEAD)
    wiring = Wiring(old.processors, old.memories, first, outputs, old.stride[origin], successors)
    result = IndirectNetwork(network.part_arrays, wiring, network.owner[origin], network.has_unique_paths, cut_by)
    result.is_regular, result.entries = network.is_regular, network.entries
    return result
