"""This module reads node-link JSON, as NetworkX and D3 write it."""

import bisect
import json
import json.scanner
import re
from typing import Any

from netsim.network.topologies.files.listing import (
    NAME_KEYS,
    Attributes,
    LinkItem,
    Listing,
    NodeItem,
    label_in,
    with_lower_keys,
)

_LINKS = "links", "edges"


class _Object(dict[str, Any]):
    """This is a JSON object that knows the line where it starts."""

    line = 1


def _parse(text: str, listing: Listing) -> Any:
    """Parse JSON and give each object its line, for which the standard decoder needs its scanner in Python."""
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
        is_lax = text[: error.pos].rstrip().endswith(",") or text.startswith(("//", "/*", "#"), error.pos)
        hint = "; JSON has no comments, no decimal commas and no comma after a last item" * is_lax
        raise listing.refusal(error.lineno, f"is not valid JSON: {error.msg}{hint}") from None
    except (RecursionError, ValueError):
        raise listing.refusal(1, "is nested too deeply, or holds a number that is too long") from None


def read_node_link(text: str, listing: Listing) -> None:
    """List the `nodes`, and the `links` or `edges`, whose ends are ids, indices or names of nodes."""
    document = _parse(text, listing)
    written = document if isinstance(document, dict) else {}
    document = with_lower_keys(written, "nodes", "links", "edges", "directed")
    keys = [key for key in _LINKS if key in written] or [key for key in _LINKS if key in document]
    if len(keys) != 1 or not all(isinstance(document.get(key), list) for key in ("nodes", *keys)):
        raise listing.refusal(1, "needs a list of `nodes`, and one of `links` or of `edges`")
    listing.is_directed = document.get("directed") is True

    for index, link in enumerate(document[keys[0]]):
        line, link = (link.line, with_lower_keys(link, "source", "target")) if isinstance(link, _Object) else (1, {})
        if link.get("source") is None or link.get("target") is None:
            raise listing.refusal(line, f"{keys[0]}[{index}] needs a `source` and a `target`")
        listing.links.append(LinkItem(_text(link["source"]), _text(link["target"]), _flat(link), line))

    ends = {end for link in listing.links for end in (link.source, link.target)}
    nodes = [node if isinstance(node, _Object) else _Object(id=node) for node in document["nodes"]]
    listing.nodes, folded = _nodes(nodes), _nodes(nodes, "id")
    if unlike := next((new for old, new in zip(listing.nodes, folded, strict=True) if old.id != new.id), None):
        # `ID` may be a user's attribute, in a file whose keys are otherwise in lower case and whose links do without.
        if "nodes" not in written or ends - {node.id for node in listing.nodes} - _aliases(listing.nodes, ends).keys():
            listing.nodes = folded
        elif ends <= {node.id for node in folded}:
            listing.warn(unlike.line, "links were matched to the nodes' indices or names; for their ids, write `id`")
    aliases = _aliases(listing.nodes, ends)
    listing.links = [
        link._replace(source=aliases.get(link.source, link.source), target=aliases.get(link.target, link.target))
        for link in listing.links
    ]


def _nodes(nodes: list[_Object], *in_any_case: str) -> list[NodeItem]:
    names = (_text(with_lower_keys(node, *in_any_case).get("id", index)) for index, node in enumerate(nodes))
    return [
        NodeItem(name, label_in(attributes := _flat(node), name), attributes, node.line)
        for name, node in zip(names, nodes, strict=True)
    ]


def _aliases(nodes: list[NodeItem], ends: set[str]) -> dict[str, str]:
    """Return the id for each index or name, if the ends are not ids. Older files give indices, and some give names."""
    if ends & {node.id for node in nodes}:
        return {}
    by_index = {str(index): node.id for index, node in enumerate(nodes)}
    if ends & by_index.keys():
        return by_index
    by_label = {node.label: node.id for node in nodes}
    return by_label if len(by_label) == len(nodes) else {}


def _text(value: object) -> str:
    text = ",".join(map(_text, value)) if isinstance(value, list) else str(value)
    return text.encode("utf-8", "replace").decode().strip()  # an escape can spell half a character


def _flat(item: dict[str, Any]) -> Attributes:
    """Return the attributes as text. A space after each comma keeps a list of two from being taken for a number."""
    return {
        key: _text(value).replace(",", ", " if isinstance(value, list) and key.lower() not in NAME_KEYS else ",")
        for key, value in item.items()
        if value is not None and not isinstance(value, dict)
    }
