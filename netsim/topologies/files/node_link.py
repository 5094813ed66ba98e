"""Node-link JSON, as NetworkX and D3 write it."""

import bisect
import json
import json.scanner
import re
from typing import Any

from netsim.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem, label_in


class _Object(dict[str, Any]):
    line = 1


def _parse(text: str, listing: Listing) -> Any:
    """Each object learns its line, for which the standard decoder needs its scanner in Python."""
    decoder: Any = json.JSONDecoder(object_pairs_hook=_Object)
    parse_object, line_ends = decoder.parse_object, [match.start() for match in re.finditer("\n", text)]

    def located(text_and_start: tuple[str, int], *rest: Any) -> Any:
        found, end = parse_object(text_and_start, *rest)
        found.line = bisect.bisect_left(line_ends, text_and_start[1]) + 1
        return found, end

    decoder.parse_object = located
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        raise listing.broken(error.lineno, f"is not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise listing.broken(1, "is nested too deeply, or holds a number that is too long") from None


def read_node_link(text: str, listing: Listing) -> None:
    document = _parse(text, listing)
    keys = [key for key in ("links", "edges") if key in document] if isinstance(document, dict) else []
    if len(keys) != 1 or not all(isinstance(document.get(key), list) for key in ("nodes", *keys)):
        raise listing.broken(1, "needs a list of `nodes`, and one of `links` or of `edges`")
    listing.is_directed = document.get("directed") is True

    for place, node in enumerate(document["nodes"]):
        if not isinstance(node, _Object):
            node = _Object(id=node)
        name = _text(node.get("id", place))
        listing.nodes.append(NodeItem(name, label_in(_flat(node), name), _flat(node), node.line))
    links = document[keys[0]]
    ends = {_text(link.get(key)) for link in links if isinstance(link, dict) for key in ("source", "target")}
    aliases = _aliases(listing.nodes, ends)

    for place, link in enumerate(links):
        if not isinstance(link, _Object) or link.get("source") is None or link.get("target") is None:
            raise listing.broken(getattr(link, "line", 1), f"{keys[0]}[{place}] needs a `source` and a `target`")
        source, target = (aliases.get(end, end) for end in (_text(link["source"]), _text(link["target"])))
        listing.links.append(LinkItem(source, target, _flat(link), link.line))


def _aliases(nodes: list[NodeItem], ends: set[str]) -> dict[str, str]:
    """Ends are ids. Older files give places in the list of nodes instead, and some give names."""
    if ends & {node.id for node in nodes}:
        return {}
    by_place = {str(place): node.id for place, node in enumerate(nodes)}
    if ends & by_place.keys():
        return by_place
    by_label = {node.label: node.id for node in nodes}
    return by_label if len(by_label) == len(nodes) else {}


def _text(value: object) -> str:
    text = ",".join(map(_text, value)) if isinstance(value, list) else str(value)
    return text.encode("utf-8", "replace").decode().strip()  # an escape can spell half a character


def _flat(item: _Object) -> Attributes:
    return {key: _text(value) for key, value in item.items() if value is not None and not isinstance(value, dict)}
