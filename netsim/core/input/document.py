"""A document is a tree that remembers where each value was written. This module also patches documents."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from netsim.core.errors import Origin, refusal

Key = str | int
Violations = Iterator[tuple[Sequence[Key], str]]  # the path of a key, and what is wrong with it


@dataclass(frozen=True, eq=False)
class Node:
    """A node is a mapping of nodes, a list of nodes or a scalar. `text` is a scalar as it was typed."""

    value: "dict[str, Node] | list[Node] | str | float | bool | None"
    origin: Origin
    text: str = ""
    alias: str = ""  # the key that it was written under, if that is not the key that it stands at

    @property
    def is_shorthand(self) -> bool:
        """Tell whether this is one parameter with a `type` that nobody typed, as `mtbf: 5 y` gives."""
        kind = self.entries.get("type")
        return bool(kind and kind.value and not kind.text and len(self.entries) == 2)

    @property
    def entries(self) -> "dict[str, Node]":
        """Return the nodes of a mapping by key. Any other value has none."""
        return self.value if isinstance(self.value, dict) else {}

    @property
    def items(self) -> "list[Node]":
        """Return the nodes of a list. Any other value has none."""
        return self.value if isinstance(self.value, list) else []

    def plain(self) -> Any:
        """Return the value as plain dictionaries, lists and scalars, without origins."""
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def walk(self) -> "Iterator[Node]":
        """Yield this value and all within it."""
        yield self
        for child in self.entries.values() or self.items:
            yield from child.walk()

    def child(self, key: Key) -> "Node | None":
        """Return the node at a key or list position, or None if there is none."""
        if isinstance(key, int):
            return self.items[key] if key < len(self.items) else None
        return self.entries.get(key)

    def section(self, key: str) -> "dict[str, Node]":
        """Return the entries of the mapping at a key, which are empty if there is no such mapping."""
        return self.entries[key].entries if key in self.entries else {}

    def find(self, path: Iterable[Key]) -> "Node | None":
        """Return the node at `path`, or None if there is none."""
        node: Node | None = self
        for key in path:
            node = node.child(key) if node else None
        return node

    def nearest(self, path: Iterable[Key]) -> "Node":
        """Return the node at `path`, or else the nearest one around it that was written."""
        node = self
        for key in path:
            node = node.child(key) or node
        return node

    def locate(self, path: Iterable[Key]) -> Origin:
        """Return the origin of the node at `path`, or else of the nearest one around it."""
        return self.nearest(path).origin


def merge(base: Node | None, patch: Node) -> Node:
    """Return `base` with `patch` applied. Mappings merge by key, but one with a `type` replaces the old one whole."""
    if base is None or not isinstance(patch.value, dict) or ("type" in patch.value and not _amends(base, patch)):
        return patch
    old = _as_entries(base)
    new = {key: merge(old.get(key), node) for key, node in patch.value.items()}
    origin = base.origin if old and not patch.is_shorthand else patch.origin
    return Node(old | new, origin, alias=patch.alias or base.alias)


def _amends(base: Node, patch: Node) -> bool:
    """Tell whether `patch` is a shorthand with the keys and the `type` of `base`.

    A shorthand's `type` was not typed, so it replaces only a mapping of another form.
    """
    is_alike = patch.is_shorthand and base.entries.keys() == patch.entries.keys()
    return is_alike and base.entries["type"].value == patch.entries["type"].value


def assign(node: Node | None, path: Sequence[str], value: Node) -> Node:
    """Return a copy of `node` with `value` merged in at `path`. A number in the path indexes a list."""
    if not path:
        return merge(node, value)
    key, rest = path[0], path[1:]
    if node is None:
        return Node({key: assign(None, rest, value)}, value.origin)
    if isinstance(node.value, list):
        if key not in map(str, range(len(node.value))):
            raise refusal(value.origin, f"'{key}' is no position in the list at {node.origin.key}; the first is 0")
        items = node.value.copy()
        items[int(key)] = assign(items[int(key)], rest, value)
        return replace(node, value=items)
    entries = _as_entries(node)
    return replace(node, value=entries | {key: assign(entries.get(key), rest, value)})


def overrides(patch: Node, path: Sequence[str]) -> bool:
    """Tell whether merging `patch` would replace what stands at `path`."""
    if not path or not isinstance(patch.value, dict) or "type" in patch.value:
        return True
    return path[0] in patch.value and overrides(patch.value[path[0]], path[1:])


def _as_entries(node: Node) -> dict[str, Node]:
    """Return the entries of a mapping, which may be written as the word that is its `type`."""
    return {"type": node} if isinstance(node.value, str) and node.value[:1].isalpha() else node.entries
