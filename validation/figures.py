"""This module sets each printed figure beside the rows of results that answer it.

README.md in this folder describes the files.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from results import ROOT, Row, rows_of
from ruamel.yaml import YAML

Spec = dict[str, Any]

PAPERS = "blake", "wu", "kim", "kozlowska"
SIMULATED = "compiled"
AGREES, NEARLY = "agree", "last digit"
_ACCURACY = 1e-8  # of the solver, relative


def read(name: str) -> Spec:
    """Read the YAML file of this name in the validation folder."""
    spec: Spec = YAML(typ="safe").load(ROOT / f"validation/{name}.yaml")
    return spec


STUDIES = read("studies")


@dataclass(frozen=True)
class Figure:
    """A figure is one cell of a grid: the number that a paper prints, if any, and netsim's values for it."""

    row: str
    column: str
    printed: str | None
    step: float | None  # that it is rounded to, where its digits do not tell
    solved: dict[str, float]  # by netsim's label
    simulated: tuple[float, float] | None  # the estimate, and the longer arm of its interval
    note: Spec | None

    @property
    def verdict(self) -> str | None:
        """Return how the printed figure compares with netsim's, or None if none is printed.

        A difference with no note raises ValueError, which stops the report.
        """
        if self.printed is None:
            return None
        found = self._closeness(self.printed)
        if self.note and found != AGREES:
            return str(self.note["cause"])
        if not found:
            raise ValueError(f"a figure differs and has no note: {self}")
        return found

    def _closeness(self, printed: str) -> str | None:
        if not self.solved:
            return None
        (value,) = self.solved.values()
        step = self.step or (0 if "/" in printed else 10.0 ** int(Decimal(printed).as_tuple().exponent))
        gap = abs(float(Fraction(printed)) - value) - _ACCURACY * abs(value)
        return AGREES if gap <= step / 2 else NEARLY if gap < step else None


def study_rows(study: str) -> list[Row]:
    """Return the rows that have a value, from all the commands of a study."""
    return [row for command in STUDIES[study] for row in rows_of(command) if row["value"] is not None]


def selectors(grid: Spec) -> dict[str, Spec]:
    """Return for each column of a grid the fields that select its rows of results."""
    columns = grid["columns"]
    by_column = columns if isinstance(columns, dict) else {column: {} for column in columns}
    return {column: grid.get("where", {}) | selector for column, selector in by_column.items()}


def figures(grid: Spec) -> Iterator[Figure]:
    """Yield the figures of a grid, row by row."""
    has_print = isinstance(grid["rows"], dict)
    for row in grid["rows"]:
        prints = str(grid["rows"][row]).split() if has_print else []
        for index, (column, selector) in enumerate(selectors(grid).items()):
            where = {"method": "exact"} if has_print else {}
            for key, value in selector.items():
                where[key] = value.format(row=row, column=column) if isinstance(value, str) else value
            printed = prints[index] if index < len(prints) and prints[index] != "-" else None
            notes = (
                note
                for note in grid.get("notes", [])
                if printed and row in note.get("rows", [row]) and column in note.get("columns", [column])
            )
            yield Figure(str(row), str(column), printed, selector.get("step"), *_answers(where), next(notes, None))


def _answers(where: Spec) -> tuple[dict[str, float], tuple[float, float] | None]:
    """Return the solved values that a selector matches, by method, and any estimate with its interval's longer arm."""
    label, rows = where.get("method"), _matching(where)
    if not rows:
        return {}, None
    scale = float(Fraction(where.get("scale", 1)))
    if "over" in where:
        scale /= _solved(_matching(where | where["over"]), "exact")
    labels = {row["method"] for row in rows if label in (None, row["method"])} - {SIMULATED}
    solved = {each: _solved(rows, each) * scale for each in labels}
    # A simulation is of the network itself, so it has no place under a bound.
    runs = [row for row in rows if row["method"] == SIMULATED and label in (None, "exact")]
    if not runs:
        return solved, None
    (run,) = runs
    return solved, (run["value"] * scale, max(run["high"] - run["value"], run["value"] - run["low"]) * scale)


def _solved(rows: list[Row], label: str) -> float:
    """Return the value of a method: the tightest of several bounds, or else the only one."""
    values: list[float] = sorted(row["value"] for row in rows if row["method"] == label)
    if not label.endswith("bound") and values[-1] - values[0] > _ACCURACY * abs(values[0]):
        raise ValueError(f"more than one value matches: {rows}")
    return values[-1] if label == "lower_bound" else values[0]


def _matching(where: Spec) -> list[Row]:
    fields = {"wrt": None} | {key: where[key] for key in where.keys() - {"study", "method", "scale", "over", "step"}}
    return [row for row in study_rows(where["study"]) if all(_fits(row.get(key), fields[key]) for key in fields)]


def _fits(value: object, wanted: object) -> bool:
    if isinstance(wanted, list):
        return value in wanted
    return wanted in (value, f"{value:g}") if isinstance(value, int | float) else wanted == value
