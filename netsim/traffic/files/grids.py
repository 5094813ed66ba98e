"""A grid is a traffic matrix with a row for each source and a column for each target."""

import re

import numpy as np

from netsim.core.errors import quote
from netsim.core.input.cells import DASHES, NOT_AVAILABLE, NUMBER, TableRow, fold
from netsim.traffic.files.entries import Entries, TerminalColumn

SOURCE_HEADINGS = ("source", "src", "from", "processor")  # headings of a column of sources
_TARGET_HEADING = re.compile(r"(to|target|dst|dest|destination|memory)s?(\W.*)?")  # as in `to\from`
# These may fill a diagonal, which is often crossed out. Any other word, even `none`, may name a row or a column.
_DIAGONAL_MARKS = DASHES | NOT_AVAILABLE | {"", "x", "*", ".", "\\", "inf"}


def read_grid(entries: Entries, rows: list[TableRow]) -> None:
    """Fill the entries. If the corner is no number, the first row and one column hold names."""
    while len(rows) > 1 and _is_title(rows[0].cells, rows[1].cells):
        del rows[0]
    rows = _with_zeros(_with_all_names(rows))
    header, is_named = rows[0], not NUMBER.fullmatch(rows[0].cells[0])
    last = _trailing_name_column(header.cells, rows[1:])
    width = max(_width(header.cells), (last or 0) + 1)
    names = last or (0 if is_named else None)
    header, rows = header._replace(cells=header.cells + [""] * (width - len(header.cells))), rows[names is not None :]
    for line, cells, _ in rows:
        if any(cells[width:]):
            raise entries.refusal(line, f"has {len(cells)} cells, but the first row has {width}")
    indices = [
        column for column in range(width) if column != names and not _is_notes(entries, header, rows, column, names)
    ]
    if not rows or not indices:
        raise entries.refusal(header.line, "needs a row of numbers for each source")
    values = []
    for line, cells, _ in rows:
        if len(cells) <= max(indices[-1], names or 0):
            raise entries.refusal(line, f"has {len(cells)} cells, but the first row has {width}")
        values += [
            entries.number(line, "0" if _is_blank(cells[column]) else cells[column], "an entry") for column in indices
        ]
    shape = len(rows), len(indices)
    sources, targets = np.indices(shape).reshape(2, -1)
    entries.values = np.array(values)
    entries.sources, entries.targets = TerminalColumn({}, sources), TerminalColumn({}, targets)
    if names is None:
        entries.grid = shape
    else:
        if _TARGET_HEADING.fullmatch(fold(corner := header.cells[names])):
            cause = f"the rows were read as the sources, though {quote(corner)} heads their names"
            entries.warn(header.line, f"{cause}; transpose the grid if they are the targets, or else empty that cell")
        entries.sources = TerminalColumn(
            _unique_names(entries, [(row.cells[names], row.line) for row in rows]), sources
        )
        entries.targets = TerminalColumn(
            _unique_names(entries, [(header.cells[column], header.line) for column in indices]), targets
        )


def _is_blank(cell: str) -> bool:
    return not cell or cell in DASHES


def _is_word(cell: str) -> bool:
    return cell.lower() not in _DIAGONAL_MARKS and not NUMBER.fullmatch(cell)


def _with_all_names(rows: list[TableRow]) -> list[TableRow]:
    """Add the corner that R and pandas leave out, and names on both sides of a square that has them on one."""
    header, *below = rows
    left = [row.cells[0] for row in below]
    if below and all(len(row.cells) == len(header.cells) + 1 for row in below):
        is_short = sorted(set(header.cells)) == sorted(left) and len(left) == len(header.cells)
        is_short |= all(map(_is_word, header.cells + left))
        if is_short and _trailing_name_column(header.cells, below) is None:
            return [header._replace(cells=["", *header.cells]), *below]
    if fold(header.cells[0]) not in SOURCE_HEADINGS:
        if all(map(_is_word, header.cells)) and _is_hollow([row.cells for row in below]):
            named = [row._replace(cells=[name, *row.cells]) for name, row in zip(header.cells, below, strict=False)]
            return [header._replace(cells=["", *header.cells]), *named] if len(header.cells) == len(below) else rows
        if all(map(_is_word, left := [header.cells[0], *left])) and _is_hollow([row.cells[1:] for row in rows]):
            return [header._replace(cells=["", *left]), *rows]
    return rows


def _is_hollow(rows: list[list[str]]) -> bool:
    """Tell whether these entries are a square in which no source sends to itself."""
    if len(rows) < 2 or any(len(cells) != len(rows) or any(map(_is_word, cells)) for cells in rows):
        return False
    return all(
        cells[column].lower() in _DIAGONAL_MARKS or not cells[column].strip("0.,") for column, cells in enumerate(rows)
    )


def _with_zeros(rows: list[TableRow]) -> list[TableRow]:
    """Put zeros on a diagonal that one mark fills. If the corner has that mark too, the grid may have no names."""
    if len(rows) < 2 or any(len(row.cells) != len(rows) for row in rows):
        return rows
    corner, *diagonal = (row.cells[column].lower() for column, row in enumerate(rows))
    if len(set(diagonal)) > 1 or diagonal[0] not in _DIAGONAL_MARKS:
        return rows
    top, left = rows[0].cells[1:], [row.cells[0] for row in rows[1:]]
    are_names = any(map(_is_word, top)) or (not corner and sorted(top) == sorted(left) and len(set(top)) == len(top))
    if are_names and len(diagonal) < 2:
        return rows
    first = int(are_names or corner != diagonal[0])
    if first and NUMBER.fullmatch(corner):
        return rows
    return rows[:first] + [
        row._replace(cells=[*row.cells[:column], "0", *row.cells[column + 1 :]])
        for column, row in enumerate(rows[first:], first)
    ]


def _width(cells: list[str]) -> int:
    return max(column for column, cell in enumerate(cells) if cell) + 1


def _cells(rows: list[TableRow], column: int) -> list[str]:
    return [row.cells[column] if column < len(row.cells) else "" for row in rows]


def _has_number(cells: list[str]) -> bool:
    """Tell whether any cell is a number, even a mistyped one, which must get an error of its own."""
    return any(re.fullmatch(r"[-+.,'\seE]*\d[-+.,'\seE\d]*", cell) for cell in cells)


def _is_title(cells: list[str], below: list[str]) -> bool:
    if not any(cells[1:]):
        return not NUMBER.fullmatch(cells[0])
    return not _has_number(cells) and sum(map(bool, cells)) < sum(map(bool, below)) - 1


def _trailing_name_column(header: list[str], rows: list[TableRow]) -> int | None:
    """Return the index of the last column, if it and not the first holds the sources' names."""
    last, corners = max((_width(row.cells) for row in rows), default=1) - 1, ("", *SOURCE_HEADINGS)
    heading, names = fold("".join(header[last : last + 1])), _cells(rows, last)
    if fold(header[0]) in corners or not all(NUMBER.fullmatch(cell or "0") for cell in _cells(rows, 0)):
        return None
    # Below a first row of numbers, an empty heading is more likely an entry that was left out.
    is_corner = heading in corners and (heading or not _has_number(header))
    return last if is_corner and all(names) and _width(header) <= last + 1 else None


def _is_notes(entries: Entries, header: TableRow, rows: list[TableRow], column: int, names: int | None) -> bool:
    """Tell whether a column holds text and no number, and if so warn that it is left out."""
    cells = _cells(rows, column)
    if all(map(_is_blank, cells)) or _has_number(cells) or any(cell.startswith("#") for cell in cells):  # as #REF! does
        return False
    if names is None and len(set(filter(None, cells))) == len(cells):
        raise entries.refusal(
            header.line, f"column {column + 1} seems to name the sources; name the targets in a row above"
        )
    heading = column + 1 if names is None else quote(header.cells[column])
    entries.warn(header.line, f"ignores the column {heading}, which holds no numbers")
    return True


def _unique_names(entries: Entries, cells: list[tuple[str, int]]) -> dict[str, int]:
    """Return the line of each name, and refuse a name that is empty or repeated."""
    names: dict[str, int] = {}
    for name, line in cells:
        if not name:
            raise entries.refusal(line, "a row or a column has no name, though others have")
        if name in names:
            raise entries.refusal(line, f"{quote(name)} stands twice among the names of the rows or columns")
        names[name] = line
    return names
