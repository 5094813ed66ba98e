"""This module checks tables with no known header, and refuses or warns of what only looks like an edge list."""

import re

from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, WHOLE, TableRow
from netsim.core.input.delimited import SPACE
from netsim.core.input.tables import Table
from netsim.network.topologies.files.detect import TopologyFormat
from netsim.network.topologies.files.link_rows import EDGES_HINT, MIN_ROWS, count_ends, filled, is_chained
from netsim.network.topologies.files.preamble import below_preamble

_QUOTE = "put names that have spaces in quotes, or separate the cells by commas or tabs"
_SECTION = re.compile(r"[\W_]*(nodes?|vertices|vertex|links?|edges?|arcs?)[\W_]*(list|section)?[\W\d]*", re.IGNORECASE)


def rows_of_links(rows: list[TableRow], table: Table, file_format: TopologyFormat | None) -> list[TableRow]:
    """Return the rows that are links or lone nodes, without any titles, header or counts above them."""
    if table.delimiter == SPACE:
        _check_names_before_attributes(rows, table)
    if file_format == "edges":
        return rows
    _check_sections(rows, table)
    rows = below_preamble(rows, table, has_header=file_format == "csv")
    _check_further_cells(rows, table)
    return rows


def _check_names_before_attributes(rows: list[TableRow], table: Table) -> None:
    """Refuse more than two words before a dictionary, as NetworkX writes names with spaces and no quotes."""
    for line, cells, _ in rows:
        if len(cells) > 3 and cells[-1].startswith("{") and cells[-1].endswith("}"):
            raise table.contents.refusal(line, f"has {len(cells) - 1} words for the two ends of a link; {_QUOTE}")


def _check_sections(rows: list[TableRow], table: Table) -> None:
    """Refuse a list of nodes above the list of links, whether or not the two have headings."""
    cause = "seems to have a section of nodes above its links; keep only the links, or save it as TGF or GraphML"
    ends = count_ends(rows)
    headings = [row for row in rows if ends[row.cells[0]] == 1 and _SECTION.fullmatch(" ".join(row.cells))]
    if len(headings) > 1 and not re.fullmatch(r"(?i)(node|vertex)\d+", headings[0].cells[0]):
        raise table.contents.refusal(headings[0].line, f"{cause}; {EDGES_HINT}")
    for start in 0, 1:  # below a line of counts
        labels: dict[str, list[str]] = {}
        for row in rows[start:]:
            if row.cells[0] in labels:
                break
            labels[row.cells[0]] = filled(row)[1:]
        nodes, links = rows[start : start + len(labels)], rows[start + len(labels) :]
        if (
            len(nodes) < 2
            or not links
            or not all(labels.values())
            or not all(map(labels.__contains__, count_ends(links)))
        ):
            continue
        between = "\n".join(table.contents.text.split("\n")[nodes[-1].line : links[0].line - 1])
        is_marked = between.strip() == "#" or _SECTION.fullmatch(between)
        has_labels = all(WHOLE.fullmatch(name) and not WHOLE.fullmatch(rest[0]) for name, rest in labels.items())
        is_wider = len(nodes) >= MIN_ROWS and {len(filled(row)) for row in nodes}.isdisjoint(
            len(filled(row)) for row in links
        )
        are_nodes = all(rest[0] in labels and rest[0] != name for name, rest in labels.items())
        if not are_nodes and (is_marked or has_labels or is_wider):
            raise table.contents.refusal(nodes[0].line, f"{cause}; {EDGES_HINT}")


def _check_further_cells(rows: list[TableRow], table: Table) -> None:
    """Refuse or warn if cells after the second seem to be neighbours or words of names, and not a link's values."""
    source, ends = table.contents, count_ends(rows)
    wide = [row for row in rows if any(row.cells[2:]) and not row.cells[-1].startswith("{")]
    if not wide:
        return
    further = {cell for row in wide for cell in row.cells[2:] if cell}
    words = {cell for cell in further if not NUMBER.fullmatch(cell)}
    widths = {len(row.cells) for row in rows if len(row.cells) > 1 and not row.cells[-1].startswith("{")}
    hint = f"{_QUOTE}; `format: adjacency_list` reads them as neighbours, and {EDGES_HINT}"
    for line, cells, _ in wide if words else ():
        if named := next((cell for cell in cells[2:] if cell in words and ends[cell]), None):
            raise source.refusal(line, f"has the node {quote(named)} after the two ends of a link; {hint}")
        if len(widths) > 1 and not words.isdisjoint(cells[2:]) and ends[cells[0]] == ends[cells[1]] == 1:
            raise source.refusal(line, f"does not look like a link; start a title or other text with #, {hint}")
    if not words and _may_be_neighbours(rows, set(ends) | further):
        cause = "may be an adjacency list, which `format: adjacency_list` reads"
        if max(widths) > 3:
            raise source.refusal(wide[0].line, f"{cause}; {EDGES_HINT}")
        source.warn(wide[0].line, f"was read as an edge list with weights, but {cause}; {EDGES_HINT}")
    elif table.delimiter == "," and len(rows) > MIN_ROWS and _has_index(rows):
        source.warn(
            rows[0].line, f"the first column was read as ends, but may be an index, as pandas writes; {EDGES_HINT}"
        )
    elif words or len(widths) > 1:
        cause = (
            "cells after the second were not read as nodes, as in an adjacency list, or as words of names with spaces"
        )
        line = next((row.line for row in wide if not words.isdisjoint(row.cells[2:])), wide[0].line)
        source.warn(line, f"{cause}; start a title with #, or else {EDGES_HINT}")


def _has_index(rows: list[TableRow]) -> bool:
    """Tell whether the first cells count the rows from 0, and the next two could be the ends."""
    is_counted = all(row.cells[0] == str(number) for number, row in enumerate(rows))
    return is_counted and is_chained([row.cells[1:] for row in rows])


def _may_be_neighbours(rows: list[TableRow], names: set[str]) -> bool:
    """Tell whether no two rows start alike, no row repeats a number, and all the numbers leave no gaps."""
    if len(rows) < MIN_ROWS or len({row.cells[0] for row in rows}) < len(rows) or not all(map(WHOLE.fullmatch, names)):
        return False
    numbers = set(map(int, names))
    has_no_gaps = max(numbers) - min(numbers) < len(numbers) or len(names) == len(rows)
    return has_no_gaps and all(len(set(cells)) == len(cells) for cells in map(filled, rows))
