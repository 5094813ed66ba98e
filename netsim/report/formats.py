"""The files of results. docs/results.md describes them."""

import csv
import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from netsim.report.files import write_together
from netsim.report.row import Row

WHOLE, PARTIAL = "results", "results.partial"  # their stems


def as_json(document: dict[str, Any]) -> str:
    """All in ASCII, so that it survives any console."""
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def as_csv(document: dict[str, Any]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([Row._fields, *(cells(map(row.get, Row._fields)) for row in document["results"])])
    return text.getvalue()


WRITERS = {"json": as_json, "csv": as_csv}


def cells(values: Iterable[object]) -> list[object]:
    """For a CSV row. A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    plain = (json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else value for value in values)
    return [f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell for cell in plain]


def page_name(stem: str) -> str:
    """Of the report that goes with a file of results."""
    return {WHOLE: "report", PARTIAL: "report.partial"}.get(stem, stem) + ".html"


def write_results(document: dict[str, Any], folder: Path, stem: str) -> None:
    write_together({folder / f"{stem}.{suffix}": write(document) for suffix, write in WRITERS.items()})
    if (earlier := folder / page_name(stem)).is_file():  # it must not pass for this run's
        earlier.unlink()
