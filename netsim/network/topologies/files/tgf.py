"""This module reads the Trivial Graph Format: a line for each node, a # alone, and a line for each link."""

import re

from netsim.core.input.cells import WHOLE
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem

_SEPARATOR = re.compile(r"(?m)^[ \t]*#[ \t]*$")


def is_tgf(text: str) -> bool:
    """Tell whether numbered nodes with labels stand above a lone #. An edge list may have such a comment too."""
    above, *below = _SEPARATOR.split(text, 1)
    if not below:
        return False
    nodes = [row.split() for row in above.split("\n") if row.strip()]
    ids = {words[0] for words in nodes}
    ends = {word for row in below[0].split("\n") for word in row.split()[:2]}
    are_labels = all(word == name or not WHOLE.fullmatch(word) for name, *label in nodes for word in label[:1])
    return are_labels and len(ids) == len(nodes) and all(map(WHOLE.fullmatch, ids)) and set() < ends <= ids


def read_tgf(text: str, listing: Listing) -> None:
    """List the nodes and links. The rest of a line is its `label`."""
    is_below = False
    for line, row in enumerate(text.split("\n"), 1):
        if row.lstrip().startswith("#"):
            is_below = is_below or (row.strip() == "#" and bool(listing.nodes))
        elif not (words := row.split()):
            continue
        elif not is_below:
            listing.nodes.append(NodeItem(words[0], " ".join(words[1:]) or words[0], {}, line))
        elif len(words) > 1:
            listing.links.append(LinkItem(words[0], words[1], {"label": " ".join(words[2:])}, line))
        else:
            raise listing.refusal(line, "this link lacks one of its ends")
    if not is_below:
        raise listing.refusal(1, "lacks the line with a # alone, which in TGF parts the nodes from the links")
