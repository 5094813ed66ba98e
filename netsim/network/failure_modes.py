"""This module maps failed parts to the vertices that are down, as structure functions and bandwidth models need."""

from typing import NamedTuple

import numpy as np

from netsim.core.jit import Flags, Indices, Ints, compilable, indices, signed
from netsim.core.ragged import concatenate_ranges, group_by_key
from netsim.network.wiring import Wiring

DEAD, STUCK_STRAIGHT, STUCK_EXCHANGED = MODES = range(3)
_MODES = len(MODES)


@compilable
class VertexMap(NamedTuple):
    """A vertex map lists the vertices that each failure mode of each part takes down.

    If its tables are empty, each part is the vertex with its number.
    """

    size: int
    first: Indices  # by part and mode
    vertices: Indices

    def affected(self, part: int, mode: int) -> tuple[int, int]:
        """Return the range of entries that `vertex` turns into the vertices that this failure takes down."""
        if len(self.first) == 0:
            return part, part + 1
        return signed(self.first[_MODES * part + mode]), signed(self.first[_MODES * part + mode + 1])

    def vertex(self, entry: int) -> int:
        """Return the vertex for an entry in the range that `affected` gave."""
        return signed(self.vertices[entry]) if len(self.first) else entry


def identity_vertex_map(parts: int) -> VertexMap:
    """Return the map of a network in which each part is the vertex with its number."""
    return VertexMap(parts, indices(np.zeros(0)), indices(np.zeros(0)))


def build_vertex_map(parts: int, owner: Ints, cut_by: Ints) -> VertexMap:
    """Build the map from the part of each vertex, and the failure mode besides `DEAD` that takes it down."""
    contacts = np.flatnonzero(cut_by)
    vertices = np.concatenate([np.arange(len(owner)), contacts])
    keys = _MODES * owner[vertices] + np.concatenate([np.full(len(owner), DEAD), cut_by[contacts]])
    first, order = group_by_key(keys, _MODES * parts)
    return VertexMap(len(owner), indices(first), indices(vertices[order]))


def take_down(up: Flags, vertices: VertexMap, parts: Ints, mode: int) -> None:
    """Clear in `up` the vertices that are down when these parts fail in this mode."""
    if len(vertices.first):
        first, stop = (vertices.first[_MODES * parts + mode + step].astype(np.int64) for step in (0, 1))
        parts = vertices.vertices[concatenate_ranges(first, stop - first)].astype(np.int64)
    up[parts] = False


def open_switches(old: Wiring, can_stick: Flags) -> tuple[Wiring, Ints, Ints]:
    """Open each 2×2 switch that can stick into two input ports and four contacts.

    The input from the earlier link is port 0. A switch stuck straight loses the two contacts that cross. The result is
    the new wiring and, for each new vertex, the old one and the failure mode besides `DEAD` that takes it down.
    """
    opened = can_stick & (old.outputs == 2)
    widths = np.where(opened, 6, 1)
    start = widths.cumsum() - widths
    origin = np.repeat(np.arange(old.vertices), widths)
    offset = np.arange(len(origin)) - start[origin]  # ports 0 and 1, then contacts 00, 01, 10 and 11
    is_port, is_contact = opened[origin] & (offset < 2), offset >= 2

    tails, heads = old.arcs()
    targets = start[heads]
    entering = np.flatnonzero(opened[heads])
    targets[entering[np.argsort(heads[entering], kind="stable")][1::2]] += 1
    first_arc = np.searchsorted(tails, origin) + np.where(is_contact, offset % 2, 0)

    outputs = np.where(is_contact, 1, old.outputs[origin])
    successors = targets[concatenate_ranges(first_arc, outputs)]
    first = outputs.cumsum() - outputs
    for output in range(2):
        successors[first[is_port] + output] = (start[origin] + 2 + 2 * offset + output)[is_port]

    cut_by = np.select([(offset == 3) | (offset == 4), is_contact], [STUCK_STRAIGHT, STUCK_EXCHANGED], DEAD)
    return Wiring(old.processors, old.memories, first, outputs, old.stride[origin], successors), origin, cut_by
