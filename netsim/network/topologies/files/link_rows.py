"""These functions view each row as a link, which is how an edge list is told from what looks like one."""

from collections import Counter

from netsim.core.input.cells import CONNECTORS, TableRow
from netsim.core.input.delimited import SPACE

EDGES_HINT = "`format: edges` reads the first two cells of every row as a link, with no warning"
MIN_ROWS = 3  # rows below a first link; with fewer, it would often look like something else by accident


def without_connectors(rows: list[TableRow], delimiter: str) -> list[TableRow]:
    """Return the rows without the mark in `a -> b`. In CSV a dash is a cell, unless every row has one there."""
    marked = [len(row.cells) > 2 and row.cells[1] in CONNECTORS for row in rows]
    if delimiter != SPACE and not all(has or len(row.cells) < 3 for has, row in zip(marked, rows, strict=True)):
        return rows
    pairs = zip(marked, rows, strict=True)
    return [row._replace(cells=[row.cells[0], *row.cells[2:]]) if has else row for has, row in pairs]


def count_ends(rows: list[TableRow]) -> Counter[str]:
    """Count the rows in which each name is an end."""
    return Counter(cell for row in rows for cell in row.cells[:2] if cell)


def filled(row: TableRow) -> list[str]:
    """Return the cells that are not empty."""
    return list(filter(None, row.cells))


def has_pandas_index(rows: list[TableRow]) -> bool:
    """Tell whether the first row counts the columns from 0, after an empty heading for the index."""
    return len(rows[0].cells) > 2 and rows[0].cells == ["", *map(str, range(len(rows[0].cells) - 1))]


def is_chained(rows: list[list[str]]) -> bool:
    """Tell whether the second end of some link is the first of another."""
    links = [cells for cells in rows if len(cells) > 1 and cells[0] != cells[1]]
    return not {cells[0] for cells in links}.isdisjoint(cells[1] for cells in links)
