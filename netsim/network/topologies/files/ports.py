"""This module finds the ports of links, whether they are written after a host, in columns or as attributes."""

import functools
import ipaddress
import re
from collections import Counter
from collections.abc import Sequence

from netsim.core.errors import quote
from netsim.core.input.cells import DASHES, NO_NAME
from netsim.network.topologies.files.listing import Listing

_HOST_AND_PORT = re.compile(r"(\[[^\]]+\]|[^:]+?) ?: ?([^:].*|)")
_INTERFACE = re.compile(r"[a-z-]* ?\d+(/\d+)+(:\d+)?|(port|eth[a-z]*|swp) ?\d+(:\d+)?", re.IGNORECASE)
_HARDWARE_ADDRESS = re.compile(r"[0-9a-f]{2}(:[0-9a-f]{2}){5,}", re.IGNORECASE)
_NO_PORT = DASHES | NO_NAME  # fewer words than for nodes, since such a port is dropped with no warning

_PORT = re.compile(r"(.*?)(?:port|interface|intf|iface|int|if)(?:id|name|number|no)?(.*)")
_NODE = re.compile(r"node|device|host|switch|system|chassis|name|side|end(?:point)?|termination")
_SIDES = dict.fromkeys(["from", "source", "src", "local", "tail", "left", "a", "1"], 0) | dict.fromkeys(
    ["to", "target", "destination", "dest", "dst", "remote", "neighbor", "neighbour", "peer", "head", "right"], 1
)
_SIDES |= dict.fromkeys("bz2", 1)


def port_columns(headings: Sequence[str], ends: Sequence[int] = ()) -> tuple[int, int] | None:
    """Return the indices of the two headings that name ports, in the order of the link's ends, or None.

    `ends` holds the indices of the columns of the two ends, if they are known.
    """
    plain = [re.sub(r"[\W_]", "", heading.casefold()) for heading in headings]
    owners = [plain[end] for end in ends]
    known = [_SIDES.get(_NODE.sub("", owner)) for owner in owners]
    is_reversed = bool(ends) and (known[0] == 1 or known[1] == 0) and known[0] != known[1]
    found: dict[int, int | None] = {}  # the end that each is of, if its heading tells
    for index, heading in enumerate(plain):
        if index not in ends and (match := _PORT.fullmatch(heading)):
            side = _NODE.sub("", owner := match[1] + match[2])
            if owner in owners:
                found[index] = owners.index(owner)
            elif side in _SIDES and (not ends or known != [None, None]):
                found[index] = _SIDES[side] ^ is_reversed
            elif side in _SIDES or (not side and not heading.startswith(("int", "if"))) or heading == "interface":
                found[index] = None
    sides = [side for side in found.values() if side is not None]
    if sorted(sides) == [0, 1]:
        found = {index: side for index, side in found.items() if side is not None}
    if len(found) != 2 or len(set(sides)) < len(sides) or not (sides or ends):
        return None
    (first, of_first), (second, of_second) = found.items()
    is_in_order = of_first == 0 or of_second == 1 if sides else ends[0] < ends[1]
    return (first, second) if is_in_order else (second, first)


def find_ports(listing: Listing) -> None:
    """Give each link the ports that its attributes or its ends name. A dash or the like is none."""
    keys_of, found = functools.cache(_port_keys), False
    for index, link in enumerate(listing.links):
        if not any(link.ports) and not listing.has_port_columns and (keys := keys_of(tuple(link.attributes))):
            link = link._replace(ports=(link.attributes.get(keys[0], ""), link.attributes.get(keys[1], "")))
            listing.links[index], found = link, True
    listing.has_port_columns |= found
    _split_ends(listing)
    for index, link in enumerate(listing.links):
        if any(link.ports):
            out, into = ("" if port.strip().casefold() in _NO_PORT else port.strip() for port in link.ports)
            listing.links[index] = link._replace(ports=(out, into))


def _port_keys(keys: tuple[str, ...]) -> tuple[str, str] | None:
    indices = port_columns(keys)
    return indices and (keys[indices[0]], keys[indices[1]])


def _split_ends(listing: Listing) -> None:
    declared = {node.id for node in listing.nodes}
    ends = {end for link in listing.links for end in link[:2] if ":" in end} - declared
    parts = {
        end: (match[1], match[2]) for end in ends if (match := _HOST_AND_PORT.fullmatch(end)) and not _is_address(end)
    }
    if not parts or not _are_ports(parts, declared, listing):
        return
    first = next(link for link in listing.links if link.source in parts or link.target in parts)
    for index, link in enumerate(listing.links):
        (source, out), (target, into) = (
            parts.get(end, (end, port)) for end, port in zip(link[:2], link.ports, strict=True)
        )
        listing.links[index] = link._replace(source=source, target=target, ports=(out, into))
    if not listing.declares_nodes:
        end = first.source if first.source in parts else first.target
        listing.warn(first.line, f"ends such as {quote(end)} were read as host:port; `ports: false` keeps them whole")


def _is_address(end: str) -> bool:
    try:
        ipaddress.IPv6Address(end.partition("/")[0])
    except ValueError:
        return bool(_HARDWARE_ADDRESS.fullmatch(end))
    return True


def _are_ports(parts: dict[str, tuple[str, str]], declared: set[str], listing: Listing) -> bool:
    """Tell whether ends with a colon are a host and a port.

    More colons or a space may as well belong to a name, as in `site:rack:switch`, so they need other evidence.
    """
    for end, (host, port) in parts.items():
        if not re.search(r"[:\s]", end[len(host) + 1 :]) or _INTERFACE.fullmatch(port):
            return True
        if listing.declares_nodes and host in declared:
            return True
    # Kept whole, the ends would each have one link, and the links would not meet.
    pairs = {frozenset(link[:2]) for link in listing.links}
    degrees = Counter(end for pair in pairs for end in pair)
    is_apart = any(all(degrees[end] == 1 for end in pair) and not pair.isdisjoint(parts) for pair in pairs)
    return len(pairs) > 1 and is_apart and all(degrees[end] == 1 for end in parts)
