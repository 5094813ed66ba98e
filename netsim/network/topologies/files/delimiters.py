"""This module refuses lists of links whose cells are not all separated by the delimiter that was detected."""

import re

from netsim.core.errors import quote
from netsim.core.input.cells import NUMBER, TableRow
from netsim.core.input.delimited import SPACE
from netsim.core.input.tables import DELIMITERS, Table
from netsim.network.topologies.files.link_rows import is_chained
from netsim.network.topologies.files.listing import Listing

_MARKS = re.compile(r"[\s,;|]+")


def check_delimiter(rows: list[TableRow], table: Table) -> None:
    """Refuse rows whose ends make a network only if spaces separate them, and not the detected delimiter."""
    if table.contents.delimiter or table.delimiter == SPACE or table.underlined:
        return
    links = [row for row in rows if len(row.cells) > 1]
    spaced = [row for row in links if " " in row.cells[0] + row.cells[1]]
    if not spaced or is_chained([row.cells for row in links]):
        return
    lines = table.contents.text.split("\n")
    written = [lines[row.line - 1] for row in links if '"' not in lines[row.line - 1]]
    splits = [line.split() for line in written], [line.replace(table.delimiter, " ").split() for line in written]
    has_value = any(re.fullmatch(r"\d+ +\d+|.* \d*\.\d+", cell) for row in spaced for cell in row.cells[:2])
    if written and (any(map(is_chained, splits)) or (has_value and len(spaced) == len(links) and _is_even(splits[1]))):
        name = next((name for name, mark in DELIMITERS.items() if mark == table.delimiter), quote(table.delimiter))
        cause = f"would link {' and '.join(map(quote, spaced[0].cells[:2]))}, but spaces seem to separate its cells too"
        raise table.contents.refusal(spaced[0].line, f"{cause}; set `delimiter: space` or `delimiter: {name}`")


def _is_even(rows: list[list[str]]) -> bool:
    return all(len(cells) == len(rows[0]) and all(map(NUMBER.fullmatch, cells[2:])) for cells in rows)


def check_ends(listing: Listing, table: Table) -> None:
    """Refuse ends that another delimiter would split: a list of other nodes, or both ends before a value."""
    if table.contents.delimiter:
        return
    sources = {link.source for link in listing.links}
    parted = ((link, _MARKS.split(link.target)) for link in listing.links if link.target not in sources)
    lists = [link for link, pieces in parted if len(pieces) > 1 and sources.issuperset(pieces)]
    if 2 * len(lists) > len(sources):  # a few may be names such as North East
        cause = f"{quote(lists[0].target)} seems to be several nodes, as in an adjacency list; give each link a row"
        raise listing.refusal(lists[0].line, f"{cause}, or set `delimiter` to confirm that it is one name")
    if sources and all(_MARKS.search(link.source) and re.fullmatch(r"0?\.\d+", link.target) for link in listing.links):
        source, target, _, line, _ = listing.links[0]
        raise listing.refusal(
            line, f"would link {quote(source)} and {quote(target)}; separate all cells by one delimiter"
        )


def check_lone_names(listing: Listing, table: Table) -> None:
    """Warn of rows that name only a node, and refuse one that is a link with another delimiter."""
    if not listing.nodes:
        return
    names = {end for link in listing.links for end in link[:2]}
    has_marks = _MARKS.search("".join(names))
    for node in listing.nodes:
        ends = _MARKS.split(node.id)[:2]
        is_link = len(ends) == 2 and node.id not in names and not table.contents.delimiter
        if is_link and (not names or names.issuperset(ends) or (names.intersection(ends) and not has_marks)):
            raise listing.refusal(
                node.line,
                f"{quote(node.id)} has another delimiter than the other rows; use one, or set `delimiter`",
            )
    others = len(listing.nodes) - 1
    listing.warn(listing.nodes[0].line, "names a node and no link" + f", as do {others:,} more rows" * bool(others))
