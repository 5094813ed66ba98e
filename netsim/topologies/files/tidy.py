"""What files have in common: ports, undeclared nodes, self-loops and links that are listed twice."""

import re
import unicodedata
from collections import Counter

from netsim import limits
from netsim.errors import Problem, Refusal, nearest, quote
from netsim.topologies.files.listing import LinkItem, Listing, NodeItem

_HOST_AND_PORT = re.compile(r"(\[[^\]]+\]|[^:]+):([^:\s]+)")  # an IPv6 address has more colons
_SUGGESTIONS = 10


def tidy(listing: Listing, ports: bool, merge_directions: bool | None) -> None:
    if len(listing.links) > limits.FILE_LINKS:
        raise listing.broken(None, f"passes the limit of {limits.FILE_LINKS:,} links in a file")
    listing.nodes = [node._replace(id=_normal(node.id), label=_normal(node.label)) for node in listing.nodes]
    listing.links = [link._replace(source=_normal(link.source), target=_normal(link.target)) for link in listing.links]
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


def _split_ports(listing: Listing) -> None:
    declared = {node.id for node in listing.nodes} if listing.declares_nodes else set()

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
    listing.nodes = sorted(nodes.values(), key=lambda node: node.line)


def _merge_directions(listing: Listing, merge: bool | None) -> None:
    unpaired: Counter[tuple[str, ...]] = Counter()
    kept: list[LinkItem] = []
    returns: list[LinkItem] = []
    for link in listing.links:
        way = link.source, link.ports[0], link.target, link.ports[1]
        is_return = unpaired[way[2:] + way[:2]] > 0
        unpaired[way[2:] + way[:2] if is_return else way] += -1 if is_return else 1
        (returns if is_return else kept).append(link)

    all_paired = len(kept) == len(returns) > 0
    if merge or (merge is None and all_paired):
        listing.links = kept
    if merge is None and all_paired:
        cause = f"every link is listed in both directions, so each pair was read as one of {len(kept):,} links"
        listing.warn(None, f"{cause}; set `merge_directions` to true to confirm, or to false for parallel links")
    elif merge is None and returns and listing.is_directed is not False:
        cause = f"{len(returns):,} of the links are also listed in the other direction, and were read as parallel ones"
        listing.warn(returns[0].line, f"{cause}; set `merge_directions` to true to join them, or to false to confirm")
    elif merge is None and listing.is_directed:
        listing.warn(None, "the graph is directed, but links carry both ways; `merge_directions: false` confirms")
