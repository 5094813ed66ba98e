"""Reading a traffic matrix or a trace, as a list with a row for each entry or as a grid."""

from collections.abc import Mapping

import numpy as np

from netsim.core import limits
from netsim.core.errors import Refusal, quote, suggest
from netsim.core.input.cells import DASHES, HEADER_WITHIN, NUMBER, TableRow, doubtful_marks, fold, without_percent
from netsim.core.input.tables import Contents, Table, parse_table
from netsim.traffic.files.entries import Entries, TerminalColumn, build_terminal_column
from netsim.traffic.files.grids import SOURCES, read_grid
from netsim.traffic.files.sndlib import sndlib_demands

Headings = Mapping[str, str]  # the headings that the user gave, by what their columns hold

# Those of the second group count only in a header that has none of the first.
_HEADINGS = {
    "source": (SOURCES, ("origin", "orig", "o", "sender", "fromnode", "sourcenode", "srcnode")),
    "target": (
        ("target", "destination", "dst", "dest", "to", "memory"),
        ("d", "sink", "receiver", "tonode", "targetnode", "destinationnode", "dstnode"),
    ),
    "cycle": (("cycle",), ()),
    "weight": (
        ("weight", "rate", "demand", "traffic", "value", "probability"),
        ("trips", "volume", "flow", "load", "amount", "count", "packets", "bytes", "demandvalue"),
    ),
}


def read_trace(contents: Contents, columns: Headings) -> Entries:
    """Return the requests of a trace, with their cycles as values."""
    table, entries = _open(contents)
    if not (rows := _listed(table, entries, "cycle", columns)):
        raise entries.refusal(table.rows[0].line, f"needs a header with {_headings('cycle')}")
    _fill(entries, rows, "cycle")
    for row, cycle in zip(rows, entries.values.tolist(), strict=True):
        if cycle % 1 or cycle >= limits.CYCLES:
            raise entries.refusal(row.line, f"a cycle must be a whole number below {limits.CYCLES:,}, not {cycle:.15g}")
    return entries


def read_matrix(contents: Contents, columns: Headings) -> Entries:
    """Return the entries of a matrix that are not 0."""
    if rows := sndlib_demands(contents):
        if columns or contents.delimiter:
            raise ValueError(f"`{'columns' if columns else 'delimiter'}` is for a table, but this file is SNDlib's")
        entries = Entries(contents.origin, contents.warnings)
    else:
        table, entries = _open(contents)
        if not (rows := _listed(table, entries, "weight", columns)):
            _read_grid([row for row in table.rows if not row.is_comment], entries)
    if rows:
        _fill(entries, rows, "weight")
    used = entries.values > 0
    if not used.any():
        raise entries.refusal(None, f"has no traffic: every entry is 0{entries.hint}")
    entries.sources = TerminalColumn(entries.sources.names, entries.sources.entries[used])
    entries.targets = TerminalColumn(entries.targets.names, entries.targets.entries[used])
    entries.values = entries.values[used]
    return entries


def _headings(value: str) -> str:
    return (
        f"the columns source, target and {value}, or `columns: {{source: A, target: B, {value}: C}}` for other headings"
    )


def _read_grid(rows: list[TableRow], entries: Entries) -> None:
    """Whatever is then wrong with a narrow grid may be so because it was meant as a list."""
    top = rows[0].cells
    has_headings = all(top) and not any(map(NUMBER.fullmatch, top)) and not any(row.cells[0] in top for row in rows[1:])
    if has_headings or (len(top) == 3 and top[0]):
        entries.hint = f"; it was read as a grid, since a list of demands needs a header with {_headings('weight')}"
    try:
        read_grid(entries, rows)
    except Refusal as error:
        raise entries.refusal(error.args[0].origin.line, error.args[0].cause + entries.hint) from None


def _open(contents: Contents) -> tuple[Table, Entries]:
    table = parse_table(contents)
    if all(row.is_comment for row in table.rows):
        raise contents.refusal(None, "is empty")
    entries = Entries(contents.origin, contents.warnings, table.has_decimal_commas())
    for doubt in doubtful_marks(((row.line, cell) for row in table.rows for cell in row.cells), table.delimiter):
        entries.warn(*doubt)
    for row in table.rows if "%" in contents.text else ():
        row.cells[:] = map(without_percent, row.cells)
    return table, entries


def _places(header: TableRow, key: str, columns: Headings) -> list[int]:
    """The columns that may hold this key, among those that the user gave no other use."""
    others = {fold(heading) for other, heading in columns.items() if other != key}
    folded = {place: name for place, name in enumerate(map(fold, header.cells)) if name not in others}
    groups = [(fold(columns[key]),)] if key in columns else _HEADINGS[key]
    return next(filter(None, ([place for place in folded if folded[place] in names] for names in groups)), [])


def _listed(table: Table, entries: Entries, value: str, columns: Headings) -> list[TableRow]:
    """The source, target and value of each row below a header, or nothing if there is no header."""
    keys, candidates = ("source", "target", value), table.rows[:HEADER_WITHIN] + table.spaced_headers()
    for header in candidates:
        places = [_places(header, key, columns) for key in keys]
        # The nodes of a grid may be named O and D, and then they start rows too.
        is_grid = places[1] and any(
            row.cells[0] == header.cells[places[1][0]] for row in table.rows if row is not header
        )
        if places[0] and places[1] and (places[2] or columns or not is_grid):
            break
    else:
        if not columns:
            return []
        header = max(
            candidates, key=lambda row: (sum(bool(_places(row, key, columns)) for key in keys), len(row.cells))
        )
        places = [_places(header, key, columns) for key in keys]
    for key, found in zip(keys, places, strict=True):
        if key in columns and not found:
            raise entries.refusal(
                header.line, f"has no column {quote(columns[key])}; {suggest(columns[key], header.cells)}"
            )
        if len(found) != 1:
            cause = f"needs one column for each of source, target and {value}, but has {len(found) or 'none'} for {key}"
            choices = ", ".join(_HEADINGS[key][0])
            raise entries.refusal(
                header.line, f"{cause}; head one {choices}, or name it, as in `columns: {{{key}: A}}`"
            )
    used = [found[0] for found in places]
    others = [quote(cell) for place, cell in enumerate(header.cells) if cell and place not in used]
    if others and value not in columns:
        entries.warn(header.line, f"ignores the column{'s' * (len(others) > 1)} {', '.join(others[:10])}")

    if not (rows := table.below(header)):
        raise entries.refusal(header.line, "has no rows below its header")
    for line, cells, _ in rows:
        for key, place in zip(keys, used, strict=True):
            if place >= len(cells) or not cells[place]:
                raise entries.refusal(line, f"lacks its {key}; start a row of units or totals with #")
    return [row._replace(cells=[row.cells[place] for place in used]) for row in rows]


def _fill(entries: Entries, rows: list[TableRow], value: str) -> None:
    entries.sources, entries.targets = (
        build_terminal_column([(row.cells[end], row.line) for row in rows]) for end in (0, 1)
    )
    cells = ((line, "0" if value == "weight" and cell in DASHES else cell) for line, (*_, cell), _ in rows)
    entries.values = np.array([entries.number(line, cell, f"a {value}") for line, cell in cells])
