"""Reading a traffic matrix or a trace. What its names stand for depends on the network, and is settled later."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from netsim import limits
from netsim.errors import Origin, Problem, Refusal, quote, refusal
from netsim.jit import Floats, Ints
from netsim.model.network import NO_PARTS
from netsim.reading.cells import (
    HEADER_WITHIN,
    NUMBER,
    Row,
    doubtful_marks,
    fold,
    has_decimal_commas,
    rows_of,
    with_decimal_point,
)
from netsim.reading.text import read_text

_HEADINGS = {
    "source": ("source", "src", "from", "processor"),
    "target": ("target", "destination", "dst", "dest", "to", "memory"),
    "cycle": ("cycle",),
    "weight": ("weight", "rate", "demand", "traffic", "value", "probability"),
}
_GROUPED = re.compile(r"[0-9]{1,3}([.,'\s][0-9]{3})+([.,][0-9]+)?")


@dataclass(frozen=True)
class Column:
    """The source or the target of each entry: a place among the names or, if there are none, its number."""

    names: dict[str, int] = field(default_factory=dict)  # each with the line where it first stands
    entries: Ints = field(default_factory=NO_PARTS.copy)


@dataclass(eq=False)
class Table:
    path: Path
    warnings: list[Problem]
    has_commas: bool
    sources: Column = field(default_factory=Column)
    targets: Column = field(default_factory=Column)
    values: Floats = field(default_factory=lambda: np.zeros(0))
    grid: tuple[int, int] | None = None  # rows and columns, if their places alone say whose they are

    def at(self, line: int | None) -> Origin:
        return Origin(str(self.path), line)

    def broken(self, line: int | None, cause: str) -> Refusal:
        return refusal(self.at(line), cause)

    def warn(self, line: int | None, cause: str) -> None:
        self.warnings.append(Problem(self.at(line), cause))

    def number(self, line: int, cell: str, what: str) -> float:
        written = with_decimal_point(cell, self.has_commas)
        if not NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell):
            raise self.broken(line, f"{what} must be a number, not {quote(cell)}")
        if "," in written or not NUMBER.fullmatch(written):
            raise self.broken(line, f"{quote(cell)} may have a thousands separator; write it with none")
        if not 0 <= float(written) <= limits.LARGEST:
            raise self.broken(line, f"{what} must be from 0 to {limits.LARGEST:g}, not {quote(cell)}")
        return float(written)


def read_trace(path: Path) -> Table:
    table, rows = _open(path)
    if not (listed := _listed(table, rows, "cycle")):
        raise table.broken(rows[0].line, "needs a header with the columns cycle, source and target")
    for row, cycle in zip(listed, table.values.tolist(), strict=True):
        if cycle % 1 or cycle >= limits.CYCLES:
            raise table.broken(row.line, f"a cycle must be a whole number below {limits.CYCLES:,}, not {cycle:.15g}")
    return table


def read_matrix(path: Path) -> Table:
    table, rows = _open(path)
    if not _listed(table, rows, "weight"):
        _read_grid(table, rows)
    used = table.values > 0
    if not used.any():
        raise table.broken(None, "has no traffic: every entry is 0")
    table.sources, table.targets = (Column(each.names, each.entries[used]) for each in (table.sources, table.targets))
    table.values = table.values[used]
    return table


def _open(path: Path) -> tuple[Table, list[Row]]:
    text, warnings = read_text(path, limits.TOPOLOGY_BYTES)
    rows, delimiter = rows_of(text, str(path))
    if all(row.is_comment for row in rows):
        raise refusal(Origin(str(path)), "is empty")
    table = Table(path, warnings, has_decimal_commas(rows, delimiter))
    for doubt in doubtful_marks(((row.line, cell) for row in rows for cell in row.cells), delimiter):
        table.warn(*doubt)
    return table, rows


def _listed(table: Table, rows: list[Row], value: str) -> list[Row]:
    """Read a table with a header and a row for each entry. Returns those rows, or none if there is no header."""
    for header in rows[:HEADER_WITHIN]:
        places = [
            [place for place, cell in enumerate(header.cells) if fold(cell) in _HEADINGS[key]]
            for key in ("source", "target", value)
        ]
        if places[0] and places[1]:
            break
    else:
        return []
    if any(len(found) != 1 for found in places):
        raise table.broken(header.line, f"needs one column for each of source, target and {value}")
    used = [found[0] for found in places]
    if others := [quote(cell) for place, cell in enumerate(header.cells) if cell and place not in used]:
        table.warn(header.line, f"ignores the column{'s' * (len(others) > 1)} {', '.join(others[:10])}")

    # Tables that were joined repeat their header.
    rows = [row for row in rows if row.line > header.line and not row.is_comment and row.cells != header.cells]
    if not rows:
        raise table.broken(header.line, "has no rows below its header")
    for line, cells, _ in rows:
        if any(cells[len(header.cells) :]):
            raise table.broken(line, f"has {len(cells)} cells, but the header has {len(header.cells)}")
        for key, place in zip(("source", "target", value), used, strict=True):
            if place >= len(cells) or not cells[place]:
                raise table.broken(line, f"lacks its {key}; start a row of units or totals with #")
    table.sources, table.targets = (_column([(row.cells[place], row.line) for row in rows]) for place in used[:2])
    table.values = np.array([table.number(row.line, row.cells[used[2]], f"a {value}") for row in rows])
    return rows


def _column(cells: Sequence[tuple[str, int]]) -> Column:
    names: dict[str, int] = {}
    for name, line in cells:
        names.setdefault(name, line)
    places = {name: place for place, name in enumerate(names)}
    return Column(names, np.array([places[name] for name, _ in cells], np.int64))


def _read_grid(table: Table, rows: list[Row]) -> None:
    """A row for each source. If the corner is no number, the first row and one column hold names."""
    rows = [row for row in rows if not row.is_comment]
    while len(rows) > 1 and _is_title(rows[0].cells, rows[1].cells):
        del rows[0]
    header, is_named = rows[0], not NUMBER.fullmatch(rows[0].cells[0])
    last = _last_names(header.cells, rows[1:])
    width = max(_width(header.cells), (last or 0) + 1)
    names = last or (0 if is_named else None)
    rows = rows[names is not None :]
    for line, cells, _ in rows:
        if any(cells[width:]):
            raise table.broken(line, f"has {len(cells)} cells, but the first row has {width}")
    places = [place for place in range(width) if place != names and not _is_notes(table, header, rows, place, names)]
    if not rows or not places:
        raise table.broken(header.line, "needs a row of numbers for each source, or the columns source, target, weight")
    values = []
    for line, cells, _ in rows:
        if len(cells) <= max(places[-1], names or 0):
            raise table.broken(line, f"has {len(cells)} cells, but the first row has {width}")
        values += [table.number(line, cells[place] or "0", "an entry") for place in places]
    shape = len(rows), len(places)
    sources, targets = np.indices(shape).reshape(2, -1)
    table.values, table.sources, table.targets = np.array(values), Column({}, sources), Column({}, targets)
    if names is None:
        table.grid = shape
    else:
        table.sources = Column(_once(table, [(row.cells[names], row.line) for row in rows]), sources)
        table.targets = Column(_once(table, [(header.cells[place], header.line) for place in places]), targets)


def _width(cells: list[str]) -> int:
    return max(place for place, cell in enumerate(cells) if cell) + 1


def _cells(rows: list[Row], place: int) -> list[str]:
    return [row.cells[place] if place < len(row.cells) else "" for row in rows]


def _has_number(cells: list[str]) -> bool:
    """Also one that is mistyped, which must get an error of its own."""
    return any(re.fullmatch(r"[-+.,'\seE]*\d[-+.,'\seE\d]*", cell) for cell in cells)


def _is_title(cells: list[str], below: list[str]) -> bool:
    if not any(cells[1:]):
        return not NUMBER.fullmatch(cells[0])
    return not _has_number(cells) and sum(map(bool, cells)) < sum(map(bool, below)) - 1


def _last_names(header: list[str], rows: list[Row]) -> int | None:
    """The place of the last column, if it holds the sources' names in place of the first."""
    last, corners = max((_width(row.cells) for row in rows), default=1) - 1, ("", *_HEADINGS["source"])
    heading, names = fold("".join(header[last : last + 1])), _cells(rows, last)
    if fold(header[0]) in corners or not all(NUMBER.fullmatch(cell or "0") for cell in _cells(rows, 0)):
        return None
    # Below a first row of numbers, an empty heading is more likely an entry that was left out.
    is_corner = heading in corners and (heading or not _has_number(header))
    return last if is_corner and all(names) and _width(header) <= last + 1 else None


def _is_notes(table: Table, header: Row, rows: list[Row], place: int, names: int | None) -> bool:
    """Whether a column holds text and no number. It is then left out, with a warning."""
    cells = _cells(rows, place)
    if not any(cells) or _has_number(cells) or any(cell.startswith("#") for cell in cells):  # as #REF! does
        return False
    if names is None and len(set(filter(None, cells))) == len(cells):
        raise table.broken(
            header.line, f"column {place + 1} seems to name the sources; name the targets in a row above"
        )
    heading = place + 1 if names is None else quote(header.cells[place])
    table.warn(header.line, f"ignores the column {heading}, which holds no numbers")
    return True


def _once(table: Table, cells: list[tuple[str, int]]) -> dict[str, int]:
    names: dict[str, int] = {}
    for name, line in cells:
        if name in names:
            raise table.broken(line, f"{quote(name)} stands twice among the names of the rows or columns")
        names[name] = line
    return names
