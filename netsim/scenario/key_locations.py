"""Where each key belongs, for the hint about one that was written elsewhere."""

import functools
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from netsim.core.errors import Origin, Refusal
from netsim.core.input.fields import Context
from netsim.core.input.yaml_reader import parse
from netsim.model.failures.columns import Column
from netsim.scenario.keywords import SchemaPosition, whole_file
from netsim.scenario.normalise import KeyNormaliser
from netsim.scenario.schema import adapter

Home = tuple[str, ...]  # the keys that lead to a mapping, without positions and names of parts


def key_locations(key: str) -> list[Home]:
    """List the least deep mappings that have a key."""
    homes = dict.fromkeys(home for each, home in _all_keys() if each == key.lower())
    return [home for home in homes if len(home) == min(map(len, homes))]


def with_a_part(home: Home) -> Home:
    """Make a path that can be written, with links as the example of a part."""
    return ("components", "link", *home[1:]) if home[0] == "components" else home


@functools.lru_cache
def is_valid(line: str) -> bool:
    """Tell whether a line makes a valid section by itself."""
    try:
        document = parse(line, Origin(""))[0]
        ((section, node),) = KeyNormaliser(document, []).value(document, whole_file()).entries.items()
        adapter(section).validate_python(node.plain(), context=Context("h", Path()))
    except (ValidationError, Refusal):
        return False
    return True


@functools.cache
def _all_keys() -> list[tuple[str, Home]]:
    return [(key, home) for key, home in _keys_within(whole_file(), ()) if key not in Column.model_fields]


def _keys_within(place: SchemaPosition, home: Home) -> Iterator[tuple[str, Home]]:
    if inner := place.named or place.item:
        yield from _keys_within(inner, home)
    yield from ((key, home) for key in (*place.keys, *place.aliases, *place.synonyms))
    for key, inner in place.keys.items():
        if key not in ("compare", "measures", "sensitivity", *Column.model_fields):
            yield from _keys_within(inner, (*home, key))
