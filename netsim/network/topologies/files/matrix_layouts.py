"""This module finds the ways in which rows can hold a square matrix: whole or half, and with or without names."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from netsim.core.input.cells import DASHES, NUMBER, TableRow, without_percent
from netsim.network.topologies.files.link_rows import filled

_MARKS = dict.fromkeys([*DASHES, "", ".", "false", "inf", "\N{INFINITY}", "nan"], 0.0) | {"x": 1.0, "true": 1.0}
_TITLES = 3  # rows that may stand above a matrix


@dataclass(frozen=True)
class AdjacencyMatrix:
    """A matrix is square, and its columns are in the order of its rows."""

    names: list[str]
    rows: list[TableRow]
    has_names: bool = False
    is_evident: bool = False  # from its names alone

    @functools.cached_property
    def entries(self) -> dict[tuple[int, int], float]:
        """Return the entries that are not 0, by row and column. One that is no number is NaN."""
        cells = ((i, j, cell) for i, row in enumerate(self.rows) for j, cell in enumerate(row.cells) if cell != "0")
        return {(i, j): value for i, j, cell in cells if (value := entry_value(cell))}

    @property
    def is_hollow(self) -> bool:
        """Tell whether the diagonal has no entries."""
        return not any(i == j for i, j in self.entries)


@functools.lru_cache(maxsize=1_000)
def entry_value(cell: str) -> float:
    """Return the number that an entry stands for, or NaN if the cell is no entry."""
    cell = without_percent(cell)
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else _MARKS.get(cell.lower(), math.nan)


def are_entries(cells: list[str]) -> bool:
    """Tell whether each cell is a number, or a mark for a link or for none."""
    return not any(map(math.isnan, map(entry_value, cells)))


def is_symmetric(entries: dict[tuple[int, int], float]) -> bool:
    """Tell whether each entry equals the one across the diagonal."""
    return all(entries.get((j, i)) == value for (i, j), value in entries.items())


def is_triangular(entries: dict[tuple[int, int], float]) -> bool:
    """Tell whether one side of the diagonal has no entries."""
    return len({i < j for i, j in entries if i != j}) < 2


def possible_layouts(rows: list[TableRow]) -> list[AdjacencyMatrix]:
    """Return each matrix that the rows could be, with the likelier ones first."""
    return [matrix for below in _below_titles(rows) for matrix in _layouts(below)]


def _below_titles(rows: list[TableRow]) -> Iterator[list[TableRow]]:
    """Yield the rows, and then those below each title or statement of the size."""
    for count in range(min(_TITLES + 1, len(rows))):
        # An edge list is long and narrow, and need not be looked at.
        if len(rows) - count <= max(len(row.cells) for row in (*rows[count : count + 2], rows[-1])) + 2:
            yield rows[count:]
        cells = filled(rows[count])
        below = len(rows) - count - 1
        is_size = len(cells) < 3 and cells[0] in (str(below), str(below - 1))
        if not is_size and (NUMBER.fullmatch(cells[0]) or len(cells) in (below, below + 1)):  # entries or names
            return


def _layouts(rows: list[TableRow]) -> Iterator[AdjacencyMatrix]:
    """Yield each way to take the rows as a matrix: with names on both sides, above, on the left, or none."""
    header, *below = rows
    left, body = [row.cells[0] for row in below], [row._replace(cells=row.cells[1:]) for row in below]
    top = header.cells[: max(index for index, cell in enumerate(header.cells) if cell) + 1]
    for corner, names in (top[0], top[1:]), (None, top):  # R and pandas print no corner
        if len(names) > 1 and sorted(names) == sorted(left) and _may_be_names(names):
            yield from _with_both_names(corner, names, left, body)
    if _are_names(top) and len(top) == len(below) and (square := _square(below, is_named=True)):
        yield AdjacencyMatrix(top, square, True)
    left, body = [header.cells[0], *left], [header._replace(cells=header.cells[1:]), *body]
    if square := _square(rows, is_named=False):
        yield AdjacencyMatrix(list(map(str, range(len(square)))), square)
    if _are_names(left) and (square := _square(body, is_named=True)):
        yield AdjacencyMatrix(left, square, True)


def _with_both_names(
    corner: str | None, top: list[str], left: list[str], body: list[TableRow]
) -> Iterator[AdjacencyMatrix]:
    """Yield the matrix whose rows and columns have these names, unless they are numbers that are likelier entries."""
    are_words = not any(map(NUMBER.fullmatch, top))
    if not (square := _square(body, is_named=True, must_be_numbers=not (are_words and len(top) > 2))):
        return
    indices = list(map({name: index for index, name in enumerate(top)}.__getitem__, left))
    matrix = AdjacencyMatrix(
        left, [row._replace(cells=[row.cells[index] for index in indices]) for row in square], True
    )
    entries, has_corner = matrix.entries, corner is not None and not NUMBER.fullmatch(corner)
    # Any symmetric matrix has the same numbers in its first row as in its first column.
    if not are_words and corner == matrix.rows[0].cells[0] and is_symmetric(entries):
        has_corner = has_corner and _are_names(top)
        if not has_corner and (set(entries.values()) != {1} or len(top) < 3 or not _are_names(top)):
            return
    is_evident = (are_words or has_corner or len(top) > 3) and are_entries(matrix.rows[0].cells[1:])
    if not (are_words or matrix.is_hollow or is_symmetric(entries)):  # the numbers may be a table's header and index
        yield matrix
    elif is_evident or matrix.is_hollow:
        yield replace(matrix, is_evident=is_evident)


def _are_names(cells: list[str]) -> bool:
    """Tell whether the cells can name nodes. Numbers can only if they count from 0 or 1."""
    if any(map(NUMBER.fullmatch, cells)):
        return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
    return _may_be_names(cells)


def _may_be_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cells) and DASHES.isdisjoint(cells)


def _square(rows: list[TableRow], is_named: bool, must_be_numbers: bool = True) -> list[TableRow]:
    """Return the rows as a square, with a triangle filled up, or no rows if they make none.

    In a triangle with no names, only zeros show that it has a diagonal.
    """
    size, lengths = len(rows), [len(row.cells) for row in rows]
    if must_be_numbers and not all(are_entries(row.cells) for row in rows):
        return []
    if all(length >= size and not any(row.cells[size:]) for row, length in zip(rows, lengths, strict=True)):
        return [row._replace(cells=row.cells[:size]) for row in rows]
    for first in (1, 0) if is_named else (1,):
        if lengths == list(range(first, first + size)):
            whole = [row._replace(cells=row.cells + [""] * (size - len(row.cells))) for row in rows]
        elif lengths[::-1] == list(range(first, first + size)):
            whole = [row._replace(cells=[""] * (size - len(row.cells)) + row.cells) for row in rows]
        else:
            continue
        return whole if is_named or not any(entry_value(row.cells[i]) for i, row in enumerate(whole)) else []
    return []
