"""This module merges links that a file lists twice: a cable as each of its ends sees it, or a repeated row."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Hashable

from netsim.core.errors import quote
from netsim.network.topologies.files.listing import LinkItem, Listing

Pairs = list[tuple[LinkItem, LinkItem]]
_PORT = re.compile(r"(?s)([a-z-]*)(.*?)(?:(?<=\d)\.0)?$")  # Junos reports `ge-0/0/1` as its unit `ge-0/0/1.0`
# These attributes differ between the two views of a cable. A column with no name holds row numbers.
_PER_END = re.compile(r"u?id|name|key|.*(port|interface).*|", re.IGNORECASE)
_CHOICE = "set `merge_directions` to true for one link, or to false for parallel ones"


def unify_ports(listing: Listing) -> None:
    """Give each port of a node one spelling, as LLDP may report `Gi0/1` at one end for `GigabitEthernet0/1`."""
    ends = {end for link in listing.links if any(link.ports) for end in _ends(link)}
    parts: dict[tuple[str, str], tuple[str, str]] = {
        end: _PORT.findall("".join(end[1].casefold().split()))[0] for end in ends
    }
    words = defaultdict(list)
    for (node, _), (word, number) in parts.items():
        words[node, number].append(word)

    def spelling(end: tuple[str, str]) -> str:
        word, number = parts[end]
        longer = [each for each in words[end[0], number] if each.startswith(word)] if number and word[1:] else []
        return max(longer, key=len, default=word) + number

    listing.links = [
        link._replace(ports=(spelling(_ends(link)[0]), spelling(_ends(link)[1]))) if any(link.ports) else link
        for link in listing.links
    ]


def _ends(link: LinkItem) -> tuple[tuple[str, str], tuple[str, str]]:
    return (link.source, link.ports[0]), (link.target, link.ports[1])


def drop_repeats(listing: Listing) -> None:
    """Keep one of the links that have the same ports in the same direction, and warn of a port with two cables."""
    firsts: dict[Hashable, LinkItem] = {}
    repeats = [link for link in listing.links if any(link.ports) and firsts.setdefault(_ends(link), link) is not link]
    if repeats:
        cause = f"repeats the cable of line {firsts[_ends(repeats[0])].line}, with the same ports, and was dropped"
        others = f", as were {len(repeats) - 1:,} more" * (len(repeats) > 1)
        listing.warn(repeats[0].line, f"{cause}{others}; `ports: false` keeps such links")
        listing.links = _without(listing.links, repeats)
    cables: dict[tuple[str, str], tuple[str, str, int]] = {}
    for link in listing.links:
        for end, far in (_ends(link), _ends(link)[::-1]) if any(link.ports) else ():
            node, port, line = cables.setdefault(end, (*far, link.line))
            if end[1] and (node != far[0] or (port and far[1] and port != far[1])):
                cause = f"port {quote(end[1])} of {quote(end[0])} has another far end on line {line}"
                listing.warn(link.line, f"{cause}, but a port takes one cable")
                return


def _without(links: list[LinkItem], dropped: list[LinkItem]) -> list[LinkItem]:
    ids = set(map(id, dropped))
    return [link for link in links if id(link) not in ids]


def merge_directions(listing: Listing, merge: bool | None) -> None:
    """Make one link of each two that are the same in opposite directions. With `merge` unknown, warn of the choice."""
    if merge is False:
        return
    merge = merge or listing.is_adjacency or None
    # A port takes one cable, so two links that join the same nodes by the same port are one.
    certain, rest, has_ports = Pairs(), listing.links, listing.has_ports()
    for sides in ((0, 1), (0,), (1,)) if has_ports else ():
        certain += (found := _pair_by_ports(rest, sides))
        rest = _without(rest, [link for pair in found for link in pair])
    # Links whose ports differ are two cables, unless the user says that columns which match nowhere are no guide.
    likely = _pair(rest, lambda link, step: None if all(link.ports) else (*link[:2][::step], *map(bool, link.ports)))
    # An undirected graph that names its ports in its own notation lists each cable once.
    may_repeat = has_ports and (listing.has_port_columns or listing.is_directed or listing.delimiter)
    unpaired = _without(rest, [link for pair in likely for link in pair]) if may_repeat else []
    if opposed := _pair(unpaired, lambda link, step: link[:2][::step]):
        can_merge = listing.has_port_columns and not certain and not likely
        if merge and can_merge:
            likely = opposed
        else:
            cause = f"is the link of line {opposed[0][0].line} in the other direction, but with other ports"
            choice = _CHOICE if can_merge else "if the two are one cable, write its ports alike in both"
            listing.warn(
                opposed[0][1].line, f"{cause}, so such links ({len(opposed):,}) were read as parallel; {choice}"
            )
    if merge is None and not certain and not likely and listing.is_directed:
        listing.warn(None, "the graph is directed, but links carry both ways; `merge_directions: false` confirms")
    if merge is None and likely and 2 * len(likely) < len(rest):
        cause = f"links that are also listed in the other direction ({len(likely):,}) were read as parallel"
        listing.warn(likely[0][1].line, f"{cause}; {_CHOICE}")
        likely = []
    pairs = certain + likely
    if unlike := next(((one, back) for one, back in pairs if _values(one) != _values(back)), None):
        cause = f"is the link of line {unlike[0].line} in the other direction, but with other values"
        listing.warn(unlike[1].line, f"{cause}; those of the first are used")
    if merge is None and pairs:
        listing.warn(None, f"links that are listed in both directions ({len(pairs):,}) were read as one; {_CHOICE}")
    listing.links = _without(listing.links, [back for _, back in pairs])


def _pair_by_ports(links: list[LinkItem], sides: tuple[int, ...]) -> Pairs:
    """Pair the opposite links that agree on the ports at these sides of the earlier one."""

    def key(link: LinkItem, step: int) -> Hashable:
        ports = [link.ports[::step][side] for side in sides]
        return (*link[:2][::step], *ports) if all(ports) else None

    return _pair(links, key)


def _pair(links: list[LinkItem], key: Callable[[LinkItem, int], Hashable]) -> Pairs:
    """Pair each link with an earlier one whose forward (1) key is its backward (-1) key. None matches nothing."""
    waiting: dict[Hashable, deque[LinkItem]] = defaultdict(deque)
    pairs = []
    for link in links:
        if earlier := waiting.get(key(link, -1)):
            pairs.append((earlier.popleft(), link))
        elif (forward := key(link, 1)) is not None:
            waiting[forward].append(link)
    return pairs


def _values(link: LinkItem) -> list[str]:
    """Return a link's values in sorted order, since those of its two ends swap in the other direction."""
    return sorted(text for key, text in link.attributes.items() if not _PER_END.fullmatch(key))
