"""This module gives each node's name one spelling, and warns of names that may not be nodes of their own."""

import re
import unicodedata

from netsim.core.errors import quote
from netsim.core.input.cells import NO_NAME
from netsim.network.topologies.files.listing import Listing

_INVISIBLE = " \N{ZERO WIDTH SPACE}\N{WORD JOINER}\N{ZERO WIDTH NO-BREAK SPACE}\N{LEFT-TO-RIGHT MARK}"
# A match only gives a warning, so rarer words count too. Dashes do not: a table of links reads them as empty cells.
_MISSING = re.compile(
    "|".join([*map(re.escape, sorted(NO_NAME)), r"n\.a\.?|<?na>?|nil|\\n|tb[acd]|unused|not connected|\?+"])
)
_WITH_DOMAIN = re.compile(r"([^.]+)(\.[a-z0-9-]+)*\.[a-z]{2,}")


def normalise_name(name: str) -> str:
    """Return a name with one spelling for accents and for spaces, and with nothing invisible round it."""
    return " ".join(unicodedata.normalize("NFC", name).split()).strip(_INVISIBLE)


def warn_of_false_nodes(listing: Listing) -> None:
    """Warn of a second spelling of a name, or a word for "none". Where links declare nodes, either adds one."""
    plain = [unicodedata.normalize("NFKC", node.id).casefold() for node in listing.nodes]
    for node, name in zip(listing.nodes, plain, strict=True):
        if _MISSING.fullmatch(name):
            cause = f"{quote(node.id)} was read as a node; if it stands for none, delete the rows that have it"
            listing.warn(node.line, cause)
            break
    names, seen = set(plain), dict[str, str]()
    for node, name in zip(listing.nodes, plain, strict=True):
        if (host := _WITH_DOMAIN.fullmatch(name)) and host[1] in names:
            name = host[1]
        if (first := seen.setdefault(name.removesuffix(".0").rstrip(".,;"), node.id)) != node.id:
            listing.warn(node.line, f"{quote(node.id)} and {quote(first)} were read as two nodes")
            break
