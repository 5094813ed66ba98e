"""In an indirect network, processors reach memories through a directed acyclic graph.

A vertex of that graph is usually a part. A switch is several vertices if some paths through it can fail alone,
or if it can be entered again by an auxiliary link.
"""

import functools
from collections.abc import Sequence
from typing import Self

import numpy as np

from netsim.core.jit import Flags, Ints
from netsim.network.base import NO_PARTS, Edge, Network, PartArray
from netsim.network.connectivity.k_out_of_n import Cutoffs, SeriesSystem, build_k_out_of_n
from netsim.network.connectivity.mutual_access import build_mutual_access
from netsim.network.connectivity.reachability import ConnectedPairs, build_listed_pairs, build_reachability
from netsim.network.connectivity.structure_function import StructureFunction
from netsim.network.failure_modes import VertexMap, build_vertex_map, open_switches
from netsim.network.wiring import Wiring


class IndirectNetwork(Network):
    """In an indirect network, processors reach memories through switches that are not terminals themselves."""

    source_kind, target_kind = "processor", "memory"
    paired: Ints = NO_PARTS  # links that share one output of their switch with the link before them

    def __init__(
        self,
        part_arrays: Sequence[PartArray],
        wiring: Wiring,
        owner: Ints,
        has_unique_paths: bool,
        cut_by: Ints | None = None,
    ) -> None:
        """Take for each vertex its part as `owner`, and the mode besides `DEAD` that takes it down as `cut_by`."""
        super().__init__(part_arrays)
        self.wiring, self.owner, self.has_unique_paths = wiring, owner, has_unique_paths
        self.cut_by = np.zeros(len(owner), np.int64) if cut_by is None else cut_by
        self.processors, self.memories, self.vertices = wiring.processors, wiring.memories, len(owner)
        self.first_memory = wiring.first_memory

    @property
    def acyclic(self) -> Self:
        """Return this network, which is a directed acyclic graph."""
        return self

    @property
    def is_routed(self) -> bool:
        """Return whether paths are unique and no bus is shared."""
        return self.has_unique_paths and not self.count("bus")

    @property
    def is_crossbar(self) -> bool:
        """Return whether requests contend only at the memories."""
        return self.is_routed and not self.inner.any()

    @functools.cached_property
    def processor_cutoffs(self) -> Cutoffs:
        """Return the vertices that each processor depends on: all up to the first that has a choice of outputs."""
        rows = [np.arange(self.processors)]
        while (self.wiring.outputs[rows[-1]] == 1).all():
            rows.append(self.wiring.successors[self.wiring.first[rows[-1]]])
        return Cutoffs.of(*rows)

    @functools.cached_property
    def memory_cutoffs(self) -> Cutoffs:
        """Return the vertices that each memory depends on: all back to the last that has several inputs."""
        inputs, predecessor = self.wiring.inputs()
        rows = [np.arange(self.first_memory, self.vertices)]
        while (inputs[rows[-1]] == 1).all():
            rows.append(predecessor[rows[-1]])
        return Cutoffs.of(*rows)

    @functools.cached_property
    def inner(self) -> Flags:
        """Return for each vertex whether its failure can disconnect pairs and yet cut off no processor or memory."""
        inner = np.ones(self.vertices, np.bool_)
        inner[self.processor_cutoffs.parts] = inner[self.memory_cutoffs.parts] = False
        return inner

    def part_arcs(self) -> Ints:
        """Return each pair of different parts that a wire joins, once, as two rows."""
        arcs = np.unique(self.owner[np.array(self.wiring.arcs())], axis=1)
        between: Ints = arcs[:, arcs[0] != arcs[1]]
        return between

    def split_terminals(self, terminals: Ints) -> tuple[Ints, Ints]:
        """Return the vertices of the processors among some terminals, and those of the memories."""
        is_processor = terminals < self.processors
        return terminals[is_processor], terminals[~is_processor] + self.vertices - self.size

    def owners(self, vertices: Ints) -> Ints:
        """Return the part to which each vertex belongs."""
        return self.owner[vertices]

    def vertex_map(self) -> VertexMap:
        """Return the vertices that each failure of a part takes down."""
        if self.vertices == self.size:
            return super().vertex_map()
        return build_vertex_map(self.size, self.owner, self.cut_by)

    def with_contacts(self) -> "IndirectNetwork":
        """Return the network with its 2×2 switches opened into ports and contacts."""
        can_stick = np.repeat([each.can_stick for each in self.part_arrays], [each.count for each in self.part_arrays])
        wiring, origin, cut_by = open_switches(self.wiring, can_stick[self.owner])
        opened = IndirectNetwork(self.part_arrays, wiring, self.owner[origin], self.has_unique_paths, cut_by)
        opened.is_regular, opened.entries = self.is_regular, self.entries
        return opened

    def parts_between(self, terminals: Ints) -> Ints:
        """Return the terminals, and the parts on any path from one of their processors to one of their memories."""
        from netsim.network.algorithms import distances_from

        (processors, memories), (tails, heads) = self.split_terminals(terminals), self.wiring.arcs()
        forward = distances_from(processors, self.vertices, tails, heads)
        backward = distances_from(memories, self.vertices, heads, tails)
        return np.union1d(self.owner[np.isfinite(forward + backward)], terminals)

    def k_out_of_n(self, sources: int, targets: int, up: Flags, all_failed: Flags) -> StructureFunction:
        """Return the cheapest structure function that decides mutual access exactly."""
        needs_all = (sources, targets) == (self.processors, self.memories)
        if needs_all and self.has_unique_paths:
            return SeriesSystem(np.array([np.count_nonzero(~up)]))
        working = build_k_out_of_n(up, (self.processor_cutoffs, sources), (self.memory_cutoffs, targets))
        if self.is_regular and all_failed[self.inner].all():
            return working
        reachability = build_reachability(self.wiring, up, all_failed)
        if needs_all or sources == targets == 1:
            return ConnectedPairs(working, reachability, sources * targets)
        return build_mutual_access(working, reachability, self.inner, joins_all_pairs=self.is_regular)

    def k_terminal(self, terminals: Ints, up: Flags, all_failed: Flags) -> StructureFunction:
        """Return the structure function that is up while each of these processors reaches each of these memories."""
        processors, memories = self.split_terminals(terminals)
        reachability = build_reachability(self.wiring, up, all_failed)
        return build_listed_pairs(reachability, processors, memories - self.first_memory)

    def is_series_system(self, sources: int, targets: int, can_be_down: Flags) -> bool:
        """Return whether every pair is needed, and has only one path."""
        return self.has_unique_paths and (sources, targets) == (self.processors, self.memories)

    def edges(self) -> list[Edge]:
        """Return the wires as edges. A link is an edge too, unless it has more than two ends, as one to buses has."""
        arcs, links = self.part_arcs(), self.select("link")
        plain = set(links[np.bincount(arcs.ravel(), minlength=self.size)[links] == 2].tolist())
        onward = {tail: head for tail, head in arcs.T.tolist() if tail in plain}
        return [
            Edge(tail, onward[head], head) if head in plain else Edge(tail, head, None)
            for tail, head in arcs.T.tolist()
            if tail not in plain
        ]

    def count_drawn(self) -> int:
        """Return the number of wires."""
        return int(self.wiring.outputs.sum())
