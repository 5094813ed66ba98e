"""Telling a file's format."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from netsim.topologies.files.anynet import read_anynet
from netsim.topologies.files.dot import read_dot
from netsim.topologies.files.gml import read_gml
from netsim.topologies.files.listing import Listing
from netsim.topologies.files.markup import read_graphml, read_sndlib_xml
from netsim.topologies.files.native import read_native
from netsim.topologies.files.node_link import read_node_link
from netsim.topologies.files.sndlib import read_sndlib

Format = Literal["gml", "graphml", "json", "dot", "sndlib", "sndlib_xml", "anynet", "edges", "csv", "yaml"]

# The two formats of tables take options, and so are not here.
READERS: dict[Format, Callable[[str, Listing], None]] = {
    "gml": read_gml,
    "graphml": read_graphml,
    "json": read_node_link,
    "dot": read_dot,
    "sndlib": read_sndlib,
    "sndlib_xml": read_sndlib_xml,
    "anynet": read_anynet,
    "yaml": read_native,
}
_COMMENTS = re.compile(r"(\s+|(#|//).*|/\*(?s:.*?)\*/)*+")
_OPENINGS: dict[Format, str] = {  # after any comments
    "sndlib_xml": r"(<[?!][^>]*>\s*)*<(\w+:)?network\b",
    "graphml": r"<[?!a-z]",
    "json": r'[{\[]\s*["{}\]]',
    "gml": r'(\w+\s+("[^"]*"|[\d.]+)\s+){0,5}graph\s*\[',
    "dot": r'(strict\s+)?(di)?graph\s*("[^"]*"|[\w.]+)?\s*\{',
    "sndlib": r"\?SNDlib|(META|NODES)\s*\(",
    "anynet": r"(router|node)[ \t\xa0]+\d+([ \t\xa0]+(router|node)\b|\s+router[ \t\xa0]+\d+[ \t\xa0]+(router|node)\b)",
    "yaml": r"---|%YAML|(format|name|description|nodes|links|processors|memories|stages):\s",
}
_SUFFIXES: dict[str, Format] = {
    ".gml": "gml",
    ".graphml": "graphml",
    ".xml": "graphml",
    ".json": "json",
    ".dot": "dot",
    ".gv": "dot",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".edges": "edges",
    ".edgelist": "edges",
}


def format_of(path: Path, text: str) -> Format | None:
    """By content where that is telling, and then by name. None stands for some kind of table."""
    comments = _COMMENTS.match(text)
    opening = text[comments.end() if comments else 0 :][:2_000]
    opening = re.sub(r"(?m)^\s*(#|//).*|/\*(?s:.*?)\*/", "", opening)
    found = (name for name, pattern in _OPENINGS.items() if re.match(pattern, opening, re.IGNORECASE))
    return next(found, _SUFFIXES.get(path.suffix.lower()))
