"""This module builds a direct or an indirect network from a normalised listing."""

import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from netsim.core.errors import Refusal
from netsim.core.jit import Floats, Ints
from netsim.network.base import FileEntry, PartArray
from netsim.network.direct import ListedNetwork
from netsim.network.indirect import IndirectNetwork
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem
from netsim.network.topologies.layers import Layer, build_layered_network, switches
from netsim.network.wiring import AT_RANDOM


class NamedNetwork(ListedNetwork):
    """A named network is a direct network whose nodes and links have the names that a file gave them.

    A repeated label gets #id after it, and parallel links get #1, #2. A name without that suffix stands for them all.
    """

    is_regular = False

    def __init__(self, listing: Listing) -> None:
        number = {node.id: index for index, node in enumerate(listing.nodes)}
        ends = np.array([[number[end] for end in link[:2]] for link in listing.links], np.int64).reshape(-1, 2).T
        super().__init__(len(number), ends, _positions(listing))
        self.entries = _entries([*listing.nodes, *listing.links], listing)

        repeats = Counter(node.label for node in listing.nodes)
        self._names = [f"{label}#{name}" if repeats[label] > 1 else label for name, label, *_ in listing.nodes]
        by_label = _indices_by_key([node.label] for node in listing.nodes)
        by_id = _indices_by_key([node.id] for node in listing.nodes)
        self._nodes = by_id | by_label | _indices_by_key(zip(self._names))
        self._link_ids = _indices_by_key(
            [text for key, text in link.attributes.items() if key.lower() in ("id", "uid", "name") and text]
            for link in listing.links
        )

    def labels(self, nodes: Ints) -> list[str]:
        """Return the nodes' labels, with #id after those that are repeated."""
        return [self._names[node] for node in nodes]

    def find_nodes(self, label: str) -> list[int]:
        """Return the nodes with this unique name, or else with this label, or else with this id."""
        return self._nodes.get(label, [])

    @functools.cached_property
    def _suffixes(self) -> list[str]:
        suffixes = [""] * self.links
        for parallel in _indices_by_key([f"{min(pair)} {max(pair)}"] for pair in self._ends.T.tolist()).values():
            for number, link in enumerate(parallel if len(parallel) > 1 else (), 1):
                suffixes[link] = f"#{number}"
        return suffixes

    def link_labels(self, links: Ints) -> Iterable[Sequence[str]]:
        """Yield the names of each link, first with its suffix among parallel links and then without."""
        for link, labels in zip(links, super().link_labels(links), strict=True):
            yield [*(label + self._suffixes[link] for label in labels), *labels]

    def find_links(self, label: str) -> list[int]:
        """Return the links named by their ends, perhaps with a suffix, or else by `id`, `uid` or `name`."""
        ends, _, number = label.rpartition("#")
        marked = [link for link in super().find_links(ends) if self._suffixes[link] == f"#{number}"]
        return super().find_links(label) or marked or self._link_ids.get(label, [])


def _entries(items: Sequence[NodeItem | LinkItem], listing: Listing) -> dict[int, FileEntry]:
    return {part: FileEntry(item.attributes, str(listing.locate(item.line))) for part, item in enumerate(items)}


def _indices_by_key(keys: Iterable[Iterable[str]]) -> dict[str, list[int]]:
    """Return for each key the indices of the groups that hold it."""
    indices = defaultdict(list)
    for index, group in enumerate(keys):
        for key in dict.fromkeys(group):
            indices[key].append(index)
    return dict(indices)


def _positions(listing: Listing) -> Floats | None:
    """Return each node's coordinates, with NaN where it has none, or None unless most nodes have them."""
    positions = np.full((len(listing.nodes), 2), np.nan)
    for index, node in enumerate(listing.nodes):
        given = {key.lower(): text for key, text in node.attributes.items()}
        pairs = [given.get(x, "") + "," + given.get(y, "") for x, y in (("longitude", "latitude"), ("x", "y"))]
        for pair in *pairs, given.get("pos", "").rstrip("!"):
            try:
                x, y = map(float, pair.split(","))
            except ValueError:
                continue
            positions[index] = x, y
    return positions if np.isfinite(positions).all(axis=1).mean() > 0.5 else None


def build_indirect_network(listing: Listing) -> IndirectNetwork:
    """Build the stages that a listing holds. The links out of a stage are numbered in the order of the file."""
    stages = [list(nodes) for _, nodes in itertools.groupby(listing.nodes, key=lambda node: node.id.rpartition("/")[0])]
    stage_of = {node.id: stage for stage, nodes in enumerate(stages) for node in nodes}
    inputs, outputs = (Counter(link.target for link in listing.links), Counter(link.source for link in listing.links))
    problems = [
        listing.problem(link.line, f"a link must lead toward the memories, not from {link.source} to {link.target}")
        for link in listing.links
        if stage_of[link.source] >= stage_of[link.target]
    ] + [
        listing.problem(node.line, f"no link leads {direction} {node.id}")
        for node in listing.nodes
        for direction, counts, exempt in (("to", inputs, "processor"), ("from", outputs, "memory"))
        if not counts[node.id] and not node.id.startswith(exempt)
    ]
    if problems:
        raise Refusal(*problems)

    leaving = [[link for link in listing.links if stage_of[link.source] == stage] for stage in range(len(stages))]
    items: list[NodeItem | LinkItem] = []
    for nodes, links in zip(stages, leaving, strict=True):
        items += nodes + links
    vertex = {id(item): number for number, item in enumerate(items)}
    named = {node.id: vertex[id(node)] for node in listing.nodes}
    exits = defaultdict(list)
    for link in listing.links:
        exits[link.source].append(vertex[id(link)])

    layers = []
    for stage, (nodes, links) in enumerate(zip(stages[:-1], leaving, strict=False)):
        for ports, run in itertools.groupby(nodes, key=lambda node: (inputs[node.id], outputs[node.id])):
            names = [node.id for node in run]
            prefix, _, first = names[0].rpartition("/")
            part_array = (
                switches(prefix, len(names), *ports, int(first))
                if stage
                else PartArray(prefix, len(names), first=int(first))
            )
            layers.append(
                Layer(part_array, np.array([exits[name] for name in names]) - named[names[-1]] - 1, AT_RANDOM)
            )
        targets = np.array([[named[link.target]] for link in links])
        layers.append(Layer(PartArray(f"link/{stage}", len(links)), targets - vertex[id(links[-1])] - 1))
    network = build_layered_network(layers, len(stages[-1]), is_regular=False)
    network.entries = _entries(items, listing)
    return network
