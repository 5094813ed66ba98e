"""This module builds scenarios with a traffic pattern, and checks where their requests go."""

import numpy as np
from support import assert_near, read, row

CROSSBAR = {"type": "crossbar", "size": 3}


def traffic_scenario(pattern, topology=CROSSBAR, **workload):
    return {"topology": topology, "workload": {"pattern": pattern} | workload, "measures": ["utilisation", "bandwidth"]}


def from_file(tmp_path, kind, content, **keys):
    path = tmp_path / "traffic.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return {"type": kind, "path": str(path)} | keys


def assert_memories(results, probabilities):
    """Check the utilisation of each memory, given the probabilities of a request by processor and memory."""
    for memory, busy in enumerate(1 - np.prod(1 - probabilities, axis=0)):
        assert_near(row(results, "utilisation", detail=f"memory/{memory}"), busy)


def demands_on_file(tmp_path, links, pattern):
    """Return the demands of a pattern as (source, target) by name, and the warnings."""
    (tmp_path / "net").write_text(links)
    loaded = read(traffic_scenario(pattern, {"type": "file", "path": str(tmp_path / "net")}, request_rate=1))
    network = loaded.cases[0].topology.build()
    demand = loaded.cases[0].workload.pattern.destinations(network)
    sources = np.repeat(np.arange(network.nodes), np.diff(demand.first))
    return set(zip(network.labels(sources), network.labels(demand.targets), strict=True)), loaded.warnings
