"""This module says how each run was made, what it lacks, and how to repeat it."""

import json
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from netsim.collectors.row import INEXACT_METHODS
from netsim.report.formatting import first_few
from netsim.report.reader import Stored
from netsim.report.sections import Study

_WIDTH = 110
_MESSAGES = 20
_SCENARIO = 200_000  # characters
_ENGINES = ("simpy", "compiled")


class Provenance(NamedTuple):
    """A provenance holds the facts about one run, and the command and the scenario that repeat it."""

    label: str
    name: str
    description: str
    facts: dict[str, str]
    command: str
    scenario: str  # empty if it is too long


def build_provenance(label: str, run: Stored) -> Provenance:
    """Work out from a run's stored results how it was made."""
    methods = dict.fromkeys(row.method for row in run.rows)
    counts = sorted({row.replications for row in run.rows if row.replications})
    is_solved = not counts and any(row.formula for row in run.rows)
    facts = {
        "netsim": run.version,
        "method": _listed(f"{each} engine" if each in _ENGINES else each.replace("_", " ") for each in methods),
        "formulas": _listed(row.formula for row in run.rows if row.formula and row.method == "exact"),
        "replications": " to ".join(f"{count:,}" for count in dict.fromkeys(counts[:1] + counts[-1:])),
        "seed": "" if is_solved else _listed(str(case.seed) for case in run.cases),
        "confidence": _listed(f"{100 * case.confidence:.10g}%" for case in run.cases) * bool(counts),
        "stopped by": _listed(case.stopped_by for case in run.cases if case.stopped_by) * bool(counts),
        "precision reached": f"{100 * max(reached):.2g}%"
        if (reached := [case.precision for case in run.cases if case.precision])
        else "",
        "bandwidth by": _listed(case.bandwidth for case in run.cases if case.bandwidth),
        "configurations": _listed("sampled" if case.sampling else "all" for case in run.cases)
        * any(case.sampling is not None for case in run.cases),
        "cases": f"{len(run.cases):,}",
    }
    command = f"netsim {'solve' if is_solved else 'run'} scenario.yaml"
    command += " --bounds" * any(method in INEXACT_METHODS for method in methods) + " --engine simpy" * (
        "simpy" in methods
    )
    scenario, description = _laid_out(run.scenario, ""), str(run.scenario.get("description") or "")
    facts = {key: fact for key, fact in facts.items() if fact}
    return Provenance(label, run.name, description, facts, command, scenario * (len(scenario) <= _SCENARIO))


def alerts(study: Study) -> Iterator[str]:
    """Yield what a reader must know before any number: partial results, and time units that differ."""
    for source, run in study.runs.items():
        short = [case for case in run.cases if not case.is_complete]
        if short or not run.is_complete:
            names = first_few([f"{study.name_of(source, case) or 'the run'} ({case.stopped_by})" for case in short])
            count = f"{len(short):,} of {len(run.cases):,} cases are not complete"
            yield f"Partial results{f' in {source}' * bool(source)}" + f": {count}: {names}" * bool(short) + "."
    if len(units := dict.fromkeys(run.time_unit for run in study.runs.values())) > 1:
        yield f"The runs have different time units ({', '.join(units)}). Only runs with the same one are compared."


def messages(study: Study) -> Iterator[str]:
    """Yield the first errors and warnings of each run, and a count of the rest."""
    for source, run in study.runs.items():
        errors = (f"error: {line}" for case in run.cases for line in (case.error or "").splitlines())
        lines = [*dict.fromkeys(errors), *(f"warning: {warning}" for warning in run.warnings)]
        if len(lines) > _MESSAGES:
            lines[_MESSAGES:] = [f"and {len(lines) - _MESSAGES:,} more, which are in the JSON results"]
        yield from (f"{source}: {line}" if source else line for line in lines)


def _listed(texts: Iterable[str]) -> str:
    return first_few(list(dict.fromkeys(texts)), 8)


def _laid_out(value: object, indent: str) -> str:
    """Format a value as JSON, which is YAML too, and keep whatever fits on one line together."""
    flat, inner = json.dumps(value, ensure_ascii=False, default=str), indent + "  "
    if len(indent + flat) <= _WIDTH:
        return flat
    if isinstance(value, dict):
        lines = (f"{inner}{json.dumps(str(k), ensure_ascii=False)}: {_laid_out(v, inner)}" for k, v in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(each, dict) for each in value):
        return "[\n" + ",\n".join(inner + _laid_out(each, inner) for each in value) + f"\n{indent}]"
    return flat
