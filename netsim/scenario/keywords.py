"""The keys and fixed words that may stand at each place in a scenario, as the schema's types tell them."""

import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from netsim.collectors.measures import MEASURES
from netsim.core.input.fields import Section, Text
from netsim.model.failures.columns import Column
from netsim.model.failures.specs import FailureModes
from netsim.scenario.aliases import MEASURE_SYNONYMS, PARAMETERS, SECTION_SYNONYMS, SHORTHANDS, WORKLOAD_SYNONYMS
from netsim.scenario.schema import SECTIONS, WHOLE_FILE, MeasureRequest, SweepRange


@dataclass(eq=False)
class SchemaPosition:
    """Where a value has several types, as `topology` has, this is what any of them allows."""

    keys: "dict[str, SchemaPosition]" = field(default_factory=dict)
    words: set[str] = field(default_factory=set)
    named: "SchemaPosition | None" = None  # under each key, where the keys are the user's names
    item: "SchemaPosition | None" = None
    has_parts: bool = False  # its text, or its keys, name parts
    is_real: bool = False
    is_whole: bool = False
    synonyms: dict[str, str] = field(default_factory=dict)  # other words for keys or fixed words
    aliases: dict[str, tuple[str, ...]] = field(default_factory=dict)  # other keys, and the paths that they stand for


FREE = SchemaPosition()
SWEEP = SchemaPosition()  # its keys are paths, and each leads to the place of its values
_COLUMN = dict.fromkeys(Column.model_fields, SchemaPosition(is_real=True)) | {"column": FREE}


@functools.cache
def whole_file() -> SchemaPosition:
    """Give the place of a whole scenario, from which all others are reached."""
    case = SchemaPosition({key: _place([kind]) for key, (kind, _) in SECTIONS.items()}, synonyms=SECTION_SYNONYMS)
    case.keys["components"].has_parts = True
    case.keys["workload"].synonyms = WORKLOAD_SYNONYMS
    case.keys["sensitivity"] = SchemaPosition(item=SchemaPosition(words=set(MEASURES), synonyms=MEASURE_SYNONYMS))
    spec = case.keys["components"].named or FREE
    for alias, (key, parameter) in SHORTHANDS.items():
        spec.aliases[alias] = key, parameter
        if alias != parameter:
            spec.keys[key].aliases[alias] = (parameter,)
    keys = case.keys | dict.fromkeys(WHOLE_FILE, FREE) | {"compare": SchemaPosition(named=case), "sweep": SWEEP}
    return SchemaPosition(keys, synonyms=SECTION_SYNONYMS)


def sweep_values(swept: SchemaPosition) -> SchemaPosition:
    """Give the place of a sweep's values, which are a list or a range."""
    return SchemaPosition(_range_keys() | {"start": swept, "stop": swept}, item=swept)


@functools.cache
def _range_keys() -> dict[str, SchemaPosition]:
    return _place([SweepRange]).keys


def _place(annotations: Iterable[Any]) -> SchemaPosition:
    place, fields, items = SchemaPosition(), dict[str, list[Any]](), []
    for kind in (kind for annotation in annotations for kind in _alternatives(annotation)):
        origin, arguments = get_origin(kind), get_args(kind)
        if origin is Literal:
            place.words.update(arguments)
        elif origin in (list, tuple):
            items.append(arguments[0])
        elif origin is dict:
            place.named = _place(arguments[1:])
        elif kind is str:
            place.has_parts, place.words = True, place.words | {"antipode"}
        elif kind is float:
            place.is_real, place.keys = True, dict(_COLUMN)
        elif kind is int:
            place.is_whole = True
        elif kind is MeasureRequest:
            place.synonyms = MEASURE_SYNONYMS
            place.words, place.keys = set(MEASURES), dict.fromkeys(MEASURES, _place([list[float]]))
        elif isinstance(kind, type) and issubclass(kind, Section):
            for name, each in kind.model_fields.items():
                fields.setdefault(each.alias or name, []).append(each.rebuild_annotation())
            place.words.update(kind.model_fields if kind is FailureModes else ())
            place.aliases |= {alias: (key,) for alias, key in PARAMETERS.get(kind, {}).items()}
    place.keys |= {key: _place(kinds) for key, kinds in fields.items()}
    place.words |= place.keys.get("type", FREE).words
    place.item = _place(items) if items else None
    return place


def _alternatives(annotation: Any) -> Iterator[Any]:
    """`Text` is the user's own, and so gives none."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin not in (Annotated, Union, UnionType):
        yield annotation
    elif annotation != Text:
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _alternatives(argument)
