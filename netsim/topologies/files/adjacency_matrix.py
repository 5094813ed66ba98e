"""Adjacency matrices: a row and a column for each node, with or without their names."""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

from netsim.errors import quote
from netsim.reading.cells import DASHES, NUMBER, Row
from netsim.topologies.files.listing import LinkItem, Listing, NodeItem

_MARKS = dict.fromkeys([*DASHES, "", ".", "false", "inf", "\N{INFINITY}", "nan"], 0.0) | {"x": 1.0, "true": 1.0}
_TITLES = 3  # rows that may stand above a matrix
_WIDEST = 7  # columns of an edge list that may have as many rows by chance
_CHOICE = "`format: adjacency_matrix` reads it as one, and `format: edges` as a link to a row"


class Matrix(NamedTuple):
    """A matrix is square, and its columns are in the order of its rows."""

    names: list[str]
    rows: list[Row]
    has_names: bool = False
    is_evident: bool = False  # from its names alone

    def entries(self) -> dict[tuple[int, int], float]:
        """Return the entries that are not 0, by row and column. One that is no number is NaN."""
        cells = ((i, j, cell) for i, row in enumerate(self.rows) for j, cell in enumerate(row.cells) if cell != "0")
        return {(i, j): value for i, j, cell in cells if (value := _value(cell))}


@functools.lru_cache(maxsize=1_000)
def _value(cell: str) -> float:
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else _MARKS.get(cell.lower(), math.nan)


def _are_entries(cells: list[str]) -> bool:
    return not any(map(math.isnan, map(_value, cells)))


def find_matrix(rows: list[Row], listing: Listing, is_stated: bool) -> Matrix | None:
    """Return the matrix that the rows hold. What only looks like one gets an error or a warning."""
    found = [matrix for below in _below_titles(rows) for matrix in _layouts(below)]
    if matrix := next((each for each in found if each.is_evident or _is_typical(each)), None):
        return matrix
    if is_stated:
        if not found:
            cause = "is no square or triangular matrix; if both its rows and its columns have names, they must agree"
            raise listing.broken(rows[0].line, cause)
        return next((each for each in found if not any(i == j for i, j in each.entries())), found[0])
    wide = [row.cells for row in rows if len(row.cells) > 2]
    if len(wide) < 3:
        return None
    loops = sum(cells[0] == cells[1] for cells in wide)  # if the rows were links
    if _are_unlike_links(wide, loops):
        cause = "looks like a matrix, but not like the adjacency matrix of a network"
        advice = _CHOICE if found else "that is square, with the same names for its rows as for its columns"
        raise listing.broken(rows[0].line, f"{cause}; {advice}")
    for matrix in found:
        size, is_hollow = len(matrix.rows), not any(i == j for i, j in matrix.entries())
        if size > 2 and (is_hollow or loops or size > _WIDEST):
            if loops and (is_hollow or size > 3):
                raise listing.broken(rows[0].line, f"may be an adjacency matrix; {_CHOICE}")
            listing.warn(rows[0].line, f"was read as an edge list, but may be an adjacency matrix; {_CHOICE}")
            break
    return None


def _are_unlike_links(rows: list[list[str]], loops: int) -> bool:
    """Whether the rows hold entries that as links would mostly be self-loops, or all lead to the nodes 0 and 1."""
    entries = [cells[1:] for cells in rows[1:]]  # without any names
    if 2 * loops > len(rows):
        return all(map(_are_entries, entries))
    if len(rows[-1]) < 4 or (not loops and any(_value(cell) > 1 for cells in rows for cell in cells[:2])):
        return False
    return all(_value(cell) in (0, 1) for cells in entries for cell in cells)


def _below_titles(rows: list[Row]) -> Iterator[list[Row]]:
    """The rows, and then those below each title or statement of the size."""
    for count in range(min(_TITLES + 1, len(rows))):
        # An edge list is long and narrow, and need not be looked at.
        if len(rows) - count <= max(len(row.cells) for row in (*rows[count : count + 2], rows[-1])) + 2:
            yield rows[count:]
        cells = list(filter(None, rows[count].cells))
        below = len(rows) - count - 1
        is_size = len(cells) < 3 and cells[0] in (str(below), str(below - 1))
        if not is_size and (NUMBER.fullmatch(cells[0]) or len(cells) in (below, below + 1)):  # entries or names
            return


def _layouts(rows: list[Row]) -> Iterator[Matrix]:
    """Each way to take the rows as a matrix: with names on both sides, above, on the left, or none."""
    header, *below = rows
    left, body = [row.cells[0] for row in below], [row._replace(cells=row.cells[1:]) for row in below]
    top = header.cells[: max(place for place, cell in enumerate(header.cells) if cell) + 1]
    for names in top[1:], top:  # R and pandas print no corner
        if len(names) > 1 and sorted(names) == sorted(left) and _may_be_names(names):
            are_words = not any(map(NUMBER.fullmatch, names))
            if square := _square(body, is_named=True, must_be_numbers=not (are_words and len(names) > 2)):
                places = list(map({name: place for place, name in enumerate(names)}.__getitem__, left))
                square = [row._replace(cells=[row.cells[place] for place in places]) for row in square]
                is_hollow = not _value(square[0].cells[0]) and not _value(square[1].cells[1])
                has_corner = names is not top and not NUMBER.fullmatch(top[0]) and (top[0] or is_hollow or are_words)
                if len(names) > 3 or are_words or has_corner or is_hollow:
                    is_marked = _are_entries(square[0].cells[1:])
                    yield Matrix(left, square, True, is_marked and bool(are_words or has_corner or len(names) > 3))
    if _are_names(top) and len(top) == len(below) and (square := _square(below, is_named=True)):
        yield Matrix(top, square, True)
    left, body = [header.cells[0], *left], [header._replace(cells=header.cells[1:]), *body]
    if square := _square(rows, is_named=False):
        yield Matrix(list(map(str, range(len(square)))), square)
    if _are_names(left) and (square := _square(body, is_named=True)):
        yield Matrix(left, square, True)


def _are_names(cells: list[str]) -> bool:
    """Numbers are names only if they count from 0 or 1."""
    if any(map(NUMBER.fullmatch, cells)):
        return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))
    return _may_be_names(cells)


def _may_be_names(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and all(cells) and DASHES.isdisjoint(cells)


def _square(rows: list[Row], is_named: bool, must_be_numbers: bool = True) -> list[Row]:
    """The rows with a triangle filled up, or nothing. With no names, only its zeros show that it has a diagonal."""
    size, lengths = len(rows), [len(row.cells) for row in rows]
    if must_be_numbers and not all(_are_entries(row.cells) for row in rows):
        return []
    if all(length >= size and not any(row.cells[size:]) for row, length in zip(rows, lengths, strict=True)):
        return [row._replace(cells=row.cells[:size]) for row in rows]
    for first in (1, 0) if is_named else (1,):
        if lengths == list(range(first, first + size)):
            filled = [row._replace(cells=row.cells + [""] * (size - len(row.cells))) for row in rows]
        elif lengths[::-1] == list(range(first, first + size)):
            filled = [row._replace(cells=[""] * (size - len(row.cells)) + row.cells) for row in rows]
        else:
            continue
        return filled if is_named or not any(_value(row.cells[i]) for i, row in enumerate(filled)) else []
    return []


def _is_typical(matrix: Matrix) -> bool:
    """Whether no edge list would look so. With two rows and no names, an edge list has the same one link."""
    size, entries = len(matrix.rows), matrix.entries()
    if size < 3 or not entries:
        return False
    is_hollow = not any(i == j for i, j in entries)
    is_symmetric = all(entries.get((j, i)) == value for (i, j), value in entries.items())
    if is_hollow and (is_symmetric or _is_triangular(entries) or size > 3):
        return True
    is_binary = set(entries.values()) == {1}
    if matrix.has_names:
        return is_binary and (is_symmetric or is_hollow) and size > 3
    has_loop = any(row.cells[0] == row.cells[1] for row in matrix.rows)
    return (is_binary and has_loop) or (is_symmetric and size > 3 and has_loop)


def _is_triangular(entries: dict[tuple[int, int], float]) -> bool:
    return len({i < j for i, j in entries if i != j}) < 2


def read_matrix(matrix: Matrix, listing: Listing, is_stated: bool) -> None:
    """List a node for each row, and a link with its `weight` for each entry that is not 0."""
    listing.is_adjacency = listing.declares_nodes = True
    names, rows, entries = matrix.names, matrix.rows, matrix.entries()
    listing.check_links(None, len(entries))
    listing.nodes = [NodeItem(name, name, {}, row.line) for name, row in zip(names, rows, strict=True)]
    for (i, j), value in entries.items():
        line, cell = rows[i].line, rows[i].cells[j]
        if not value > 0:
            raise listing.broken(line, f"an entry of an adjacency matrix must be 0 or more, not {quote(cell)}")
        listing.links.append(LinkItem(names[i], names[j], {"weight": cell if NUMBER.fullmatch(cell) else "1"}, line))
    if not _is_triangular(entries) and (lone := next(((i, j) for i, j in entries if (j, i) not in entries), None)):
        one, other = (quote(names[place]) for place in lone)
        cause = f"this adjacency matrix leads from {one} to {other} and not back, but links carry both ways"
        listing.warn(rows[lone[0]].line, cause)
    if not is_stated and set(entries.values()) - {1}:
        cause = "was read as an adjacency matrix, in which any entry but 0 is one link with that `weight`"
        listing.warn(None, f"{cause}; `format: adjacency_matrix` confirms")
