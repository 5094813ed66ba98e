"""Results, and their JSON and CSV forms. docs/results.md describes both."""

import csv
import io
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from netsim import __version__
from netsim.scenario.schema import Scenario
from netsim.study.plan import Plan

FORMAT = 1


class Row(NamedTuple):
    case: str
    parameters: dict[str, Any]
    measure: str
    time: float | None
    level: float | None
    wrt: str | None
    value: float | None
    unit: str
    stderr: float | None
    low: float | None
    high: float | None
    method: str
    replications: int | None
    detail: str | None
    saturated: bool | None


@dataclass(frozen=True)
class Results:
    scenario: Scenario
    plans: list[Plan]
    rows: list[Row]
    caveats: list[str]  # warnings about the estimates


def as_json(results: Results) -> str:
    """All in ASCII, so that it survives any console."""
    scenario = results.scenario
    cases = [
        {
            "case": plan.case.name,
            "parameters": plan.case.parameters,
            "seed": plan.case.run.seed,
            "confidence": plan.case.run.confidence,
            "bandwidth": plan.method,
            "warmup": plan.case.workload.warmup if plan.method == "sampled" else None,
        }
        for plan in results.plans
    ]
    document = {
        "format": FORMAT,
        "version": __version__,
        "seed": scenario.cases[0].run.seed,
        "time_unit": scenario.time_unit,
        "scenario": scenario.document.plain(),
        "cases": cases,
        "warnings": scenario.warnings + results.caveats,
        "results": [row._asdict() for row in results.rows],
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def as_csv(results: Results) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([Row._fields, *map(cells, results.rows)])
    return text.getvalue()


def cells(values: Iterable[object]) -> list[object]:
    """For a CSV row. A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    plain = (json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else value for value in values)
    return [f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell for cell in plain]
