"""A scenario file to validated cases, or to all of its errors at once."""

import functools
import inspect
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from netsim import limits
from netsim.collectors.measures import MEASURES
from netsim.errors import Origin, Problem, Refusal, TooHard, nearest, quote, refusal
from netsim.model.model import Need, faults_under, network_of
from netsim.model.network import KINDS
from netsim.scenario import advice, checks, units
from netsim.scenario.findings import Findings
from netsim.scenario.nodes import Node
from netsim.scenario.reader import parse
from netsim.scenario.schema import FORMAT, REQUIRED, SECTIONS, WHOLE_FILE, Case, Grid, Scenario
from netsim.scenario.text import read_text
from netsim.scenario.validation import unknown_key, validate
from netsim.scenario.variations import Setting, Variation, apply_setting, variations

_FREE_TEXT = ("name", "description")
_PARAMETERS = {check: list(inspect.signature(check).parameters) for check in checks.CHECKS}


def load(path: Path, settings: Sequence[Setting] = ()) -> Scenario:
    text, warnings = read_text(path)
    document, problems = parse(text, Origin(str(path), 1))
    if not isinstance(document.value, dict):
        found = "is empty" if document.value == "" else f"holds {quote(document.plain())}"
        raise refusal(
            document.origin, f"{found}; a scenario is a mapping with keys such as topology and measures"
        )
    for setting in settings:
        try:
            document = apply_setting(document, setting)
        except Refusal as error:
            problems.extend(error.args)

    _check_format(document)
    for key, node in document.entries.items():
        if key not in SECTIONS and key not in WHOLE_FILE:
            problems.append(Problem(node.origin, unknown_key(key, node.value, [*SECTIONS, *WHOLE_FILE])))
    texts = {key: _as_text(node, problems) for key, node in document.entries.items() if key in _FREE_TEXT}
    document = replace(document, value=document.entries | texts)

    reader = _CaseReader(_time_unit(document, problems))
    cases = []
    try:
        cases = reader.read_all(list(variations(document, problems)))
    except Refusal as error:
        problems.extend(error.args)
    if problems := problems + reader.errors.problems(reader.count):
        raise Refusal(*_in_reading_order(problems))
    warnings += map(str, _in_reading_order(reader.warnings.problems(reader.count)))
    name, description = (texts[key].text.strip() if key in texts else "" for key in _FREE_TEXT)
    return Scenario(name or path.stem, description, reader.time_unit, document, cases, warnings)


def _check_format(document: Node) -> None:
    """A later format may mean anything, so nothing else in it is judged."""
    if node := document.child("format"):
        if isinstance(node.value, bool) or not isinstance(node.value, int | float) or node.value < FORMAT:
            raise refusal(node.origin, f"must be {FORMAT}, not {quote(node.plain())}")
        if node.value > FORMAT:
            raise refusal(
                node.origin, f"format {node.text} is later than format {FORMAT}; upgrade netsim to read it"
            )


def _as_text(node: Node, problems: list[Problem]) -> Node:
    if isinstance(node.value, dict | list):
        problems.append(Problem(node.origin, f"must be text, not {quote(node.plain())}; put it in quotes"))
    return replace(node, value=node.text)


def _time_unit(document: Node, problems: list[Problem]) -> str:
    if node := document.child("time_unit"):
        try:
            return units.unit_symbol(node.text)
        except ValueError as error:
            problems.append(Problem(node.origin, str(error)))
    return "h"


def _in_reading_order(problems: list[Problem]) -> list[Problem]:
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.origin.line or 0)


class _CaseReader:
    def __init__(self, time_unit: str) -> None:
        self.time_unit = time_unit
        self.validate = functools.cache(validate)  # most sections are the same node in every case
        self.errors, self.warnings = Findings(), Findings()
        self.count = 0

    def read_all(self, variations: list[Variation]) -> list[Case]:
        self.count = len(variations)
        drafts = [self.valid_sections(variation) for variation in variations]
        if variations:
            _check_size(variations[0].document, drafts)
        for variation, sections in zip(variations, drafts, strict=True):
            self.match_components(variation.document, sections)
        cases = []
        for variation, sections in zip(variations, drafts, strict=True):
            try:
                cases.append(self.read(variation, sections))
            except TooHard as error:
                self.errors.add(Problem(variation.document.locate([error.key]), str(error)), variation.label)
        return [case for case in cases if case]

    def valid_sections(self, variation: Variation) -> dict[str, Any]:
        document, sections = variation.document, {}
        # A misspelt section is one mistake, and not also a missing one.
        meant = {nearest(key, SECTIONS) for key in document.entries if key not in (*SECTIONS, *WHOLE_FILE)}
        for key, (_, default) in SECTIONS.items():
            node = document.child(key)
            if node and node.value is not None:
                value, problems = self.validate(key, node, self.time_unit)
            elif key in meant:
                continue
            else:
                value, problems = (
                    default,
                    [Problem(document.origin, f"needs `{key}`")] * (default is REQUIRED),
                )
            for problem in problems:
                self.errors.add(problem, variation.label)
            if not problems:
                sections[key] = value
        return sections

    def read(self, variation: Variation, sections: dict[str, Any]) -> Case | None:
        """Check as much as the valid sections allow."""
        name, parameters, label, document = variation
        known, objections = dict(sections), list[checks.Objection]()
        if "topology" in known:
            known["network"] = network_of(known["topology"])
            objections += checks.scripted_parts_exist(known["network"], known.get("events", []))
            objections += checks.gates_exist(known["network"], known.get("components", {}))
        # A part that was misnamed would only lead to more errors, such as that nothing can fail.
        misnamed = any(self.errors.suspects[node.origin] for node in document.section("components").values())
        if not objections and not misnamed and {"network", "components", "failed", "events"} <= known.keys():
            parts = known["network"], known["components"], known["failed"], known["events"]
            known["faults"] = faults_under(known.get("criterion"), *parts)
        for check, needed in _PARAMETERS.items():
            if all(each in known for each in needed):
                objections += check(*(known[each] for each in needed))
        for path, cause in objections:
            self.errors.add(Problem(document.locate(path), cause), label)
        if objections or "faults" not in known or len(sections) < len(SECTIONS):
            return None

        case = Case(name, parameters, label if self.count > 1 else "", document, **sections)
        for problem in advice.down_from_start(case, known["network"], known["faults"]):
            self.warnings.add(problem, label)
        for path, reason in advice.effects(case, known["network"], known["faults"]):
            self.warnings.suspect(case.origin(*path), reason and f"has no effect: {reason}")
        return case

    def match_components(self, document: Node, sections: dict[str, Any]) -> None:
        network = network_of(sections["topology"]) if "topology" in sections else None
        for key, node in document.section("components").items():
            # With no valid network, a key can be told wrong only by its kind.
            may_match = key.partition("/")[0] in KINDS or re.search(r"[*?\[]", key)
            matches = len(network.select(key)) if network else may_match
            self.errors.suspect(node.origin, "" if matches else checks.no_such_part(key, network))


def _check_size(document: Node, drafts: list[dict[str, Any]]) -> None:
    """Before any network is built."""
    parts = sum(draft["topology"].count_parts() for draft in drafts if "topology" in draft)
    if parts > limits.PARTS_IN_ALL_CASES:
        cause = (
            f"the cases have {parts:,} parts in all, which passes the limit of {limits.PARTS_IN_ALL_CASES:,}"
        )
        raise refusal(document.locate(["sweep"]), cause)
    rows = 0
    for draft in drafts:
        points = len(draft.get("times") or range(Grid.model_fields["points"].default))
        for name, levels, _ in draft.get("measures", ()):
            rows += max(len(levels), 1) * (points if Need.TIMES in MEASURES[name].needs else 1)
    if rows > limits.ROWS:
        cause = f"cases, levels and times make {rows:,} results, which passes the limit of {limits.ROWS:,}"
        raise refusal(document.locate(["measures"]), cause)
