"""Edge lists and CSV files: a link to a row."""

import re

from pydantic import Field

from netsim.errors import quote, suggest
from netsim.reading.cells import HEADER_WITHIN, NUMBER, Row, fold, has_decimal_commas, rows_of
from netsim.reading.fields import Section, Text
from netsim.topologies.files.listing import Attributes, LinkItem, Listing, NodeItem

_END_NAMES = ["from to", "source target", "source destination", "src dst", "src dest", "node1 node2", "nodea nodeb"]
_SETTING = re.compile(r"['\"]?([^'\"{:,]+?)['\"]?:\s*['\"]?([^'\",}]*)")


class Columns(Section):
    source: Text = Field(alias="from")
    to: Text


def read_table(text: str, listing: Listing, columns: Columns | None, has_header: bool | None) -> None:
    """With `has_header` unknown, whatever might be misread gets an error or a warning."""
    if text.startswith("%%MatrixMarket"):
        raise listing.broken(1, "is a Matrix Market file; save the network as an edge list")
    listing.declares_nodes = False
    rows, delimiter = rows_of(text, listing.origin.source)
    header, ends = _find_header(rows, columns, listing) if columns or has_header is not False else (None, [0, 1])
    names = header.cells if header else []
    if header:
        rows = _below(header, rows, bool(delimiter), listing)
    else:
        rows = [row for row in rows if not row.is_comment]
        rows = rows if has_header is False or not rows else _without_header(rows, has_header, delimiter, listing)

    listing.delimiter, listing.has_decimal_commas = delimiter, has_decimal_commas(rows, delimiter)
    for line, cells, _ in rows:
        if header and any(cells[len(names) :]):
            raise listing.broken(line, f"has {len(cells)} cells, but the header has {len(names)}")
        one, other = (cells[place] if place < len(cells) else "" for place in ends)
        rest = {place: cell for place, cell in enumerate(cells) if cell and place not in ends}
        if one and other:
            listing.links.append(LinkItem(one, other, _attributes(names, rest), line))
        elif one and not rest:
            listing.nodes.append(NodeItem(one, one, {}, line))
        else:
            raise listing.broken(line, "this link lacks one of its ends; start a row of units or totals with #")
    if lone := [node.line for node in listing.nodes]:
        listing.warn(lone[0], "names a node and no link" + f", as do {len(lone) - 1:,} more rows" * (len(lone) > 1))


def _find_header(rows: list[Row], columns: Columns | None, listing: Listing) -> tuple[Row | None, list[int]]:
    """The header if there is one, and the places of the ends. It may be the comment just above the first link."""
    pairs = [[fold(columns.source), fold(columns.to)]] if columns else [names.split() for names in _END_NAMES]
    first = next((number for number, row in enumerate(rows) if not row.is_comment), 0)
    candidates = [row for row in rows[first:] if not row.is_comment][:HEADER_WITHIN]
    above = [row for row in rows[:first][-1:] if candidates and len(row.cells) == len(candidates[0].cells)]
    for row in candidates + above:
        folded = list(map(fold, row.cells))
        for pair in pairs:
            if set(pair) <= set(folded) and (columns or not _are_nodes(pair, len(folded), rows)):
                if any(folded.count(name) > 1 for name in pair) or pair[0] == pair[1]:
                    raise listing.broken(row.line, "the two ends need two columns, each named once")
                return row, list(map(folded.index, pair))
    if columns and candidates:
        line, cells, _ = max(candidates, key=lambda row: sum(map(bool, row.cells)))
        missing = next(name for name in (columns.source, columns.to) if fold(name) not in map(fold, cells))
        raise listing.broken(line, f"has no column {quote(missing)}; {suggest(missing, cells)}")
    return None, [0, 1]


def _are_nodes(pair: list[str], width: int, rows: list[Row]) -> bool:
    """Nodes can be named `node1` and `node2`, and then some other link has just one of them."""
    links = (row.cells for row in rows if not row.is_comment and len(row.cells) == width)
    return any(len(set(pair) & set(map(fold, cells))) == 1 for cells in links)


def _below(header: Row, rows: list[Row], is_delimited: bool, listing: Listing) -> list[Row]:
    width = sum(map(bool, header.cells))
    for row in rows:
        skipped = row.line > header.line if row.is_comment else row.line < header.line
        if skipped and is_delimited and sum(map(bool, row.cells)) == width:
            why = "a comment; if it is a link, quote its first cell" if row.is_comment else "a title above the header"
            listing.warn(row.line, f"was skipped as {why}")
    # Tables that were joined repeat their header.
    return [row for row in rows if row.line > header.line and not row.is_comment and row.cells != header.cells]


def _below_titles(rows: list[Row], delimiter: str, listing: Listing) -> list[Row]:
    """With no header, a title can be told only from nodes that are all numbers, and by not filling their columns."""
    numbered = [all(map(NUMBER.fullmatch, row.cells[:2])) for row in rows]
    count = numbered.index(True) if any(numbered) else 0
    if not count or len(rows) < count + 2 or not all(numbered[count:]):
        return rows
    width = max(len(row.cells) for row in rows[count:])
    if not all(not any(row.cells[1:]) if delimiter else len(row.cells) > max(width, 2) + 1 for row in rows[:count]):
        return rows
    listing.warn(rows[0].line, "was taken for a title, as all nodes below are numbers")
    return rows[count:]


def _without_header(rows: list[Row], has_header: bool | None, delimiter: str, listing: Listing) -> list[Row]:
    first, *rest = rows = _below_titles(rows, delimiter, listing)
    if not all(map(NUMBER.fullmatch, first.cells[:2])):
        if (
            len(rest) > 1
            and all(NUMBER.fullmatch(cell) for row in rest for cell in row.cells[:2])
            and len(first.cells) < 3
        ):
            listing.warn(first.line, "was taken for a header, as all other nodes are numbers")
            return rest
        # A word at the head of a column of numbers
        titled = any(
            not NUMBER.fullmatch(cell) and all(NUMBER.fullmatch("".join(row.cells[place : place + 1])) for row in rest)
            for place, cell in enumerate(first.cells if len(rest) > 1 else ())
        )
        if has_header or titled or delimiter in (",", ";"):
            cause = f"say which of {', '.join(map(quote, first.cells[:12]))} hold the ends of a link"
            advice = "as in `columns: {from: A, to: B}`; or `format: edges` if there is no header"
            raise listing.broken(first.line, f"{cause}, {advice}")

    confirm = "`format: edges` reads the first two cells of every row as a link, with no warning"
    if first.cells == [str(len({cell for row in rest for cell in row.cells[:2]})), str(len(rest))]:
        listing.warn(first.line, f"was skipped, as it holds the counts of nodes and links; {confirm}")
        return rest
    links = [row for row in rows if len(row.cells) > 1 and not row.cells[-1].startswith("{")]
    for row in links:
        if len(row.cells) != len(links[0].cells) or not all(map(NUMBER.fullmatch, filter(None, row.cells[2:]))):
            cause = "cells after the second were not read as nodes, as in an adjacency list"
            listing.warn(row.line, f"{cause}; start a title with #, or else {confirm}")
            break
    return rows


def _attributes(header: list[str], cells: dict[int, str]) -> Attributes:
    """With no header, columns are known by their numbers from 1, and the third is also `weight`."""
    attributes = dict.fromkeys(header, "")
    for place, cell in cells.items():
        if header:
            attributes[header[place]] = cell
        elif cell.startswith("{"):  # as NetworkX writes
            attributes |= {key.strip(): value.strip() for key, value in _SETTING.findall(cell)}
        else:
            attributes |= dict.fromkeys([str(place + 1)] + ["weight"] * (place == 2), cell)
    return attributes
