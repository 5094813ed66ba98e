"""The sketches that go with a study's results. They are few and small, so that no run waits for them."""

import functools
from collections.abc import Sequence

from netsim.model.model import network_of
from netsim.network.base import Network
from netsim.network.direct import DirectNetwork
from netsim.network.export import graph_of
from netsim.network.geometry.diagram import Sketch
from netsim.network.geometry.placement import sketch_of
from netsim.network.indirect import SwitchedNetwork
from netsim.scenario.case import Case

_NETWORKS = 6
_PARTS = 1_500  # with wires
_UNPLACED_NODES = 150  # finding places for more takes seconds


def sketches_of(cases: Sequence[Case]) -> tuple[list[Sketch], list[int | None]]:
    """Those of the first few networks, and the number of each case's."""
    keys = [(case.topology, *case.failed) for case in cases]
    firsts: dict[object, Case] = {}
    for key, case in zip(keys, cases, strict=True):
        if len(firsts) < _NETWORKS:
            firsts.setdefault(key, case)
    numbers = {key: number for number, key in enumerate(firsts)}
    return list(map(_sketch, firsts.values())), list(map(numbers.get, keys))


def heading_of(case: Case) -> str:
    text = case.topology.describe()
    return text[0].upper() + text[1:]


def size_of(network: Network) -> int:
    return int(network.wiring.outputs.sum()) if isinstance(network, SwitchedNetwork) else network.size


@functools.lru_cache(maxsize=_NETWORKS)
def _sketch(case: Case) -> Sketch:
    heading = heading_of(case)
    try:
        if case.topology.count_parts() > _PARTS or size_of(network := network_of(case.topology)) > _PARTS:
            return Sketch(description=heading, omitted=f"it has over {_PARTS:,} parts and wires")
        if isinstance(network, DirectNetwork) and network.nodes > _UNPLACED_NODES and network.positions() is None:
            return Sketch(description=heading, omitted=f"it has over {_UNPLACED_NODES} nodes with no coordinates")
        return sketch_of(network, graph_of(network, network.select(*case.failed)), heading)
    except Exception as error:  # a picture must never cost the results
        return Sketch(description=heading, omitted=f"laying it out failed ({type(error).__name__})")
