"""This module formats the JSON and CSV files of results, which docs/reference/results.md describes."""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from netsim.collectors.row import Row

WHOLE, PARTIAL = "results", "results.partial"  # their stems


def as_json(document: dict[str, Any]) -> str:
    """Format results as JSON, all in ASCII so that it survives any console."""
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def as_csv(document: dict[str, Any]) -> str:
    """Format the rows of results as CSV, under a line of headings."""
    text = io.StringIO()
    csv.writer(text).writerows([Row._fields, *(cells(map(row.get, Row._fields)) for row in document["results"])])
    return text.getvalue()


WRITERS = {"json": as_json, "csv": as_csv}


def cells(values: Iterable[object]) -> list[object]:
    """Turn values into CSV cells.

    A spreadsheet would run text that starts like a formula, so that gets an apostrophe.
    """
    plain = (json.dumps(value, ensure_ascii=False) if isinstance(value, dict) else value for value in values)
    return [f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell for cell in plain]


def page_name(stem: str) -> str:
    """Return the file name of the report that goes with a file of results."""
    return {WHOLE: "report", PARTIAL: "report.partial"}.get(stem, stem) + ".html"


def result_file_names(stem: str) -> list[str]:
    """Return the names of the files of some results, with their report."""
    return [*(f"{stem}.{suffix}" for suffix in WRITERS), page_name(stem)]
