"""What files have in common: decimal commas, ports, undeclared nodes, self-loops and links that are listed twice."""

import re
import unicodedata
from collections import defaultdict, deque

from netsim.errors import Problem, Refusal, nearest, quote
from netsim.reading.cells import doubtful_marks, with_decimal_point
from netsim.topologies.files.listing import NAMING, LinkItem, Listing, NodeItem

_HOST_AND_PORT = re.compile(r"(\[[^\]]+\]|[^:]+):([^:\s]+)")  # an IPv6 address has more colons
_SUGGESTIONS = 10


def tidy(listing: Listing, ports: bool, merge_directions: bool | None) -> None:
    listing.check_links(None)
    listing.nodes = [node._replace(id=_normal(node.id), label=_normal(node.label)) for node in listing.nodes]
    listing.links = [link._replace(source=_normal(link.source), target=_normal(link.target)) for link in listing.links]
    _point_decimals(listing)
    if ports:
        _split_ports(listing)
    _declare_nodes(listing)
    if listing.is_switched:
        return
    if loops := [link for link in listing.links if link.source == link.target]:
        others = f", and {len(loops) - 1:,} more such" * (len(loops) > 1)
        listing.warn(loops[0].line, f"dropped the link from {quote(loops[0].source)} to itself{others}")
        listing.links = [link for link in listing.links if link.source != link.target]
    _merge_directions(listing, merge_directions)


def _normal(name: str) -> str:
    """One spelling for letters with accents, and for spaces."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def _point_decimals(listing: Listing) -> None:
    items: list[NodeItem | LinkItem] = [*listing.nodes, *listing.links]
    # Graphviz's `pos` is a pair of numbers.
    amounts = [(item, key) for item in items for key in item.attributes if key.lower() not in (*NAMING, "pos")]
    for doubt in doubtful_marks(((item.line, item.attributes[key]) for item, key in amounts), listing.delimiter):
        listing.warn(*doubt)
    for item, key in amounts:
        item.attributes[key] = with_decimal_point(item.attributes[key], listing.has_decimal_commas)


def _split_ports(listing: Listing) -> None:
    declared = {node.id for node in listing.nodes}

    def split(end: str) -> tuple[str, str]:
        match = None if end in declared else _HOST_AND_PORT.fullmatch(end)
        return (match[1], match[2]) if match else (end, "")

    changed = []
    for place, link in enumerate(listing.links):
        (source, out), (target, into) = split(link.source), split(link.target)
        if out or into:
            listing.links[place] = link._replace(source=source, target=target, ports=(out, into))
            changed.append((link.line, link.source if out else link.target))
    if changed and not listing.declares_nodes:
        line, end = changed[0]
        listing.warn(line, f"ends such as {quote(end)} were read as host:port; `ports: false` keeps them whole")


def _declare_nodes(listing: Listing) -> None:
    nodes: dict[str, NodeItem] = {}
    problems = []
    for node in listing.nodes:
        if (first := nodes.setdefault(node.id, node)) is not node and listing.declares_nodes:
            problems.append(Problem(listing.at(node.line), f"repeats the id {quote(node.id)} of line {first.line}"))
    for link in listing.links:
        for end in link.source, link.target:
            if not listing.declares_nodes:
                nodes.setdefault(end, NodeItem(end, end, {}, link.line))
            elif end not in nodes:
                meant = nearest(end, nodes) if len(problems) < _SUGGESTIONS else None
                hint = f"; did you mean {quote(meant)}?" if meant else ""
                problems.append(Problem(listing.at(link.line), f"the link's end {quote(end)} is not declared{hint}"))
    if problems:
        raise Refusal(*problems)
    if not nodes:
        raise listing.broken(1, "holds no nodes and no links")
    if not listing.declares_nodes:
        listing.nodes = sorted(nodes.values(), key=lambda node: node.line)
        _warn_of_lookalikes(listing)


def _warn_of_lookalikes(listing: Listing) -> None:
    """Where links bring nodes into being, a slip of the pen makes one more."""
    seen: dict[str, str] = {}
    for node in listing.nodes:
        first = seen.setdefault(unicodedata.normalize("NFKC", node.id).casefold().rstrip(".,;"), node.id)
        if first != node.id:
            listing.warn(node.line, f"{quote(node.id)} and {quote(first)} were read as two nodes")
            return


def _merge_directions(listing: Listing, merge: bool | None) -> None:
    unpaired: dict[tuple[str, ...], deque[LinkItem]] = defaultdict(deque)
    pairs = []
    for link in listing.links:
        way = link.source, link.ports[0], link.target, link.ports[1]
        if waiting := unpaired[way[2:] + way[:2]]:
            pairs.append((waiting.popleft(), link))
        else:
            unpaired[way].append(link)
    if merge is None and not pairs and listing.is_directed:
        listing.warn(None, "the graph is directed, but links carry both ways; `merge_directions: false` confirms")
    if merge is False or not pairs:
        return

    choice = "set `merge_directions` to true for one link, or to false for parallel ones"
    # Two rows with the same ports at both ends can only be one cable.
    if merge is None and 2 * len(pairs) < len(listing.links) and not all(all(back.ports) for _, back in pairs):
        cause = f"links that are also listed in the other direction ({len(pairs):,}) were read as parallel"
        listing.warn(pairs[0][1].line, f"{cause}; {choice}")
        return
    if unlike := next(((one, back) for one, back in pairs if _values(one) != _values(back)), None):
        cause = f"is the link of line {unlike[0].line} in the other direction, but with other values"
        listing.warn(unlike[1].line, f"{cause}; those of the first are used")
    if merge is None:
        listing.warn(None, f"links that are listed in both directions ({len(pairs):,}) were read as one; {choice}")
    returns = {id(back) for _, back in pairs}
    listing.links = [link for link in listing.links if id(link) not in returns]


def _values(link: LinkItem) -> list[str]:
    """In any order, since what is said of each end changes places."""
    return sorted(text for key, text in link.attributes.items() if key.lower() not in ("id", "uid", "name", "key"))
