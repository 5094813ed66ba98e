"""This module reads the nodes and links of SNDlib's native and XML formats."""

import re

from netsim.core.input.sndlib import NAME, PAIR, parse_network, section_lines
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_NODE = re.compile(rf"{NAME}(?:\s*\(\s*{NAME}\s+{NAME}\s*\))?")
_LINK_FIELDS = "pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost"


def read_sndlib(text: str, listing: Listing) -> None:
    """List the NODES and LINKS sections of the native format."""
    for line, row in section_lines(text, "NODES", listing):
        if not (node := _NODE.fullmatch(row)):
            raise listing.refusal(line, "expected a node, as in `name ( longitude latitude )`")
        position = {"longitude": node[2], "latitude": node[3]} if node[2] else {}
        listing.nodes.append(NodeItem(node[1], node[1], position, line))
    for line, row in section_lines(text, "LINKS", listing):
        if not (link := PAIR.fullmatch(row)):
            raise listing.refusal(line, "expected a link, as in `name ( source target ) ...`")
        attributes = {"id": link[1]} | dict(zip(_LINK_FIELDS, link[4].split(), strict=False))
        listing.links.append(LinkItem(link[2], link[3], attributes, line))


def read_sndlib_xml(text: str, listing: Listing) -> None:
    """List the nodes and links of the XML format."""
    document = parse_network(text, listing)
    for node in document.descendants("node"):
        name = node.require("id", listing)
        listing.nodes.append(NodeItem(name, name, node.leaves(), node.line))
    for link in document.descendants("link"):
        found = link.attributes | link.leaves()
        listing.links.append(
            LinkItem(link.require("source", listing, found), link.require("target", listing, found), found, link.line)
        )
