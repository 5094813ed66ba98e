"""This module parses SNDlib's native and XML formats, in which one file holds both a network and its demands."""

import re
from collections.abc import Iterator

from netsim.core.input.source import Source
from netsim.core.input.xml_tree import Element, parse_xml

NAME = r"([^\s()]+)"
PAIR = re.compile(rf"{NAME}\s*\(\s*{NAME}\s+{NAME}\s*\)([^()]*)(?:\([^()]*\))?")  # an id, two ends and values
_TAGS = ("network", "node", "link", "demand", "source", "target")


def section_lines(text: str, name: str, source: Source) -> Iterator[tuple[int, str]]:
    """Yield the lines of a section of the native format, each with its number."""
    opened, is_found = 0, False
    for line, raw in enumerate(text.split("\n"), 1):
        row = raw.partition("#")[0].strip()
        if not opened and (heading := re.fullmatch(rf"{name}\s*\((\s*\))?", row, re.IGNORECASE)):
            opened, is_found = 0 if heading[1] else line, True
        elif row == ")":
            opened = 0
        elif row and opened:
            yield line, row
    if opened:
        raise source.refusal(opened, f"the {name} section is never closed; was the file cut short?")
    if not is_found:
        raise source.refusal(1, f"has no {name} section")


def parse_network(text: str, source: Source) -> Element:
    """Return the root element of the XML format."""
    return parse_xml(text, source, "network", _TAGS)
