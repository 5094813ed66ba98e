"""From the document of each case to a `Case`, with all that is wrong with any of them.

The parameters of a check name the sections, or the things made from them, that it needs. It runs if those are
valid, whatever else is wrong, so that a file's errors come out together and none is the mere result of another.
"""

import functools
import inspect
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from netsim.collectors.measures import MEASURES
from netsim.core import limits
from netsim.core.errors import LimitExceeded, Problem, refusal
from netsim.core.input.document import Node, Violations
from netsim.core.input.fields import Context
from netsim.model.failures.specs import classify_parts
from netsim.model.model import Requirement, build_network
from netsim.network.base import KINDS
from netsim.network.messages import no_such_part
from netsim.scenario.case import Case, build_case_faults
from netsim.scenario.checks import component_warnings as component_advice
from netsim.scenario.checks import maintenance as maintenance_checks
from netsim.scenario.checks import measures as measure_checks
from netsim.scenario.checks import methods as study_checks
from netsim.scenario.checks import parts as part_checks
from netsim.scenario.checks import warnings as advice
from netsim.scenario.diagnostics import Diagnostics
from netsim.scenario.hints import keys_shown, unknown_key
from netsim.scenario.schema import REQUIRED, SECTIONS, WHOLE_FILE, TimeGrid
from netsim.scenario.schema_errors import validate
from netsim.scenario.sweep import Variation

Known = dict[str, Any]


class _Round(NamedTuple):
    """A section that a round finds wrong is unknown to the later ones."""

    makers: dict[str, Callable[..., Any]]
    checks: list[Callable[..., Violations]]


_ROUNDS = [
    _Round(
        {"network": build_network, "classes": classify_parts},
        [
            part_checks.criterion_fits,
            part_checks.failed_parts_exist,
            part_checks.scripted_parts_exist,
            part_checks.fields_fit_parts,
            part_checks.snapshot_has_no_clock,
            measure_checks.have_criterion,
            measure_checks.fit_network,
            measure_checks.have_cycle_time,
            measure_checks.rows_fit,
            maintenance_checks.maintained_parts_exist,
            maintenance_checks.have_crews,
        ],
    ),
    _Round(
        {}, [part_checks.failed_parts_have_one_mode, part_checks.perfect_ends_stay_up, part_checks.random_faults_fit]
    ),
    _Round(
        {"faults": build_case_faults},
        [
            part_checks.script_is_consistent,
            maintenance_checks.processes_fit,
            measure_checks.have_times,
            measure_checks.workload_fits,
            study_checks.have_steady_state,
        ],
    ),
    _Round(
        {},
        [
            measure_checks.system_can_fail,
            measure_checks.sensitivities_fit,
            measure_checks.criticality_fits,
            study_checks.rare_event_fits,
        ],
    ),
]
_signature = functools.cache(inspect.signature)


def _call(function: Callable[..., Any], known: Known) -> Any:
    """None if something that it needs is unknown."""
    parameters = _signature(function).parameters
    if all(name in known or each.default is not each.empty for name, each in parameters.items()):
        return function(**{name: known[name] for name in parameters if name in known})
    return None


class CaseReader:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.validate = functools.cache(validate)  # most sections are the same node in every case
        self.errors, self.warnings = Diagnostics(), Diagnostics()
        self.count = 0

    def read_all(self, variations: Sequence[Variation]) -> list[Case]:
        self.count = len(variations)
        drafts = [(variation, self.valid_sections(variation)) for variation in variations]
        if variations:
            _check_size(variations[0].document, [sections for _, sections in drafts])
        for variation, sections in drafts:
            self.match_components(variation.document, sections)
        cases = []
        for variation, sections in drafts:
            try:
                cases.append(self.read(variation, sections))
            except LimitExceeded as error:
                self.errors.add(Problem(variation.document.locate([error.key]), str(error)), variation.label)
        return [case for case in cases if case]

    def valid_sections(self, variation: Variation) -> Known:
        document, sections = variation.document, {}
        # A misspelt section is one mistake, and not also a missing one.
        unknown = [key for key in document.entries if key not in SECTIONS and key not in WHOLE_FILE]
        meant = {shown for key in unknown for shown in keys_shown(unknown_key(key, document.entries[key], [*SECTIONS]))}
        for key, (_, default) in SECTIONS.items():
            node = document.child(key)
            if node and node.value is not None:
                value, problems = self.validate(key, node, self.context)
            elif key in meant:
                continue
            else:
                value = default
                problems = [Problem(document.origin, f"needs `{key}`")] if default is REQUIRED else []
            for problem in problems:
                self.errors.add(problem, variation.label)
            if not problems:
                sections[key] = value
        return sections

    def match_components(self, document: Node, sections: Known) -> None:
        network = _call(build_network, sections)
        for key, node in document.section("components").items():
            # With no valid network, a key can be told wrong only by its kind.
            may_match = key.partition("/")[0] in KINDS or re.search(r"[*?\[]", key)
            matches = len(network.select(key)) if network else may_match
            self.errors.suspect(node.origin, "" if matches else no_such_part(key, network))

    def read(self, variation: Variation, sections: Known) -> Case | None:
        name, parameters, label, document = variation
        known = dict(sections)
        if any(self.errors.suspects[node.origin] for node in document.section("components").values()):
            known.pop("components", None)
        for makers, checks in _ROUNDS:
            for key, maker in makers.items():
                if (made := _call(maker, known)) is not None:
                    known[key] = made
            for path, cause in [objection for check in checks for objection in _call(check, known) or ()]:
                self.errors.add(Problem(document.locate(path), cause), label)
                for key in ("components", "classes") if path[0] == "components" else (str(path[0]),):
                    known.pop(key, None)
        if not SECTIONS.keys() <= known.keys():
            return None

        case = Case(name, parameters, label if self.count > 1 else "", document, self.context.time_unit, **sections)
        network, faults = known["network"], known["faults"]
        for problem in (
            *case.topology.warnings(),
            *case.workload.pattern.warnings(network),
            *advice.bare_time_limit(case),
            *component_advice.bare_percentage(case),
            *component_advice.bare_columns(case, network, known["classes"]),
            *advice.scaled_matrix(case, network),
            *advice.down_from_start(case, network, faults),
        ):
            self.warnings.add(problem, label)
        for path, reason in advice.effects(case, network, known["classes"], faults):
            self.warnings.suspect(case.origin(*path), reason and f"has no effect: {reason}")
        return case


def _check_size(document: Node, drafts: list[Known]) -> None:
    """Before any network is built."""
    parts = sum(draft["topology"].count_parts() for draft in drafts if "topology" in draft)
    if parts > limits.PARTS_IN_ALL_CASES:
        cause = f"the cases have {parts:,} parts, which passes the limit of {limits.PARTS_IN_ALL_CASES:,}"
        raise refusal(document.locate(["sweep"]), cause)
    rows = 0
    for draft in drafts:
        points = len(draft.get("times") or range(TimeGrid.model_fields["points"].default))
        for name, levels, _ in draft.get("measures", ()):
            rows += max(len(levels), 1) * (points if Requirement.TIMES in MEASURES[name].requirements else 1)
    if rows > limits.ROWS:
        cause = f"cases, levels and times make {rows:,} results, which passes the limit of {limits.ROWS:,}"
        raise refusal(document.locate(["measures"]), cause)
