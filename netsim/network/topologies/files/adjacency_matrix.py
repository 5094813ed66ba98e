"""This module tells an adjacency matrix from an edge list, and lists its links."""

import math

from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, TableRow, without_percent
from netsim.network.topologies.files.link_rows import has_pandas_index
from netsim.network.topologies.files.listing import LinkItem, Listing, NodeItem
from netsim.network.topologies.files.matrix_layouts import (
    AdjacencyMatrix,
    are_entries,
    entry_value,
    is_symmetric,
    is_triangular,
    possible_layouts,
)

_MAX_COLUMNS = 7  # columns of an edge list that may have as many rows by accident
_TRIANGLE = "looks like half an adjacency matrix, but its diagonal is not 0; write the diagonal, or name the nodes"
_CHOICE = "`format: adjacency_matrix` reads it as one, and `format: edges` as a link to a row"


def find_matrix(rows: list[TableRow], listing: Listing, is_stated: bool) -> AdjacencyMatrix | None:
    """Return the matrix that the rows hold, or None. What only looks like one gets an error or a warning.

    `is_stated` says that the user gave the format.
    """
    found = possible_layouts(rows)
    if matrix := next((each for each in found if each.is_evident or _is_typical(each)), None):
        return matrix
    if is_stated and found:
        return next((each for each in found if each.is_hollow), found[0])
    if not is_stated and has_pandas_index(rows):
        return None
    if not found and _is_triangle(rows):
        raise listing.refusal(rows[0].line, _TRIANGLE)
    wide = [row for row in rows if len(row.cells) > 2]
    loops = sum(row.cells[0] == row.cells[1] for row in wide)  # if the rows were links
    if is_stated or (len(wide) > 2 and (_have_names(wide) or _are_unlike_links([row.cells for row in wide], loops))):
        line, reason = (rows[0].line, f"its diagonal is not 0; {_CHOICE}") if found else _reason_against(wide or rows)
        raise listing.refusal(line, f"looks like an adjacency matrix, but {reason}")
    for matrix in found:
        size, is_hollow = len(matrix.rows), matrix.is_hollow
        if size > 2 and (is_hollow or loops or size > _MAX_COLUMNS):
            if loops and (is_hollow or size > 3):
                raise listing.refusal(rows[0].line, f"may be an adjacency matrix; {_CHOICE}")
            listing.warn(rows[0].line, f"was read as an edge list, but may be an adjacency matrix; {_CHOICE}")
            break
    return None


def _is_triangle(rows: list[TableRow]) -> bool:
    lengths, steps = [len(row.cells) for row in rows], list(range(1, len(rows) + 1))
    return len(rows) > 2 and steps in (lengths, lengths[::-1]) and all(are_entries(row.cells) for row in rows)


def _have_names(rows: list[TableRow]) -> bool:
    """Tell whether most words of the first row start the rows below, which hold entries."""
    top = {cell.casefold() for cell in rows[0].cells[1:] if math.isnan(entry_value(cell))}
    shared = top.intersection(row.cells[0].casefold() for row in rows[1:])
    return len(shared) > max(1, len(top) / 2) and are_entries(rows[-1].cells[1:3])


def _reason_against(rows: list[TableRow]) -> tuple[int, str]:
    """Return the line and the reason why these rows are no adjacency matrix."""
    header, *below = rows
    has_names = not are_entries(header.cells[1:]) and not are_entries([row.cells[0] for row in below[-1:]])
    if has_names:
        left = [row.cells[0] for row in below]
        for row in below:
            if row.cells[0] not in header.cells:
                return row.line, f"{quote(row.cells[0])} names a row and no column"
        if lone := next((cell for cell in header.cells[1:] if cell and cell not in left), None):
            return header.line, f"{quote(lone)} names a column and no row"
    for line, cells, _ in below if has_names else rows:
        if wrong := next((cell for cell in cells[has_names:] if math.isnan(entry_value(cell))), None):
            return line, f"{quote(wrong)} is no number"
    size = len(rows) - has_names
    line, cells, _ = next((row for row in rows[has_names:] if len(row.cells) != len(rows)), header)
    return line, f"it has {size:,} rows and here {len(cells) - has_names:,} columns, or a name twice"


def _are_unlike_links(rows: list[list[str]], loops: int) -> bool:
    """Tell whether the rows have a zero diagonal, or as links would be mostly self-loops or all lead to 0 and 1."""
    entries = [cells[1:] for cells in rows[1:]]  # without any names
    if 2 * loops > len(rows):
        return all(map(are_entries, entries))
    if len(rows[0]) >= max(4, len(rows) - 1) and all(
        entry_value(cell) == 0 for i, row in enumerate(rows) for cell in row[i : i + 1]
    ):
        return True
    if len(rows[-1]) < 4 or (not loops and any(entry_value(cell) > 1 for cells in rows for cell in cells[:2])):
        return False
    return all(entry_value(cell) in (0, 1) for cells in entries for cell in cells)


def _is_typical(matrix: AdjacencyMatrix) -> bool:
    """Tell whether no edge list would look so. With two rows and no names, an edge list has the same one link."""
    size, entries, is_hollow = len(matrix.rows), matrix.entries, matrix.is_hollow
    if size < 3 or not entries:
        return False
    if is_hollow and (is_symmetric(entries) or is_triangular(entries) or size > 3):
        return True
    is_binary = set(entries.values()) == {1}
    if matrix.has_names:
        return is_binary and (is_symmetric(entries) or is_hollow) and size > 3
    has_loop = any(row.cells[0] == row.cells[1] for row in matrix.rows)
    is_half = not any(matrix.rows[0].cells[1:]) and is_triangular(entries)
    has_fractions = any(value % 1 for (_, j), value in entries.items() if j < 2)  # where links have their ends
    return (is_binary and has_loop) or is_half or (is_symmetric(entries) and (size > 3 or has_fractions))


def read_matrix(matrix: AdjacencyMatrix, listing: Listing, is_stated: bool) -> None:
    """List a node for each row, and a link with its `weight` for each entry that is not 0."""
    listing.is_adjacency = listing.declares_nodes = True
    names, rows, entries = matrix.names, matrix.rows, matrix.entries
    listing.check_links(None, len(entries))
    # A spreadsheet saves half a matrix without its blank row and column, which shifts the rest onto the diagonal.
    if not matrix.has_names and is_triangular(entries) and not matrix.is_hollow:
        raise listing.refusal(rows[0].line, _TRIANGLE)
    if (
        not (matrix.has_names or is_stated)
        and len(names) > 3
        and rows[0].cells == names == [row.cells[0] for row in rows]
    ):
        cause = "may name the nodes of this adjacency matrix; if so, leave its first cell empty"
        raise listing.refusal(rows[0].line, f"{cause}, and if it holds weights, set `format: adjacency_matrix`")
    listing.nodes = [NodeItem(name, name, {}, row.line) for name, row in zip(names, rows, strict=True)]
    for (i, j), value in entries.items():
        line, cell = rows[i].line, rows[i].cells[j]
        if not value > 0:
            raise listing.refusal(line, f"an entry of an adjacency matrix must be 0 or more, not {quote(cell)}")
        weight = cell if NUMBER.fullmatch(without_percent(cell)) else "1"
        listing.links.append(LinkItem(names[i], names[j], {"weight": weight}, line))
    if not is_triangular(entries) and (lone := next(((i, j) for i, j in entries if (j, i) not in entries), None)):
        one, other = (quote(names[index]) for index in lone)
        cause = f"this adjacency matrix leads from {one} to {other} and not back, but links carry both ways"
        listing.warn(rows[lone[0]].line, cause)
    if not is_stated and set(entries.values()) - {1}:
        cause = "was read as an adjacency matrix, in which any entry but 0 is one link with that `weight`"
        listing.warn(None, f"{cause}; `format: adjacency_matrix` confirms")
