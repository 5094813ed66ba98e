"""`compare`, `sweep` and `--set`: from one document to a document for each case."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netsim import limits
from netsim.errors import Origin, Problem, Refusal, quote, refusal
from netsim.reading.nodes import Node, assign, merge, overrides
from netsim.report.row import ONLY_CASE
from netsim.scenario.reader import parse
from netsim.scenario.schema import SECTIONS, WHOLE_FILE
from netsim.scenario.spelling import Speller
from netsim.scenario.validation import unknown_key


class Setting(NamedTuple):
    """A value from the command line, and the option that gave it."""

    option: str
    path: str
    text: str


class Variation(NamedTuple):
    name: str
    parameters: dict[str, Any]
    label: str
    document: Node


def settings_of(assignments: Sequence[str]) -> list[Setting]:
    settings = []
    for assignment in assignments:
        path, equals, text = assignment.partition("=")
        if not equals:
            raise refusal(Origin("--set"), f"{quote(assignment)} must be PATH=VALUE, as in topology.size=32")
        settings.append(Setting("--set", path.strip(), text))
    return settings


def apply_setting(document: Node, setting: Setting) -> Node:
    """Edit every place that decides the value, so that the setting wins in each case."""
    value, problems = parse(setting.text, Origin(setting.option, key=setting.path))
    speller = Speller(document, problems)
    dotted, place = speller.path(setting.path)
    value = speller.value(value, place)
    if problems:
        raise Refusal(*problems)
    path = _split(dotted, document, value.origin)
    document = assign(document, path, value)
    if path[0] in WHOLE_FILE:
        return document

    for name, patch in document.section("compare").items():
        if patch.entries and overrides(patch, path):
            document = assign(document, ["compare", name, *path], value)
    for key, values in document.section("sweep").items():
        swept = _split(key, document, values.origin)
        if swept == path[: len(swept)]:
            items = [assign(item, path[len(swept) :], value) for item in values.items]
        elif path == swept[: len(path)] and (inner := value.find(swept[len(path) :])):
            items = [inner]
        else:
            continue
        distinct = {repr(item.plain()): item for item in items}
        document = assign(document, ["sweep", key], replace(values, value=list(distinct.values())))
    return document


def variations(document: Node, problems: list[Problem]) -> Iterator[Variation]:
    """Each case at each point of the sweep. What is wrong with either is added to `problems` and left out."""
    patches = _patches(document, problems)
    axes = _axes(document, problems)
    if (count := max(len(patches), 1) * math.prod(map(len, axes.values()))) > limits.CASES:
        amount = f"{count:,}" if count < 10**15 else "countless"
        origin = document.locate(["sweep" if axes else "compare"])
        raise refusal(origin, f"makes {amount} cases, which passes the limit of {limits.CASES:,}")

    cases = {name: merge(document, patch) for name, patch in patches.items()} or {ONLY_CASE: document}
    for point in itertools.product(*axes.values()):
        parameters = {key: node.plain() for key, node in zip(axes, point, strict=True)}
        words = [f"{key}={node.text or node.plain()}" for key, node in zip(axes, point, strict=True)]
        for name, case in cases.items():
            try:
                # A whole mapping goes in before any key inside it, which it would otherwise wipe out.
                for key, node in sorted(zip(axes, point, strict=True), key=lambda pair: len(pair[0])):
                    case = assign(case, _split(key, case, node.origin), node)
            except Refusal as error:
                problems.extend(error.args)
                continue
            yield Variation(name, parameters, ", ".join([name] * bool(patches) + words), case)


def misplaced(key: str, node: Node) -> Problem | None:
    """What is wrong with a key that a case or a sweep sets."""
    if key in WHOLE_FILE:
        return Problem(node.origin, f"`{key}` belongs to the whole file, and cannot vary by case")
    if key not in SECTIONS:
        return Problem(node.origin, unknown_key(key, node.value, list(SECTIONS)))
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


def _axes(document: Node, problems: list[Problem]) -> dict[str, list[Node]]:
    axes = {}
    for key, values in _mapping(document, "sweep", "dotted paths to lists", problems).items():
        if problem := misplaced(key.partition(".")[0], values):
            problems.append(problem)
        elif not values.items:
            problems.append(Problem(values.origin, f"must be a list of values, not {quote(values.plain())}"))
        else:
            distinct: dict[str, Node] = {}
            for item in values.items:
                if distinct.setdefault(repr(item.plain()), item) is not item:
                    problems.append(Problem(item.origin, f"repeats the value {quote(item.plain())}"))
            axes[key] = list(distinct.values())
    return axes


def _split(dotted: str, document: Node, origin: Origin) -> Sequence[str]:
    """The keys of a path. A key of the document may itself hold dots, as those of `sweep` do."""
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
