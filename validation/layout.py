"""This module lays out grids of figures as Markdown."""

import math
from collections.abc import Iterable, Iterator, Sequence

from figures import AGREES, NEARLY, Figure, Spec, figures

_LINES = "printed", "lower_bound", "exact", "upper_bound", "approximation", "simulated"


def table(head: Sequence[object], lines: Iterable[Sequence[object]]) -> str:
    """Format a heading and some lines as a Markdown table."""
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in (head, ["---"] * len(head), *lines))


def grid_blocks(grid: Spec) -> Iterator[str]:
    """Yield the Markdown blocks of a grid: its text, its table and its notes."""
    found = list(figures(grid))
    if "text" in grid:
        yield grid["text"].strip()
    lines = (line for row in grid["rows"] for line in _lines([each for each in found if each.row == str(row)]))
    yield table([grid["heading"], "", *grid["columns"]], lines)
    if "notes" in grid:
        yield "\n".join(f"- **{note['cause'].capitalize()}.** {note['why'].strip()}" for note in grid["notes"])


def _lines(row: list[Figure]) -> Iterator[list[str]]:
    cells, title = list(map(_cells, row)), row[0].row
    for line in _LINES:
        if any(line in cell for cell in cells):
            yield [title, line.replace("_", " "), *(cell.get(line, "") for cell in cells)]
            title = ""


def _cells(figure: Figure) -> dict[str, str]:
    cells = {label: _number(value) for label, value in figure.solved.items()}
    if figure.printed:
        cells["printed"] = {AGREES: "{}", NEARLY: "{} †"}.get(str(figure.verdict), "**{}**").format(figure.printed)
    if figure.simulated:
        cells["simulated"] = _interval(*figure.simulated)
    return cells


def _number(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1e6 else f"{value:.6g}"


def _interval(value: float, arm: float) -> str:
    if arm <= 1e-9 * abs(value):
        return f"{_number(value)} ± 0"
    decimals = max(0, 1 - math.floor(math.log10(arm)))
    return f"{value:.{decimals}f} ± {arm:.{decimals}f}"
