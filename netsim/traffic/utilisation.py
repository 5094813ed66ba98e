"""From the counts in a ledger to the utilisation of named parts."""

import functools
from typing import NamedTuple

import numpy as np
import scipy

from netsim.network.base import Network
from netsim.network.direct import DirectNetwork
from netsim.network.indirect import SwitchedNetwork
from netsim.traffic.channels import NOWHERE, layout_of


class Usage(NamedTuple):
    names: list[str]
    weights: "scipy.sparse.csr_array"  # by name and by column of the ledger's sections `sent` and `carried`


def count_used(network: Network) -> int:
    """How many names there are."""
    return network.size + (network.links if isinstance(network, DirectNetwork) else -network.count("processor"))


@functools.lru_cache(maxsize=4)
def usage_of(network: Network) -> Usage:
    assert isinstance(network, DirectNetwork | SwitchedNetwork)
    return _direct(network) if isinstance(network, DirectNetwork) else _switched(network)


def _direct(network: DirectNetwork) -> Usage:
    """A node as it accepts, and each direction of a link by the name that starts with its sender."""
    places, nodes, (_, neighbour, link, ends) = len(layout_of(network).places), network.nodes, network.adjacency
    names = list(map(network.name, range(nodes)))
    names += [f"link/{label}" for labels in network.link_labels(np.arange(network.links)) for label in labels[:2]]
    rows = np.concatenate([nodes + 2 * link + (neighbour == ends[0][link]), np.arange(nodes)])
    columns = np.arange(places + 2 * nodes, 2 * places)
    return Usage(names, scipy.sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(names), 2 * places)))


def _switched(network: SwitchedNetwork) -> Usage:
    layout, owner = layout_of(network), network.owner
    places, shape = layout.places, (network.size, 2 * len(layout.places))
    queues = layout.queues[layout.sources :]
    queues = queues[places["router"][queues] != queues]  # a bus has none
    routers = owner[places["router"][queues]]
    outputs = np.zeros(network.size)
    np.maximum.at(outputs, routers, places["outputs"][queues])
    ports = np.minimum(np.bincount(routers, minlength=network.size), outputs)
    weights = scipy.sparse.csr_array((1 / ports[routers], (routers, queues)), shape=shape)

    # What a way carries passes each of its wires. Those inside a switch are counted above.
    starts = wires = np.arange(layout.sources, len(places))
    while len(wires):
        entries = (ports[owner[wires]] == 0).astype(float), (owner[wires], len(places) + starts)
        weights += scipy.sparse.csr_array(entries, shape=shape)
        onward = places["onward"][wires]
        starts, wires = starts[onward != NOWHERE], onward[onward != NOWHERE]
    return Usage(list(map(network.name, range(layout.sources, network.size))), weights[layout.sources :])
