"""This module reads the output of BRITE, the Boston University topology generator."""

import re

from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_HEADING = re.compile(r"\s*(nodes|edges)\s*:\s*\(\s*([0-9]{1,18})\s*\)", re.IGNORECASE)
_FIELDS = {
    "nodes": ("id", "x", "y", "indegree", "outdegree", "as", "type"),
    "edges": ("id", "from", "to", "length", "delay", "bandwidth", "as_from", "as_to", "type"),
}


def read_brite(text: str, listing: Listing) -> None:
    """List the sections of nodes and edges, each of which must be as long as its heading says."""
    section, stated = "", {}
    for line, row in enumerate(text.split("\n"), 1):
        if heading := _HEADING.match(row):
            section = heading[1].lower()
            stated[section] = line, int(heading[2])
        elif section and (cells := row.partition("#")[0].split()):
            fields = dict(zip(_FIELDS[section], cells, strict=False))
            if section == "nodes":
                listing.nodes.append(NodeItem(cells[0], cells[0], fields, line))
            elif "to" in fields:
                listing.links.append(LinkItem(fields["from"], fields["to"], fields, line))
            else:
                raise listing.refusal(line, "expected an edge of BRITE, as in `id from to length delay bandwidth`")
    for section, found in ("nodes", len(listing.nodes)), ("edges", len(listing.links)):
        if section not in stated:
            raise listing.refusal(1, f"lacks BRITE's heading `{section.title()}: ( count )`")
        listing.check_count(*stated[section], found, f"{section} of this BRITE file")
