"""This module reads Inet and METIS, which only the counts of nodes and links at the top tell from an edge list."""

import itertools
import re
from collections import Counter
from collections.abc import Callable

from netsim.core.errors import Origin, Refusal, quote
from netsim.core.input.cells import NUMBER, WHOLE
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_Line = tuple[int, list[str]]
_COUNTS = re.compile(r"(?:\s*+[%#].*+)*+\s*([0-9]{1,9})[ \t]+[0-9]{1,9}(?:[ \t]+[0-9]{1,9}){0,2}[ \t]*\n")


def is_in_format(reader: Callable[[str, Listing], None], text: str) -> bool:
    """Tell whether the text is in a reader's format, by reading it into a listing that is then discarded.

    Nothing less than a whole reading tells these formats from an edge list. A file that fits is thus read twice, unless
    its suffix or `format` names the format; in return, detection changes nothing and all readers are called alike.
    Fewer than three nodes never fit, as too many edge lists would do so by accident.
    """
    if not (counts := _COUNTS.match(text)) or int(counts[1]) < 3:
        return False
    listing = Listing(Origin(""))
    try:
        reader(text, listing)
    except Refusal:
        return False
    ids = {node.id for node in listing.nodes}
    return len(ids) == len(listing.nodes) and set() < {end for link in listing.links for end in link[:2]} <= ids


def _split(text: str, listing: Listing, format_name: str) -> tuple[int, list[str], list[_Line]]:
    """Return the line of the counts, its words, and the lines below that are not comments."""
    rows = ((line, row) for line, row in enumerate(text.split("\n"), 1) if not row.lstrip().startswith(("%", "#")))
    lines = itertools.dropwhile(lambda each: not each[1], ((line, row.split()) for line, row in rows))
    first, counts = next(lines, (1, []))
    if len(counts) < 2 or not all(map(WHOLE.fullmatch, counts)):
        raise listing.refusal(first, f"needs the counts of nodes and links, with which {format_name} starts")
    return first, counts, list(lines)


def read_inet(text: str, listing: Listing) -> None:
    """List the stated number of nodes as `id x y`, and then that of links as `from to weight`."""
    first, counts, lines = _split(text, listing, "Inet")
    lines, count = [each for each in lines if each[1]], int(counts[0])
    listing.check_count(first, count + int(counts[1]), len(lines), "nodes and links of this Inet file")
    for line, words in lines[:count]:
        if len(words) != 3 or not all(map(NUMBER.fullmatch, words)):
            raise listing.refusal(line, "expected a node of Inet, as in `id x y`")
        listing.nodes.append(NodeItem(words[0], words[0], {"x": words[1], "y": words[2]}, line))
    for line, words in lines[count:]:
        if len(words) < 2:
            raise listing.refusal(line, "expected a link of Inet, as in `from to weight`")
        listing.links.append(LinkItem(words[0], words[1], dict(zip(["weight"], words[2:], strict=False)), line))


def read_metis(text: str, listing: Listing) -> None:
    """List the nodes from 1, each of which has a line with its neighbours. A blank line is a node with none."""
    first, counts, lines = _split(text, listing, "METIS")
    count, flags = int(counts[0]), "".join(counts[2:3]).zfill(3)
    if not re.fullmatch("[01]{3}", flags):
        raise listing.refusal(first, f"METIS has up to three digits of 0 or 1 after its counts, not {quote(flags)}")
    has_size, has_weights, has_link_weights = map(int, flags)
    skipped = has_size + has_weights * int("".join(counts[3:4]) or 1)
    while len(lines) > count and not lines[-1][1]:
        lines.pop()
    listing.check_count(first, count, len(lines), "nodes of this METIS file")
    for number, (line, words) in enumerate(lines, 1):
        name, rest = str(number), words[skipped:]
        if len(words) < skipped or len(rest) % (1 + has_link_weights):
            raise listing.refusal(line, "lacks a weight that the first line of this METIS file announces")
        listing.nodes.append(NodeItem(name, name, dict(zip(["weight"], words[has_size:skipped], strict=False)), line))
        listing.check_links(line, len(rest) // (1 + has_link_weights))
        for index in range(0, len(rest), 1 + has_link_weights):
            listing.links.append(
                LinkItem(name, rest[index], {"weight": rest[index + 1]} if has_link_weights else {}, line)
            )
    arcs = Counter(link[:2] for link in listing.links)
    for source, target, _, line, _ in listing.links:
        if arcs[source, target] != arcs[target, source] or source == target:
            raise listing.refusal(line, f"METIS lists a link at both its ends, but node {target} lacks this one")
    listing.check_count(first, int(counts[1]), len(listing.links) // 2, "links of this METIS file")
    listing.is_adjacency = True
