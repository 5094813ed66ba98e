"""SNDlib's text format. Only its nodes and links are read."""

import re

from netsim.topologies.files.listing import LinkItem, Listing, NodeItem

_NAME = r"([^\s()]+)"
_NODE = re.compile(rf"{_NAME}(?:\s*\(\s*{_NAME}\s+{_NAME}\s*\))?")
_LINK = re.compile(rf"{_NAME}\s*\(\s*{_NAME}\s+{_NAME}\s*\)([^()]*)(?:\([^()]*\))?")
_LINK_FIELDS = "pre_installed_capacity", "pre_installed_capacity_cost", "routing_cost", "setup_cost"


def read_sndlib(text: str, listing: Listing) -> None:
    section, opened, seen = "", 0, set()
    for line, raw in enumerate(text.split("\n"), 1):
        row = raw.partition("#")[0].strip()
        if not section and (heading := re.fullmatch(r"(NODES|LINKS)\s*\(", row, re.IGNORECASE)):
            section, opened = heading[1].upper(), line
            seen.add(section)
        elif row == ")":
            section = ""
        elif row and section == "NODES":
            if not (node := _NODE.fullmatch(row)):
                raise listing.broken(line, "expected a node, as in `name ( longitude latitude )`")
            position = {"longitude": node[2], "latitude": node[3]} if node[2] else {}
            listing.nodes.append(NodeItem(node[1], node[1], position, line))
        elif row and section == "LINKS":
            if not (link := _LINK.fullmatch(row)):
                raise listing.broken(line, "expected a link, as in `name ( source target ) ...`")
            attributes = {"id": link[1]} | dict(zip(_LINK_FIELDS, link[4].split(), strict=False))
            listing.links.append(LinkItem(link[2], link[3], attributes, line))
    if section:
        raise listing.broken(opened, f"the {section} section is never closed; was the file cut short?")
    if missing := {"NODES", "LINKS"} - seen:
        raise listing.broken(1, f"has no {max(missing)} section")
