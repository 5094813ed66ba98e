"""Loading a topology file that a test has made up, and comparing its links."""

from collections import Counter

from support import errors, read


def _scenario(folder, content, name, keys):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return {"topology": {"type": "file", "path": str(folder / name), **keys}, "measures": "links"}


def network_in(folder, content, name="net", **keys):
    """Return the network and the warnings. The default name tells nothing of the format."""
    loaded = read(_scenario(folder, content, name, keys))
    return loaded.cases[0].topology.build(), [each.replace(str(folder), "") for each in loaded.warnings]


def refusal(folder, content, name="net", **keys):
    """Return the one error that the file gets."""
    (problem,) = errors(_scenario(folder, content, name, keys))
    return str(problem).replace(str(folder), "")


def links_of(network):
    """Count the links by the labels of their ends."""
    return Counter(map(frozenset, zip(*map(network.labels, network.adjacency.ends), strict=True)))


def pairs(text):
    """Count links that are written as `a-b b-New_York`."""
    return Counter(frozenset(link.replace("_", " ").split("-")) for link in text.split())


def assert_read(folder, content, links, warning="", **keys):
    """Check that the file has just these links and their nodes, and this warning or else none."""
    network, warnings = network_in(folder, content, **keys)
    assert links_of(network) == pairs(links)
    assert network.nodes == len(set().union(*pairs(links)))
    assert any(warning in each for each in warnings) if warning else warnings == []
