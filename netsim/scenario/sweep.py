"""This module applies `--set`, `compare` and `sweep`, which turn one document into a document for each case."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netsim.collectors.row import ONLY_CASE
from netsim.core import limits
from netsim.core.errors import Origin, Problem, Refusal, quote, refusal
from netsim.core.input.document import Node, assign, merge, overrides
from netsim.core.input.fields import Context
from netsim.core.input.yaml_reader import parse
from netsim.scenario.aliases import same_quantity, with_shorthands
from netsim.scenario.hints import unknown_key, unknown_path
from netsim.scenario.normalise import KeyNormaliser, Target
from netsim.scenario.schema import SECTIONS, WHOLE_FILE
from netsim.scenario.sweep_ranges import range_values


class Setting(NamedTuple):
    """A setting is a value for a dotted path, with the command-line option that gave it."""

    option: str
    path: str
    text: str


class Variation(NamedTuple):
    """A variation is the document of one case at one point of the sweep, before it is validated."""

    name: str
    parameters: dict[str, Any]
    label: str
    document: Node


class _Swept(NamedTuple):
    """A swept value is one value of a sweep, both as results give it and as it goes into a case."""

    name: str
    written: Node
    path: str
    value: Node


def parse_settings(assignments: Sequence[str]) -> list[Setting]:
    """Turn each PATH=VALUE of `--set` into a setting."""
    settings = []
    for assignment in assignments:
        path, equals, text = assignment.partition("=")
        if not equals:
            raise refusal(Origin("--set"), f"{quote(assignment)} must be PATH=VALUE, as in topology.size=32")
        settings.append(Setting("--set", path.strip(), text))
    return settings


def apply_settings(document: Node, settings: Sequence[Setting], problems: list[Problem]) -> Node:
    """Apply the settings in their order. What is wrong with one is added to `problems`."""
    targets: list[tuple[Target, Origin]] = []
    for setting in settings:
        try:
            value, found = parse(setting.text, Origin(setting.option, key=setting.path))
            normaliser = KeyNormaliser(document, found)
            target = normaliser.target(setting.path)
            value = target.alias.expand(normaliser.value(value, target.position))
            if found:
                raise Refusal(*found)
            document = _apply(document, _split(target.path, document, value.origin), value, normaliser)
            # A null that comes first loses nothing to the setting after it.
            if value.value is not None or any(_overlap(target.path, other.path) for other, _ in targets):
                targets.append((target, value.origin))
        except Refusal as error:
            problems.extend(error.args)
    problems.extend(_two_spellings(targets))
    return document


def _apply(document: Node, path: Sequence[str], value: Node, normaliser: KeyNormaliser) -> Node:
    """Edit every place that decides the value, so that the setting wins in each case."""
    document = assign(document, path, value)
    if path[0] in WHOLE_FILE:
        return document

    for name, patch in document.section("compare").items():
        if patch.entries and overrides(patch, path):
            document = assign(document, ["compare", name, *path], value)
    if not document.section("sweep"):
        return document
    axes: dict[str, Node] = {}
    for key, values in document.section("sweep").items():
        target = normaliser.target(key)
        axes |= _axis_after(path, value, target, _split(target.path, document, values.origin), values)
    return replace(document, value=document.entries | {"sweep": replace(document.entries["sweep"], value=axes)})


def _axis_after(
    path: Sequence[str], value: Node, target: Target, swept: Sequence[str], values: Node
) -> dict[str, Node]:
    """Return what a setting leaves of one entry of the sweep."""
    inner = target.alias.inner
    if path[: len(swept)] != swept[: len(path)]:
        return {target.name: values}
    # A range holds only numbers, so one end can stand for them all.
    items = list(map(target.alias.expand, values.items or filter(None, [values.child("stop")])))
    if len(path) >= len(swept):
        items = [assign(item, path[len(swept) :], value) for item in items]
    elif given := value.find(swept[len(path) :]):
        items = [merge(item, given) for item in items] if inner else [given]
    else:  # a shorthand needs no other key, and so would bring back what null takes away
        return {} if inner and value.value is None else {target.name: values}
    contracted = list(filter(None, map(target.alias.contract, items)))
    if values.entries and contracted == [values.child("stop")]:  # the setting is of another key beside it
        return {target.name: values}
    key, items = (target.name, contracted) if len(contracted) == len(items) else (target.path, items)
    return {key: replace(values, value=list({repr(item.plain()): item for item in items}.values()))}


def _overlap(one: str, other: str) -> bool:
    return f"{one}.".startswith(f"{other}.") or f"{other}.".startswith(f"{one}.")


def _two_spellings(targets: Sequence[tuple[Target, Origin]]) -> Iterator[Problem]:
    """Yield a problem for each two paths that spell one quantity differently, as one of them would be lost."""
    for target, origin in (pair for pair in targets if pair[0].alias.key):
        for other, first in targets:
            # The order of the aliases has each pair reported once.
            is_conflict = other.path == target.path and other.alias.key < target.alias.key
            if is_conflict or (target.alias.inner and other.path.startswith(f"{target.path}.")):
                yield same_quantity(origin, other.name, first)
                break


def variations(document: Node, context: Context, problems: list[Problem]) -> Iterator[Variation]:
    """Yield each case at each point of the sweep. What is wrong with either is added to `problems` and left out."""
    patches = _patches(document, problems)
    axes = _axes(document, context, problems)
    _check_count(max(len(patches), 1) * math.prod(map(len, axes)), document.locate(["sweep" if axes else "compare"]))

    cases = {name: merge(document, patch) for name, patch in patches.items()} or {ONLY_CASE: document}
    for point in itertools.product(*axes):
        parameters = {each.name: each.written.plain() for each in point}
        words = [f"{each.name}={each.written.text or each.written.plain()}" for each in point]
        for name, case in cases.items():
            try:
                # A whole mapping goes in before any key inside it, which it would otherwise wipe out.
                for each in sorted(point, key=lambda each: (len(each.path), len(each.name))):
                    case = assign(case, _split(each.path, case, each.value.origin), each.value)
            except Refusal as error:
                problems.extend(error.args)
                continue
            yield Variation(name, parameters, ", ".join([name] * bool(patches) + words), case)


def _check_count(count: int, origin: Origin) -> None:
    if count > limits.CASES:
        amount = f"{count:,}" if count < 10**15 else "countless"
        raise refusal(origin, f"makes {amount} cases, which passes the limit of {limits.CASES:,}")


def misplaced(key: str, node: Node, hint: Callable[[str, Node, Sequence[str]], str] = unknown_key) -> Problem | None:
    """Return what is wrong with a key that a case or a sweep sets, or None if it is a section."""
    if key in WHOLE_FILE:
        return Problem(node.origin, f"`{key}` belongs to the whole file, and cannot vary by case")
    if key not in SECTIONS:
        return Problem(node.origin, hint(key, node, list(SECTIONS)))
    return None


def _mapping(document: Node, key: str, wanted: str, problems: list[Problem]) -> dict[str, Node]:
    node = document.child(key)
    if node and node.value is not None and not isinstance(node.value, dict):
        cause = "has no value" if node.value == "" else f"must map {wanted}, but is {quote(node.plain())}"
        problems.append(Problem(node.origin, cause))
    return document.section(key)


def _patches(document: Node, problems: list[Problem]) -> dict[str, Node]:
    patches = {}
    for name, patch in _mapping(document, "compare", "names of cases to their changes", problems).items():
        if patch.value not in (None, "") and not isinstance(patch.value, dict):
            problems.append(Problem(patch.origin, f"must be a mapping of changes, not {quote(patch.plain())}"))
        problems.extend(filter(None, itertools.starmap(misplaced, patch.entries.items())))
        patches[name] = replace(patch, value={key: node for key, node in patch.entries.items() if key in SECTIONS})
    return patches


def _axes(document: Node, context: Context, problems: list[Problem]) -> list[list[_Swept]]:
    axes, targets, normaliser = list[list[_Swept]](), [], KeyNormaliser(document, problems)
    for key, values in _mapping(document, "sweep", "dotted paths to lists", problems).items():
        if values.entries:  # before a range is listed, as a short file can ask for very many
            _check_count(math.prod(map(len, axes)), document.locate(["sweep"]))
        target, distinct = normaliser.target(key), dict[str, Node]()
        try:
            items = _listed(values, target, context)
        except Refusal as error:
            problems.extend(error.args)
            continue
        for item in items:
            if distinct.setdefault(repr(item.plain()), item) is not item:
                problems.append(Problem(item.origin, f"repeats the value {quote(item.plain())}"))
        axes.append([_Swept(key, with_shorthands(n), target.path, target.alias.expand(n)) for n in distinct.values()])
        targets.append((target, values.origin))
    problems.extend(_two_spellings(targets))
    return axes


def _listed(values: Node, target: Target, context: Context) -> list[Node]:
    if problem := misplaced(target.path.partition(".")[0], values, unknown_path):
        raise Refusal(problem)
    for key, inner in values.entries.items():
        if inner.items or inner.entries:
            raise refusal(
                values.origin, f"must be a list of values; join the keys with dots, as in {target.name}.{key}"
            )
    if values.entries:
        return range_values(values, target, context)
    if not values.items:
        wanted = "a list of values, or a range such as {start: 1, stop: 9, points: 5}"
        raise refusal(values.origin, f"must be {wanted}, not {quote(values.plain())}")
    return values.items


def _split(dotted: str, document: Node, origin: Origin) -> Sequence[str]:
    """Split a dotted path into keys. A key of the document may itself hold dots, as those of `sweep` do."""
    words, path = dotted.split("."), list[str]()
    if "" in words or len(words) > limits.NESTING:
        raise refusal(origin, f"{quote(dotted)} is no dotted path such as topology.size")
    if words[0] == "sweep" and len(words) > 1:
        return ["sweep", ".".join(words[1:])]
    while words:
        node = document.find(path)
        known = (n for n in range(len(words), 1, -1) if node and ".".join(words[:n]) in node.entries)
        length = next(known, 1)
        path.append(".".join(words[:length]))
        del words[:length]
    return path
