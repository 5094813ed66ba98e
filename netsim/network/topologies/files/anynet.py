"""This module reads BookSim's anynet format.

A line names a router or a node and then its neighbours, each perhaps with a latency. Routers and terminals both become
nodes, `router0` and `node0`. A link that both its ends list is one link.
"""

import re

from netsim.core.errors import quote
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_ITEM = re.compile(r"(router|node)\s+([0-9]{1,18})(?:\s+([0-9]+))?(?:\s+|$)", re.IGNORECASE)


def read_anynet(text: str, listing: Listing) -> None:
    """List the routers, terminals and links. A link's `latency` is 1 unless its first mention gives another."""
    nodes: dict[str, NodeItem] = {}
    links: dict[frozenset[str], LinkItem] = {}
    for line, raw in enumerate(text.split("\n"), 1):
        row, offset, head = re.split("#|//", raw)[0].strip(), 0, ""
        while offset < len(row):
            if not (item := _ITEM.match(row, offset)):
                raise listing.refusal(line, f"expected `router N` or `node N`, not {quote(row[offset:])}")
            name, offset = f"{item[1].lower()}{int(item[2])}", item.end()
            nodes.setdefault(name, NodeItem(name, name, {}, line))
            if head:
                links.setdefault(frozenset([head, name]), LinkItem(head, name, {"latency": item[3] or "1"}, line))
            head = head or name
    listing.nodes, listing.links = list(nodes.values()), list(links.values())
